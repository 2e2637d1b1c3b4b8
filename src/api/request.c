#include "api/request.h"

#include "base/util.h"
#include "field/open.h"
#include "input/binary.h"
#include "input/files.h"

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
    return (call->route->query & PARAM(INCLUDE)) && binary > 0 &&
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
    if (!binary && (param_given(params, PARAM_COUNT) || (encoded && !wants_binary_reply(call))))
        return fail(&call->work, INVALID_REQUEST,
                    "encoding and count are for a body sent as application/octet-stream");
    if (mentions(call->content_type, "multipart/"))
        return fail(&call->work, INVALID_REQUEST,
                    "send the file as the body itself, as curl --data-binary @FILE does");
    return true;
}

bool read_body(call_t *call)
{
    document_t *document = &call->document;
    bool of_terms = call->route->body & PARAM(TERMS);
    if (of_terms && !check_reading(call))
        return false;
    if (call->gzipped && !file_gunzip(&call->body, &call->work))
        return false;
    call->gzipped = false;
    if (of_terms && is_binary_body(call))
        return true;
    if (!document_open(document, &call->body, mentions(call->content_type, "json"),
                       of_terms ? "terms" : "point", &call->work))
        return false;
    if (!document->settings)
        return of_terms || fail(&call->work, INVALID_JSON, "this route takes a JSON object");
    return params_read_body(&call->params, document->settings, call->route->body, &call->work);
}

bool open_field(call_t *call)
{
    call_compute(call);
    field_clear(&call->own_field);
    return field_open(&call->own_field, call->params.text[PARAM_FIELD],
                      call->params.text[PARAM_MODULUS], call->service->registry.context.kernel,
                      &call->work);
}

bool read_terms_in(call_t *call, const field_t *field)
{
    const params_t *params = &call->params;
    batch_reset(&call->batch, field);
    size_t mark = call->work.reserved;
    bool ok =
        is_binary_body(call) && !call->document.settings
            ? binary_read(&call->batch, &call->body, (encoding_t)params->number[PARAM_ENCODING],
                          param_or(params, PARAM_COUNT, BINARY_ALL), &call->work)
            : document_read_terms(&call->batch, &call->document,
                                  (format_t)params->number[PARAM_FORMAT], &call->work);
    if (!ok)
        return false;
    /* The body and the estimate give way to what the terms really take. */
    work_release_to(&call->work, size_minus(mark, call->body.size));
    buffer_clear(&call->body);
    return work_reserve(&call->work, (double)vec_bytes(&call->batch.terms));
}

bool read_terms(call_t *call)
{
    return read_terms_in(call, call->session ? &call->session->field : &call->own_field);
}
