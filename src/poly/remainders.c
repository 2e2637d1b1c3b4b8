#include "poly/remainders.h"

#include "base/util.h"

#define LEAF_MODULI 32

static bool multiply_few(vec_t *out, const vec_t *factors, size_t count, multiplier_t *m)
{
    vec_t next = vec_empty(m->field);
    poly_monomial(out, 0);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        if (factors[i].length != 2 || !field_is_finite(m->field)) {
            ok = poly_multiply(out, out, &factors[i], m);
            continue;
        }
        vec_resize(&next, 0);
        vec_resize(&next, 1);
        vec_append(&next, out, 0, out->length);
        poly_add_multiple(&next, out, 0, &factors[i], 0);
        vec_swap(out, &next);
    }
    vec_clear(&next);
    return ok && work_spend(m->work, 50 * (double)count);
}

bool poly_product(vec_t *out, const vec_t *factors, size_t count, multiplier_t *m)
{
    if (count <= LEAF_MODULI)
        return multiply_few(out, factors, count, m);
    vec_t right = vec_empty(m->field);
    bool ok = poly_product(out, factors, count / 2, m) &&
              poly_product(&right, factors + count / 2, count - count / 2, m) &&
              poly_multiply(out, out, &right, m);
    vec_clear(&right);
    return ok;
}

bool poly_power(vec_t *out, const vec_t *a, size_t exponent, multiplier_t *m)
{
    vec_t power = vec_empty(m->field);
    poly_monomial(&power, 0);
    bool ok = true;
    for (unsigned bit = bit_length(exponent); ok && bit-- > 0;)
        ok = poly_multiply(&power, &power, &power, m) &&
             (!(exponent >> bit & 1) || poly_multiply(&power, &power, a, m));
    vec_swap(out, &power);
    vec_clear(&power);
    return ok;
}

/* Node i has the children 2i and 2i + 1, and holds the product of its moduli, reversed. */
typedef struct {
    vec_t *nodes, *out;
    const vec_t *moduli;
    multiplier_t *m;
} tree_t;

static bool build(const tree_t *t, size_t node, size_t first, size_t count)
{
    vec_t *own = &t->nodes[node];
    if (count <= LEAF_MODULI) {
        bool ok = multiply_few(own, t->moduli + first, count, t->m);
        poly_reverse(own, own, own->length);
        return ok;
    }
    const vec_t *children = &t->nodes[2 * node];
    bool ok = build(t, 2 * node, first, count / 2) &&
              build(t, 2 * node + 1, first + count / 2, count - count / 2) &&
              poly_multiply(own, &children[0], &children[1], t->m);
    vec_resize(own, size_minus(children[0].length + children[1].length, 1));
    return ok;
}

static bool divide_by_each(vec_t *out, const vec_t *a, const vec_t *moduli, size_t count,
                           multiplier_t *m)
{
    vec_t quotient = vec_empty(m->field);
    bool ok = true;
    for (size_t j = 0; ok && j < count; j++) {
        if (m->field->kind != FIELD_WORD || moduli[j].length != 2) {
            ok = poly_divide(&quotient, &out[j], a, &moduli[j], m);
            continue;
        }
        const modulus_t *word = &m->field->word;
        uint64_t value = 0, root = mod_scale_up(word->p - moduli[j].words[0], word);
        for (size_t i = a->length; i-- > 0;)
            value = mod_add(mod_reduce((wide_t)value * root, word), a->words[i], word->p);
        vec_resize(&out[j], 0);
        vec_push_word(&out[j], value);
        vec_trim(&out[j]);
        ok = work_spend(m->work, 30 + 3 * (double)a->length);
    }
    vec_clear(&quotient);
    return ok;
}

/* `series` is the expansion in 1/x of the remainder over the node's product. Multiplying it by one
 * child's product gives the other's, so there is no division on the way down. */
static bool descend(const tree_t *t, const vec_t *series, size_t node, size_t first, size_t count)
{
    const size_t degree = t->nodes[node].length - 1;
    vec_t next = vec_empty(t->m->field);
    bool ok = true;
    if (count <= LEAF_MODULI) {
        ok = poly_multiply_window(&next, series, &t->nodes[node], 0, degree, t->m);
        poly_reverse(&next, &next, degree);
        vec_trim(&next);
        ok = ok && divide_by_each(t->out + first, &next, t->moduli + first, count, t->m);
    }
    for (size_t side = 0; ok && count > LEAF_MODULI && side < 2; side++) {
        const vec_t *other = &t->nodes[2 * node + 1 - side];
        ok = poly_multiply_window(&next, other, series, other->length - 1,
                                  degree + 1 - other->length, t->m) &&
             descend(t, &next, 2 * node + side, first + side * (count / 2),
                     side ? count - count / 2 : count / 2);
    }
    vec_clear(&next);
    return ok;
}

static bool descend_all(tree_t *t, const vec_t *polynomials, size_t polynomial_count, size_t count)
{
    const size_t degree = t->nodes[1].length - 1;
    size_t longest = degree;
    for (size_t i = 0; i < polynomial_count; i++)
        longest = size_max(longest, polynomials[i].length);
    vec_t inverse = vec_empty(t->m->field), series = vec_empty(t->m->field);
    bool ok = work_reserve(t->m->work, field_vector_bytes(t->m->field, 4 * (double)longest)) &&
              poly_invert_series(&inverse, &t->nodes[1], longest, t->m);
    for (size_t i = 0; ok && i < polynomial_count; i++, t->out += count) {
        poly_reverse(&series, &polynomials[i], longest);
        ok = poly_multiply_window(&series, &series, &inverse, longest - degree, degree, t->m) &&
             descend(t, &series, 1, 0, count);
    }
    vec_clear(&inverse);
    vec_clear(&series);
    return ok;
}

/* Over Q the series would have far longer numbers than the remainders do. */
bool poly_remainders(vec_t *out, const vec_t *polynomials, size_t polynomial_count,
                     const vec_t *moduli, size_t count, multiplier_t *m)
{
    bool ok = true;
    if (count <= LEAF_MODULI || !field_is_finite(m->field)) {
        for (size_t i = 0; ok && i < polynomial_count; i++)
            ok = divide_by_each(out + i * count, &polynomials[i], moduli, count, m);
        return ok;
    }
    const size_t nodes = 4 * ceil_div(count, LEAF_MODULI), mark = m->work->reserved;
    double degree = 0;
    for (size_t j = 0; j < count; j++)
        degree += (double)moduli[j].length;
    tree_t tree = {vecs_new(nodes, m->field), out, moduli, m};
    ok = work_reserve(m->work, field_vector_bytes(m->field, degree * bit_length(nodes))) &&
         build(&tree, 1, 0, count) && descend_all(&tree, polynomials, polynomial_count, count);
    vecs_free(tree.nodes, nodes);
    work_release_to(m->work, mark);
    return ok;
}
