#include "api/reply/members.h"

#include "analysis/forecast.h"
#include "api/reply/writer.h"
#include "base/util.h"
#include "field/element.h"

#define CONFIRMING_BITS 10 /* of surplus, below which a fit is often chance */

void answer_settings(buffer_t *out, const char *field, const char *modulus, dimensions_t dimensions,
                     criteria_t criteria)
{
    write_string(out, "field", field);
    write_string(out, "modulus", modulus);
    if (criteria.degree_bound == NO_DEGREE_BOUND)
        write_literal(out, "degree_bound", "null");
    else
        write_integer(out, "degree_bound", criteria.degree_bound);
    write_integer(out, "confirmations", criteria.confirmations);
    if (!is_scalar(dimensions)) {
        write_integer(out, "rows", (int64_t)dimensions.rows);
        write_integer(out, "columns", (int64_t)dimensions.columns);
    }
}

void answer_reading(buffer_t *out, const batch_t *batch)
{
    write_string(out, "format", format_name(batch->format));
    answer_warnings(out, batch);
}

void answer_warnings(buffer_t *out, const batch_t *batch)
{
    write_open(out, "warnings", '[');
    for (size_t at = 0, size; at < batch->warnings.size; at += size + 1) {
        const char *line = batch->warnings.data + at;
        size = (size_t)((char *)memchr(line, '\n', batch->warnings.size - at) - line);
        write_bytes(out, NULL, line, size);
    }
    write_close(out, ']');
}

void answer_status(buffer_t *out, const status_t *status, dimensions_t dimensions)
{
    const verdict_t *verdict = &status->verdict;
    if (!is_scalar(dimensions))
        write_sizes(out, "degrees", status->degrees, dimensions.columns);
    write_integer(out, "degree", verdict->degree);
    write_integer(out, "surplus", verdict->surplus);
    write_string(out, "state", state_name(verdict->state));
    write_integer(out, "terms_needed", verdict->terms_needed);
}

bool answer_text(buffer_t *out, const char *key, const vec_t *p, notation_t notation, work_t *work)
{
    const double bytes_per_power = 64;
    if (!elements_announce(p, 0, p->length, work) || !work_spend(work, 100 * (double)p->length) ||
        !work_reserve(work, bytes_per_power * (double)p->length))
        return false;
    buffer_t text = {0};
    bool ok = form_write(&text, p, notation, work) && work_reserve(work, 1.5 * (double)text.size);
    if (ok)
        write_bytes(out, key, text.data, text.size);
    buffer_clear(&text);
    return ok;
}

bool prediction_check_count(size_t count, work_t *work)
{
    return count <= MAX_PREDICTED_TERMS ||
           fail(work, LIMIT_EXCEEDED, "at most %d terms are predicted at once",
                MAX_PREDICTED_TERMS);
}

bool answer_prediction(buffer_t *out, const char *key, const vec_t *p, const vec_t *terms,
                       const fmpz_t from, size_t count, work_t *work)
{
    if (!prediction_check_count(count, work))
        return false;
    vec_t predicted = vec_empty(p->field);
    multiplier_t m;
    multiplier_init(&m, p->field, work);
    bool ok = forecast(&predicted, p, terms, from, count, &m) &&
              write_elements(out, key, &predicted, work);
    multiplier_clear(&m);
    vec_clear(&predicted);
    return ok;
}

void prediction_doubt(batch_t *batch, const verdict_t *verdict, const field_t *field)
{
    if (verdict->state == STATE_BOUND_EXCEEDED)
        batch_note(batch, "the predicted terms come from a recurrence that is longer than "
                          "degree_bound, so the bound is wrong, or a term is");
    else if (verdict->state >= STATE_CANDIDATE && verdict->surplus <= 0)
        batch_note(batch,
                   "nothing confirms the predicted terms: almost any %jd terms fit a "
                   "recurrence of degree %jd; send more terms",
                   (intmax_t)verdict->length, (intmax_t)verdict->degree);
    else if (verdict->state == STATE_CANDIDATE &&
             verdict->surplus < (int64_t)field_elements_for_bits(field, CONFIRMING_BITS))
        batch_note(batch,
                   "little confirms the predicted terms: a surplus of %jd may be chance in "
                   "so small a field; send more terms",
                   (intmax_t)verdict->surplus);
}
