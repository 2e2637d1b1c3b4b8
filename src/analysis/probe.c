#include "analysis/probe.h"

#include "base/util.h"
#include "field/element.h"
#include "field/open.h"

uint64_t random_nonzero(const field_t *field)
{
    uint64_t value;
    random_bytes(&value, sizeof value);
    return 1 + value % ((fmpz_abs_fits_ui(field->order) ? fmpz_get_ui(field->order) : 0) - 1);
}

void probe_open(probe_t *probe, const field_t *field, work_t *work)
{
    *probe = (probe_t){.field = &probe->own, .work = work, .mark = work->reserved};
    if (field->kind == FIELD_RATIONAL)
        field_init_fresh_prime(&probe->own, 0, field->kernel);
    else if (field->kind == FIELD_BINARY)
        field_init_binary_word(&probe->own, field->kernel);
    else
        probe->field = field;
    probe->point[0] = random_nonzero(probe->field);
}

void probe_close(probe_t *probe)
{
    field_clear(&probe->own);
    work_release_to(probe->work, probe->mark);
}

bool probe_take(vec_t *out, probe_t *probe, const vec_t *v, size_t from, size_t count)
{
    const size_t held = size_min(count, size_minus(v->length, from));
    *out = vec_empty(probe->field);
    if (!work_spend(probe->work, (double)count * (10 + 4 * field_multiply_ns(probe->field)) +
                                     (double)vec_range_bytes(v, from, held)) ||
        !work_reserve(probe->work, 1.5 * field_vector_bytes(probe->field, (double)count)))
        return false;
    if (v->field == probe->field)
        vec_assign(out, v, from, held);
    else
        probe->blind |= !elements_convert(out, v, from, held);
    vec_resize(out, count);
    return true;
}

void probe_step(uint64_t *value, const uint64_t *c, const probe_t *probe)
{
    const field_t *field = probe->field;
    uint64_t sum[FIELD_MAX_LIMBS];
    element_copy(sum, c, field->limbs);
    scalar_add_product(sum, value, probe->point, field);
    element_copy(value, sum, field->limbs);
}

bool check_holds(bool holds, const char *what, work_t *work)
{
    return holds || fail(work, INTERNAL_ERROR,
                         "%s failed its own check, so no answer is given; this is a fault in "
                         "masseyd, and the request is worth reporting",
                         what);
}
