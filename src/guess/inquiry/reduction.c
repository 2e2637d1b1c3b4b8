#include "guess/inquiry/reduction.h"

#include "base/util.h"
#include "field/element.h"
#include "field/open.h"

void reduction_clear(reduction_t *r)
{
    if (r->multiplier.field)
        multiplier_clear(&r->multiplier);
    vec_clear(&r->terms);
    field_clear(&r->own_field);
    *r = (reduction_t){.prime = r->prime};
}

bool reduction_open(reduction_t *r, const vec_t *terms, size_t count, work_t *work)
{
    const field_t *field = terms->field;
    const bool as_they_are = field->kind != FIELD_RATIONAL && field->kind != FIELD_BINARY;
    for (bool reduced = false; !reduced;) {
        reduction_clear(r);
        if (!work_spend(work,
                        2e4 + 20 * (double)count + (double)vec_range_bytes(terms, 0, count)) ||
            !work_reserve(work, 8 * (double)(count * field->limbs)))
            return false;
        if (field->kind == FIELD_RATIONAL) {
            field_init_fresh_prime(&r->own_field, r->prime, field->kernel);
            r->prime = r->own_field.word.p;
        }
        if (field->kind == FIELD_BINARY)
            field_init_unpacked_bits(&r->own_field, field->kernel);
        r->terms = vec_empty(as_they_are ? field : &r->own_field);
        if (as_they_are)
            vec_assign(&r->terms, terms, 0, count);
        reduced = as_they_are || elements_convert(&r->terms, terms, 0, count);
    }
    multiplier_init(&r->multiplier, r->terms.field, work);
    return true;
}
