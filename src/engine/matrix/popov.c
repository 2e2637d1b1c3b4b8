#include "engine/matrix/popov.h"

#include "base/util.h"
#include "poly/poly.h"

/* Cancels from the top down. `negated` has, for each row, minus the finished column with its pivot
 * there, or is empty. */
static bool reduce_column(vec_t *column, const vec_t *negated, size_t n, bool fully, work_t *work)
{
    for (size_t end = column->length; end > 0; end--) {
        const vec_t *by = &negated[(end - 1) % n];
        if (vec_is_zero(column, end - 1))
            continue;
        if (by->length == 0 || by->length > end) {
            if (!fully)
                break;
            continue;
        }
        if (!work_spend(work, 20 + (double)by->length * field_multiply_ns(by->field)))
            return false;
        poly_add_multiple(column, by, end - by->length, column, end - 1);
    }
    vec_trim(column);
    return true;
}

static int compare_lengths(const void *left, const void *right)
{
    const size_t a = ((const vec_t *)left)->length, b = ((const vec_t *)right)->length;
    return (a > b) - (a < b);
}

static bool sweep(vec_t *columns, size_t n, bool fully, work_t *work)
{
    vec_t *negated = vecs_new(n, columns->field);
    bool ok = true;
    for (size_t j = 0; j < n; j++) {
        ok = reduce_column(&columns[j], negated, n, fully, work) &&
             work_spend(work, 3 * (double)columns[j].length * field_multiply_ns(columns->field));
        if (!ok)
            break;
        vec_t *own = &negated[(columns[j].length - 1) % n];
        poly_normalise(&columns[j], columns[j].length - 1);
        poly_set(own, &columns[j]);
        poly_negate(own);
    }
    vecs_free(negated, n);
    return ok;
}

/* The first sweep settles the pivots. In their order, a column is reducible only by those before
 * it. */
bool popov_reduce(vec_t *columns, size_t n, bool fully, work_t *work)
{
    if (!sweep(columns, n, false, work))
        return false;
    if (fully)
        qsort(columns, n, sizeof *columns, compare_lengths);
    return !fully || sweep(columns, n, true, work);
}
