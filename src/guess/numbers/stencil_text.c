/* A stencil as people write it. */
#include "base/util.h"
#include "guess/inquiry/guess_text.h"
#include "guess/numbers/stencil.h"

static bool is_of(const stencil_t *s, size_t j, size_t slot)
{
    return s->monomials[j].slot == slot && s->coefficients[j] != 0;
}

/* The highest degree first, and within it n before k. */
static void add_monomials(sum_t *sum, const stencil_t *s, size_t slot, int64_t sign,
                          bool factor_follows)
{
    for (size_t degree = FIT_COLUMNS; degree-- > 0;) {
        for (size_t j = 0; j < s->count; j++) {
            const monomial_t x = s->monomials[j];
            if (!is_of(s, j, slot) || (size_t)x.n_power + x.k_power != degree)
                continue;
            sum_coefficient(sum, &(fmpq){sign * s->coefficients[j], 1},
                            factor_follows || degree > 0);
            sum_power(sum, "n", x.n_power);
            if (x.n_power > 0 && x.k_power > 0)
                sum_put(sum, "*", " ");
            sum_power(sum, "k", x.k_power);
            if (factor_follows && degree > 0)
                sum_put(sum, "*", " ");
        }
    }
}

static bool add_slot(sum_t *sum, const stencil_t *s, size_t slot, int64_t sign, work_t *work)
{
    size_t count = 0, with_k = 0;
    for (size_t j = 0; j < s->count; j++) {
        count += is_of(s, j, slot);
        with_k += is_of(s, j, slot) && s->monomials[j].k_power > 0;
    }
    if (count == 0)
        return true;
    buffer_t name = {0};
    vec_t row = vec_empty(&field_of_rationals);
    s->layout.name(&(sum_t){&name, sum->notation, 0}, slot, &s->layout);
    bool ok = true;
    if (count == 1 || name.size == 0) {
        add_monomials(sum, s, slot, sign, name.size > 0);
    } else if (with_k > 0) {
        sum_sign(sum, false);
        sum_put(sum, "(", "\\left(");
        add_monomials(&(sum_t){sum->out, sum->notation, 0}, s, slot, sign, false);
        sum_put(sum, ")*", "\\right) ");
    } else {
        stencil_row(&row, s, slot);
        for (size_t j = 0; j < row.length; j++)
            fmpq_mul_si(vec_rational(&row, j), vec_rational(&row, j), sign);
        ok = sum_factored(sum, &row, "n", work);
    }
    buffer_add(sum->out, name.data, name.size);
    buffer_clear(&name);
    vec_clear(&row);
    return ok;
}

bool stencil_write(buffer_t *out, const stencil_t *s, notation_t notation, work_t *work)
{
    const bool is_equation = notation != NOTATION_EXPRESSION;
    sum_t sum = {out, notation, 0};
    bool ok = add_slot(&sum, s, 0, 1, work);
    if (is_equation) {
        buffer_add_string(out, " = ");
        sum.terms = 0;
    }
    for (size_t slot = 1; ok && slot < STENCIL_SLOTS; slot++)
        ok = add_slot(&sum, s, slot, is_equation ? -1 : 1, work);
    sum_end(&sum);
    return ok;
}
