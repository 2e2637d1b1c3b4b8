#include "api/handlers/request.h"

#include "base/util.h"
#include "field/element.h"
#include "field/open.h"
#include "input/binary.h"
#include "input/bytes/files.h"
#include "input/inquiry.h"

static bool mentions(const char *header, const char *type)
{
    return header && strcasestr(header, type);
}

bool is_binary_body(const call_t *call)
{
    return mentions(call->content_type, "application/octet-stream");
}

/* The weight of the first range in an Accept header that mentions the type, or 0 if none does. */
static double weight_of(const char *accept, const char *type)
{
    const char *range = accept ? strcasestr(accept, type) : NULL;
    if (!range)
        return 0;
    for (range += strcspn(range, ";,"); *range == ';'; range += strcspn(range, ";,")) {
        range += 1 + strspn(range + 1, " \t");
        if (after_prefix(range, "q="))
            return strtod(range + strlen("q="), NULL);
    }
    return 1;
}

bool wants_binary_reply(const call_t *call)
{
    double binary = weight_of(call->accept, "application/octet-stream");
    return call->route->may_reply_in_binary && binary > 0 &&
           (param_given(&call->params, PARAM_ENCODING) || weight_of(call->accept, "json") <= 0);
}

criteria_t requested_criteria(const call_t *call, const field_t *field)
{
    return (criteria_t){param_or(&call->params, PARAM_DEGREE_BOUND, NO_DEGREE_BOUND),
                        param_or(&call->params, PARAM_CONFIRMATIONS, default_confirmations(field))};
}

/* A parameter that would be ignored is a mistake, and one that may hide a misread. */
static bool check_reading(call_t *call)
{
    const params_t *params = &call->params;
    bool binary = is_binary_body(call), encoded = param_given(params, PARAM_ENCODING);
    if (binary && (!encoded || param_given(params, PARAM_FORMAT)))
        return fail(
            &call->work, INVALID_REQUEST,
            "a binary body takes encoding=bits, bits-lsb, u8, u32le or u64le, and no format");
    const bool counted = param_given(params, PARAM_COUNT) && (call->route->query & PARAM(ENCODING));
    if (!binary && (counted || (encoded && !wants_binary_reply(call))))
        return fail(&call->work, INVALID_REQUEST,
                    "encoding and count are for a body sent as application/octet-stream");
    if (mentions(call->content_type, "multipart/"))
        return fail(&call->work, INVALID_REQUEST,
                    "send the file as the body itself, as curl --data-binary @FILE does");
    return true;
}

/* It may be a number too long for Jansson, or a string. */
static bool read_long_number(call_t *call, member_t member, param_t param)
{
    const span_t number = call->document.members[member];
    if (!number.at)
        return true;
    const size_t quoted = *number.at == '"', most = size_min(param_table[param].most, 4096);
    char *text = mem_string(number.at + quoted, size_min(span_size(number) - 2 * quoted, most + 2));
    bool ok = params_set(&call->params, param, text, &call->work);
    free(text);
    return ok;
}

static bool unpack_binary(call_t *call)
{
    bool unpacked = false;
    bool ok = call->packing != PACKING_NONE || binary_unpack(&unpacked, &call->body, &call->work);
    call->packing = unpacked ? PACKING_FOUND : call->packing;
    return ok;
}

bool read_body(call_t *call)
{
    document_t *document = &call->document;
    bool of_terms = call->route->body & PARAM(TERMS);
    if (of_terms && !check_reading(call))
        return false;
    if (call->packing == PACKING_DECLARED) {
        if (!file_gunzip(&call->body, &call->work))
            return false;
        call->packing = PACKING_UNDONE;
    }
    if (of_terms && is_binary_body(call))
        return unpack_binary(call);
    if (!document_open(document, &call->body, mentions(call->content_type, "json"), &call->work))
        return false;
    if (!document->settings)
        return of_terms || fail(&call->work, INVALID_JSON, "this route takes a JSON object");
    return params_read_body(&call->params, document->settings, call->route->body, &call->work) &&
           read_long_number(call, MEMBER_FROM, PARAM_FROM) &&
           read_long_number(call, MEMBER_PRIME, PARAM_PRIME) &&
           read_long_number(call, MEMBER_JUMP, PARAM_JUMP);
}

bool open_field(call_t *call)
{
    const params_t *params = &call->params;
    field_t *field = &call->own_field;
    call_compute(call);
    field_clear(field);
    call->dimensions = (dimensions_t){(size_t)param_or(params, PARAM_ROWS, 1),
                                      (size_t)param_or(params, PARAM_COLUMNS, 1)};
    if (!field_open(field, params->text[PARAM_FIELD], params->text[PARAM_MODULUS],
                    call->service->registry.context.kernel, &call->work))
        return false;
    return is_scalar(call->dimensions) || (field_is_finite(field) && !field->is_ring) ||
           fail(&call->work, INVALID_REQUEST,
                "matrices need a finite field, and %.80s is none; say field=GF(p)", field->name);
}

