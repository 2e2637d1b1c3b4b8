#include "api/handlers/solve.h"

#include <stdio.h>

#include "api/handlers/request.h"
#include "api/handlers/subject.h"
#include "api/reply/standing.h"
#include "api/reply/writer.h"
#include "base/util.h"
#include "input/binary.h"

#define BIT_ORDER_SURPLUS 24
#define MOST_REORDERED_BITS (1 << 18) /* beyond which a second solve would be felt */

static bool check_reply(call_t *call, const solver_t *solver)
{
    const params_t *params = &call->params;
    const bool encoded = param_given(params, PARAM_ENCODING);
    const bool extras = param_given(params, PARAM_INCLUDE) || param_given(params, PARAM_NEXT) ||
                        param_given(params, PARAM_JUMP);
    if (!param_or(params, PARAM_COEFFICIENTS, true) && (extras || wants_binary_reply(call)))
        return fail(&call->work, INVALID_REQUEST,
                    "coefficients=false gives the status alone, as JSON: no include or next");
    if (!wants_binary_reply(call))
        return (!encoded || !call->session ||
                fail(&call->work, INVALID_REQUEST,
                     "encoding is for a reply asked for with Accept: application/octet-stream")) &&
               extras_check(requested_extras(call), solver->field, solver->dimensions, &call->work);
    if (!encoded || extras)
        return fail(
            &call->work, INVALID_REQUEST,
            "a binary reply takes encoding, and holds only coefficients: no include or next");
    return binary_check_field(solver->field, (encoding_t)params->number[PARAM_ENCODING],
                              &call->work);
}

static bool write_binary(call_t *call, const vec_t *p, const status_t *status,
                         dimensions_t dimensions)
{
    reply_t *reply = &call->reply;
    reply->status = 200;
    reply->type = "application/octet-stream";
    reply->state = state_name(status->verdict.state);
    snprintf(reply->degree, sizeof reply->degree, "%jd", (intmax_t)status->verdict.degree);
    reply->degrees.size = 0;
    for (size_t j = 0; !is_scalar(dimensions) && j < dimensions.columns; j++)
        buffer_printf(&reply->degrees, j ? ",%zu" : "%zu", status->degrees[j]);
    return binary_write(&reply->body, p, (encoding_t)call->params.number[PARAM_ENCODING],
                        &call->work);
}

/* `p` is NULL for the status alone. */
static bool write_json(call_t *call, const vec_t *p, const status_t *status, subject_t s)
{
    const field_t *field = s.solver->field;
    buffer_t *out = call_begin_json(call, 200);
    if (s.summary) {
        write_summary(out, s.summary);
    } else {
        answer_settings(out, field->name, field->modulus, s.solver->dimensions, s.criteria);
        write_integer(out, "length", status->verdict.length);
    }
    answer_status(out, status, s.solver->dimensions);
    bool ok =
        !p || answer_polynomial(out, p, s.solver, s.terms, requested_extras(call), &call->work);
    const bool predicts = requested_extras(call).next > 0;
    if (ok && predicts)
        prediction_doubt(&call->batch, &status->verdict, field);
    if (!s.summary)
        answer_reading(out, &call->batch);
    else if (predicts)
        answer_warnings(out, &call->batch);
    return call_end_json(call, ok);
}

/* With the bits of each byte in the wrong order, a register's degree is eight times its own. */
static bool doubt_bit_order(call_t *call, const verdict_t *verdict)
{
    batch_t *batch = &call->batch;
    const bool of_bytes = format_is_hex(batch->format) || batch->format == FORMAT_BINARY;
    const bool is_found = verdict->surplus >= BIT_ORDER_SURPLUS;
    const size_t degree = (size_t)verdict->degree;
    const size_t length =
        size_min(batch->terms.length, 2 * degree + 4 * (size_t)BIT_ORDER_SURPLUS) / 8 * 8;
    if (call->session || batch->term_size != 1 || call->own_field.kind != FIELD_BINARY ||
        length > (of_bytes ? MOST_REORDERED_BITS : MOST_REORDERED_BITS / 4) ||
        (is_found && degree < 16))
        return true;
    vec_t other = vec_empty(&call->own_field), p = other;
    vec_assign(&other, &batch->terms, 0, length);
    for (size_t i = 0; i < ceil_div(length, 64); i++)
        other.words[i] = reverse_within_bytes(other.words[i]);
    bool ok = solve_once(&p, &other, &call->work);
    const bool is_low_first =
        batch->format == FORMAT_HEX_LSB || call->params.number[PARAM_ENCODING] == ENCODING_BITS_LSB;
    if (ok && 2 * p.length + BIT_ORDER_SURPLUS <= length && 2 * p.length <= degree + 2)
        batch_doubt(
            batch, "with the bits of each byte in the other order, the degree is only %zu; say %s",
            p.length - 1,
            batch->format == FORMAT_BINARY ? (is_low_first ? "encoding=bits" : "encoding=bits-lsb")
            : of_bytes                     ? (is_low_first ? "format=hex" : "format=hex-lsb")
                                           : "so by sending the bytes as hex-lsb");
    vec_clear(&other);
    vec_clear(&p);
    return ok;
}

static bool give_polynomial(call_t *call, subject_t s)
{
    const bool wanted = param_or(&call->params, PARAM_COEFFICIENTS, true);
    vec_t p = vec_empty(s.solver->field);
    status_t status;
    bool ok = check_reply(call, s.solver) &&
              (!wanted ||
               subject_polynomial(&p, s, extras_use_terms(requested_extras(call)), &call->work)) &&
              subject_status(&status, s, &call->work) && doubt_bit_order(call, &status.verdict) &&
              (wants_binary_reply(call) ? write_binary(call, &p, &status, s.solver->dimensions)
                                        : write_json(call, wanted ? &p : NULL, &status, s));
    vec_clear(&p);
    return ok;
}

bool reply_polynomial(call_t *call)
{
    return with_subject(call, give_polynomial);
}
