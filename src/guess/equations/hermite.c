#include "guess/equations/hermite.h"

#include "base/util.h"
#include "engine/matrix/approximant.h"
#include "engine/matrix/points.h"
#include "field/element.h"
#include "field/scalar.h"

/* Up to so many equations, one leaf that keeps no matrix is as fast as halving. */
#define MOST_IN_ONE_LEAF 3000

size_t hermite_equations(guess_kind_t kind, size_t length, size_t order)
{
    return kind == GUESS_ALGEBRAIC ? length : size_minus(length, order);
}

void hermite_clear(hermite_t *h)
{
    vecs_free(h->columns, h->column_count);
}

static bool add_column(hermite_t *h)
{
    const size_t i = h->column_count++, length = h->terms->length;
    h->columns = mem_resize(h->columns, h->column_count, sizeof *h->columns);
    vec_t *column = &h->columns[i];
    *column = vec_empty(h->terms->field);
    if (!work_spend(h->multiplier->work, 10 * (double)length) ||
        !poly_keep(h->terms, h->multiplier->work))
        return false;
    if (h->kind == GUESS_HOLONOMIC)
        vec_assign(column, h->terms, i, size_minus(length, i));
    else if (i == (h->kind == GUESS_ALGEBRAIC))
        poly_set(column, h->terms);
    else if (h->kind == GUESS_DIFFERENTIAL)
        poly_derivative(column, column - 1);
    else if (i == 0)
        poly_monomial(column, 0);
    else
        return poly_multiply_window(column, column - 1, &h->columns[1], 0, length, h->multiplier);
    vec_trim(column);
    return true;
}

bool hermite_columns(hermite_t *h, size_t count)
{
    bool ok = true;
    while (ok && h->column_count < count)
        ok = add_column(h);
    return ok;
}

size_t hermite_read(relation_t *relation, const size_t *degrees, const size_t *pivot_degrees,
                    shape_t shape)
{
    size_t best = 0, ties = 0, count = 0;
    for (size_t j = 0; j <= shape.order; j++) {
        ties = degrees[j] < degrees[best] ? 1 : ties + (degrees[j] == degrees[best]);
        best = degrees[j] < degrees[best] ? j : best;
        count += degrees[j] <= shape.most_degree;
    }
    *relation = (relation_t){degrees[best], ties == 1 && degrees[best] <= shape.most_degree,
                             shape.equations, count};
    while (relation->fixing > 0 && pivot_degrees[relation->fixing - 1] > relation->degree)
        relation->fixing--;
    return best;
}

static void take_equation(equation_t *e, vec_t *basis, size_t column, const hermite_t *h,
                          size_t order)
{
    const field_t *field = h->terms->field;
    const vec_t *last = &basis[order * (order + 1) + column];
    if (last->length == 0)
        return;
    uint64_t scale[FIELD_MAX_LIMBS];
    scalar_invert(scale, vec_at(last, last->length - 1), field);
    *e = (equation_t){h->kind, h->first_index, order, 0, vecs_new(order + 1, field)};
    for (size_t i = 0; i <= order; i++) {
        vec_swap(&e->rows[i], &basis[i * (order + 1) + column]);
        scalars_scale(e->rows[i].words, e->rows[i].length, scale, field);
        e->degree = size_max(e->degree, size_minus(e->rows[i].length, 1));
    }
}

static bool find_basis(vec_t *basis, const hermite_t *h, size_t equations, basis_walk_t *walk,
                       leaf_options_t options)
{
    const field_t *field = h->terms->field;
    if (equations <= MOST_IN_ONE_LEAF ||
        (options.first_point && fmpz_cmp_ui(field->order, equations) <= 0))
        return approximant_leaf(basis, h->columns, equations, walk, &options);
    if (!options.first_point)
        return approximant_steps(basis, h->columns, equations, walk, &options);
    vec_t *gathered = vecs_new(walk->columns, field);
    bool ok = points_gather(gathered, h->columns, walk->columns,
                            (points_t){options.first_point, equations}, h->multiplier) &&
              approximant_steps(basis, gathered, equations, walk, &options);
    vecs_free(gathered, walk->columns);
    return ok;
}

bool hermite_solve(relation_t *relation, equation_t *e, hermite_t *h, shape_t shape)
{
    const field_t *field = h->terms->field;
    const size_t k = shape.order + 1;
    work_t *work = h->multiplier->work;
    bool ok = hermite_columns(h, k);
    const size_t mark = work->reserved;
    if (!ok ||
        !work_reserve(work, (double)(k * k * sizeof(vec_t) + shape.equations * sizeof(size_t))))
        return false;
    vec_t *basis = e ? vecs_new(k * k, field) : NULL, point = vec_empty(field);
    size_t *degrees = mem_zeroed(k + shape.equations, sizeof *degrees);
    basis_walk_t walk = {1, k, degrees, mem_zeroed(k, sizeof(bool)), h->multiplier};
    ok = element_push(&point, &(fmpq){h->first_index, 1}, work);
    const leaf_options_t options = {shape.most_degree,
                                    h->kind == GUESS_HOLONOMIC ? point.words : NULL, degrees + k};
    ok = ok && find_basis(basis, h, shape.equations, &walk, options);
    const size_t best = hermite_read(relation, degrees, options.pivot_degrees, shape);
    if (ok && e && relation->unique)
        take_equation(e, basis, best, h, shape.order);
    vecs_free(basis, k * k);
    vec_clear(&point);
    free(degrees);
    free(walk.pivots);
    work_release_to(work, mark);
    return ok;
}
