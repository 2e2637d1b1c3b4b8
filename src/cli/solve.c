#include "api/params.h"
#include "api/writer.h"
#include "base/util.h"
#include "cli/commands.h"
#include "cli/report.h"
#include "field/open.h"
#include "input/document.h"

/* A file may be a body for /v1/solve. Its settings stand where no flag gives them. */
static bool take_settings(options_t *o, params_t *params, json_t *settings, work_t *work)
{
    const param_set_t allowed = PARAM(FIELD) | PARAM(MODULUS) | PARAM(DEGREE_BOUND) |
                                PARAM(CONFIRMATIONS) | PARAM(INCLUDE) | PARAM(NEXT) | PARAM(TERMS);
    if (settings && !params_read_body(params, settings, allowed, work))
        return false;
    o->field = o->field ? o->field : params->text[PARAM_FIELD];
    o->modulus = o->modulus ? o->modulus : params->text[PARAM_MODULUS];
    o->degree_bound = o->degree_bound >= 0 ? o->degree_bound
                                           : param_or(params, PARAM_DEGREE_BOUND, NO_DEGREE_BOUND);
    o->confirmations =
        o->confirmations >= 0 ? o->confirmations : param_or(params, PARAM_CONFIRMATIONS, -1);
    o->extras.next = o->extras.next >= 0 ? o->extras.next : param_or(params, PARAM_NEXT, -1);
    o->extras.includes |= params->number[PARAM_INCLUDE];
    return true;
}

static bool write_solution(buffer_t *out, const batch_t *batch, const options_t *o, work_t *work)
{
    const vec_t *terms = &batch->terms;
    criteria_t criteria = {o->degree_bound, o->confirmations >= 0
                                                ? o->confirmations
                                                : default_confirmations(terms->field)};
    extras_t extras = {o->extras.includes | (o->json ? 0 : INCLUDE_TEXT), o->extras.next};
    vec_t p = vec_empty(terms->field);
    solver_t solver;
    solver_init(&solver, terms->field);
    bool ok = solver_polynomial(&p, &solver, terms, work);
    if (ok) {
        verdict_t verdict = verdict_of(terms->length, p.length - 1, criteria);
        write_open(out, NULL, '{');
        answer_settings(out, terms->field->name, terms->field->modulus, criteria, terms->length);
        answer_verdict(out, &verdict);
        ok = answer_polynomial(out, &p, &solver, terms, extras, work);
        answer_reading(out, batch);
        buffer_add_string(out, "}\n");
    }
    solver_clear(&solver);
    vec_clear(&p);
    return ok;
}

bool command_solve(buffer_t *reply, options_t *options, work_t *work)
{
    buffer_t text = {0};
    document_t document = {0};
    params_t params = {0};
    field_t field = {0};
    batch_t batch = {.terms = vec_empty(&field)};
    bool ok = buffer_add_file(&text, options->path, work->budget->limit / 2, &work->problem) &&
              document_open(&document, &text, false, "terms", work) &&
              take_settings(options, &params, document.settings, work) &&
              field_open(&field, options->field, options->modulus, kernel_named("auto"), work) &&
              document_read_terms(&batch, &document, options->format, work) &&
              write_solution(reply, &batch, options, work);
    if (ok && !options->json)
        report_warnings(&batch.warnings);
    batch_clear(&batch);
    field_clear(&field);
    params_clear(&params);
    document_clear(&document);
    buffer_clear(&text);
    return ok;
}