bool require_scalars(call_t *call)
{
    return is_scalar(call->session ? call->session->dimensions : call->dimensions) ||
           fail(&call->work, INVALID_REQUEST,
                "this route is for sequences of numbers, not of matrices");
}

bool require_field(call_t *call)
{
    return !call->own_field.is_ring ||
           fail(&call->work, INVALID_REQUEST, "this route needs a field, and %.80s is none",
                call->own_field.name);
}

/* A 1 x 1 matrix may be written with its brackets or without. */
static bool holds_matrices(const call_t *call)
{
    const size_t depth = call->document.strict ? document_depth(&call->document) : 0;
    return !is_scalar(call->session ? call->session->dimensions : call->dimensions) || depth == 3 ||
           (depth == 2 && param_given(&call->params, PARAM_COLUMN));
}

static bool read_entries(call_t *call)
{
    const params_t *params = &call->params;
    const format_t format = (format_t)params->number[PARAM_FORMAT];
    batch_t *batch = &call->batch;
    if (is_binary_body(call) && !call->document.settings) {
        const size_t count =
            size_min(params->number[PARAM_COUNT], INT64_MAX / batch->term_size) * batch->term_size;
        binary_doubt_kind(batch, &call->body, call->packing == PACKING_FOUND);
        return binary_read(batch, &call->body, (encoding_t)params->number[PARAM_ENCODING],
                           param_given(params, PARAM_COUNT) ? (int64_t)count : BINARY_ALL,
                           &call->work);
    }
    if (call->route->reads_loosely)
        return inquiry_read(batch, &call->document, format, &call->work);
    return holds_matrices(call) ? document_read_matrices(batch, &call->document, call->dimensions,
                                                         format, &call->work)
                                : document_read_terms(batch, &call->document, format, &call->work);
}

static bool check_whole_terms(call_t *call)
{
    const batch_t *batch = &call->batch;
    if (batch->terms.length % batch->term_size == 0)
        return true;
    fail(&call->work, INVALID_TERM,
         "the body has %zu entries, which is no whole number of terms of %zu x %zu%s",
         batch->terms.length, call->dimensions.rows, call->dimensions.columns,
         is_binary_body(call) && call->params.number[PARAM_ENCODING] <= ENCODING_BITS_LSB
             ? "; if the last byte is padded, give count"
             : "");
    return batch_blame(batch, PROBLEM_NOWHERE, &call->work);
}

bool read_terms_in(call_t *call, const field_t *field)
{
    call->batch.term_size = call->dimensions.rows * call->dimensions.columns;
    batch_reset(&call->batch, field);
    size_t mark = call->work.reserved;
    if (!read_entries(call) || !check_whole_terms(call))
        return false;
    /* The body and the estimate give way to what the terms really take. */
    work_release_to(&call->work, size_minus(mark, call->body.size));
    buffer_clear(&call->body);
    return work_reserve(&call->work, (double)vec_bytes(&call->batch.terms));
}

static bool choose_columns(call_t *call)
{
    const params_t *params = &call->params;
    const size_t columns = call->session->dimensions.columns, first = params->number[PARAM_COLUMN];
    call->dimensions = call->session->dimensions;
    if (!param_given(params, PARAM_COLUMN))
        return !param_given(params, PARAM_WIDTH) ||
               fail(&call->work, INVALID_REQUEST,
                    "width needs column, the first of those that are given");
    call->dimensions.columns = (size_t)param_or(params, PARAM_WIDTH, 1);
    return first + call->dimensions.columns <= columns ||
           fail(&call->work, INVALID_REQUEST,
                "there is no column %zu; this session's columns are 0 to %zu",
                size_max(first, columns), columns - 1);
}

/* The text is that of numbers over Q, and never of runs of bits as it may be in GF(2). */
static bool read_parities(call_t *call)
{
    if (!read_terms_in(call, &call->session->field))
        return false;
    vec_t parities = vec_empty(&call->own_field);
    const bool ok = elements_convert(&parities, &call->batch.terms, 0, call->batch.terms.length) ||
                    fail(&call->work, INVALID_TERM,
                         "the term at index %zu has an even denominator, so the prime cannot be 2",
                         parities.length);
    vec_swap(&parities, &call->batch.terms);
    vec_clear(&parities);
    return ok;
}

bool read_terms(call_t *call)
{
    if (call_prime(call))
        return choose_columns(call) && (call_prime(call) == 2 && !is_binary_body(call)
                                            ? read_parities(call)
                                            : read_terms_in(call, &call->own_field));
    if (call->session)
        return choose_columns(call) && read_terms_in(call, &call->session->field);
    return read_terms_in(call, &call->own_field);
}
