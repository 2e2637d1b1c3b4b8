#include "analysis/check.h"
#include "analysis/probe.h"
#include "base/util.h"

/* Sets `value` to the sum of each layer of `size` elements times its power of the point. */
static bool evaluate(vec_t *value, const vec_t *layers, size_t size, probe_t *probe)
{
    const field_t *field = probe->field;
    uint64_t power[FIELD_MAX_LIMBS] = {1};
    vec_resize(value, size);
    bool ok = true;
    for (size_t from = 0; ok && from < layers->length; from += size) {
        const size_t mark = probe->work->reserved;
        vec_t layer;
        ok = probe_take(&layer, probe, layers, from, size);
        if (ok)
            field->arithmetic->addmul(value->words, layer.words, size, power, field);
        scalar_multiply(power, power, probe->point, field);
        vec_clear(&layer);
        work_release_to(probe->work, mark);
    }
    return ok;
}

/* A zero pivot is mended by adding a later row, which changes no sign. */
static bool eliminate(uint64_t *product, vec_t *a, size_t n, work_t *work)
{
    const field_t *field = a->field;
    uint64_t one[FIELD_MAX_LIMBS] = {1}, inverse[FIELD_MAX_LIMBS], factor[FIELD_MAX_LIMBS];
    element_copy(product, one, field->limbs);
    for (size_t j = 0; j < n && !scalar_is_zero(product, field); j++) {
        uint64_t *pivot = vec_at(a, j * n + j);
        if (!work_spend(work, (double)(n * n) * field_multiply_ns(field)))
            return false;
        for (size_t i = j + 1; i < n && scalar_is_zero(pivot, field); i++)
            field->arithmetic->addmul(pivot, vec_at(a, i * n + j), n - j, one, field);
        scalar_multiply(product, product, pivot, field);
        if (scalar_is_zero(pivot, field))
            break;
        field->arithmetic->negated_inverse(inverse, pivot, field);
        for (size_t i = j + 1; i < n; i++) {
            scalar_multiply(factor, inverse, vec_at(a, i * n + j), field);
            field->arithmetic->addmul(vec_at(a, i * n + j), pivot, n - j, factor, field);
        }
    }
    return true;
}

bool check_determinant(const vec_t *determinant, const vec_t *generator, size_t n, work_t *work)
{
    probe_t probe;
    probe_open(&probe, generator->field, work);
    vec_t matrix = vec_empty(probe.field), claimed = matrix;
    uint64_t product[FIELD_MAX_LIMBS], value[FIELD_MAX_LIMBS] = {0};
    bool ok = work_reserve(work, field_vector_bytes(probe.field, (double)(n * n))) &&
              evaluate(&matrix, generator, n * n, &probe) && eliminate(product, &matrix, n, work) &&
              probe_take(&claimed, &probe, determinant, 0, determinant->length);
    for (size_t i = claimed.length; ok && i-- > 0;)
        probe_step(value, vec_at(&claimed, i), &probe);
    ok = ok &&
         check_holds(memcmp(value, product, 8 * probe.field->limbs) == 0, "the determinant", work);
    vec_clear(&matrix);
    vec_clear(&claimed);
    probe_close(&probe);
    return ok;
}
