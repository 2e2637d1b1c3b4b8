#include "api/handlers/paper.h"

#include "api/reply/members.h"
#include "api/reply/writer.h"
#include "base/util.h"
#include "field/element.h"
#include "input/basis.h"
#include "paper/explain.h"
#include "paper/minimal.h"
#include "paper/presentation.h"

static bool write_step(buffer_t *out, const division_t *step, work_t *work)
{
    write_open(out, NULL, '{');
    write_integer(out, "length", (int64_t)step->length);
    bool ok = write_polynomial(out, "quotient", &step->quotient, work) &&
              write_polynomial(out, "remainder", &step->remainder, work) &&
              write_polynomial(out, "cofactor", &step->cofactor, work);
    write_close(out, '}');
    return ok;
}

/* degree, coefficients, text */
static bool write_result(buffer_t *out, const vec_t *p, work_t *work)
{
    write_string(out, "field", p->field->name);
    write_integer(out, "degree", (int64_t)p->length - 1);
    return write_elements(out, "coefficients", p, work) &&
           answer_text(out, "text", p, NOTATION_TEXT, work);
}

bool reply_explanation(call_t *call)
{
    work_t *work = &call->work;
    algorithm_t algorithm =
        (algorithm_t)param_or(&call->params, PARAM_ALGORITHM, ALGORITHM_MODIFIED);
    explanation_t e;
    buffer_t *out = call_begin_json(call, 200);
    call_compute(call);
    bool ok = explain_steps(&e, algorithm, &call->batch.terms, work) &&
              write_result(out, &e.polynomial, work);
    write_string(out, "modulus", call->own_field.modulus);
    write_string(out, "algorithm", algorithm_names[algorithm]);
    write_integer(out, "hankel_rank", (int64_t)e.hankel_rank);
    write_boolean(out, "fits", e.fits);
    write_open(out, "steps", '[');
    for (size_t i = 0; ok && i < e.step_count; i++)
        ok = write_step(out, &e.steps[i], work);
    write_close(out, ']');
    answer_reading(out, &call->batch);
    explanation_clear(&e);
    return call_end_json(call, ok);
}

/* The strings of a JSON array, then NULL. */
static const char **string_list(const json_t *array)
{
    const char **list = (const char **)mem_zeroed(json_array_size(array) + 1, sizeof(char *));
    for (size_t i = 0; i < json_array_size(array); i++)
        list[i] = json_string_value(json_array_get(array, i));
    return list;
}

static bool refuse_description(call_t *call)
{
    return fail(&call->work, INVALID_REQUEST,
                "give element, and either variables and basis (with any order) or splitting");
}

/* In an array, only a string that cannot be one polynomial is cut. */
static bool split_basis(json_t *basis, json_t *variables, call_t *call)
{
    json_t *given = call->params.list[PARAM_BASIS];
    if (json_is_string(given))
        return basis_split(basis, variables, json_string_value(given), &call->own_field,
                           &call->work);
    bool whole = json_array_size(given) == 1 && json_array_size(variables) != 1;
    for (size_t i = 0; i < json_array_size(given); i++) {
        const char *text = json_string_value(json_array_get(given, i));
        if (!strpbrk(text, whole ? ",[#\r\n" : ",[#"))
            json_array_append(basis, json_array_get(given, i));
        else if (!basis_split(basis, variables, text, &call->own_field, &call->work))
            return false;
    }
    return true;
}

static bool open_from_basis(algebra_t *algebra, call_t *call)
{
    const params_t *params = &call->params;
    bool named = param_given(params, PARAM_VARIABLES);
    json_t *polynomials = json_array(),
           *names = named ? json_copy(params->list[PARAM_VARIABLES]) : json_array();
    bool ok = split_basis(polynomials, names, call) &&
              (named || json_array_size(names) > 0 || refuse_description(call));
    const char **variables = string_list(names), **basis = string_list(polynomials);
    ok = ok && algebra_from_basis(algebra, &call->own_field, variables, basis,
                                  monomial_orders[param_or(params, PARAM_ORDER, 0)], &call->work);
    free((void *)variables);
    free((void *)basis);
    json_decref(polynomials);
    json_decref(names);
    return ok;
}

static bool open_algebra(algebra_t *algebra, call_t *call)
{
    const params_t *params = &call->params;
    const param_set_t of_basis = PARAM(VARIABLES) | PARAM(BASIS) | PARAM(ORDER);
    bool splitting = param_given(params, PARAM_SPLITTING);
    if (!param_given(params, PARAM_ELEMENT) ||
        (splitting ? (params->given & of_basis) != 0 : !param_given(params, PARAM_BASIS)))
        return refuse_description(call);
    return splitting ? algebra_from_splitting(algebra, &call->own_field,
                                              params->text[PARAM_SPLITTING], &call->work)
                     : open_from_basis(algebra, call);
}

bool reply_minimal_polynomial(call_t *call)
{
    algebra_t algebra = {0};
    vec_t p = vec_empty(&call->own_field);
    const vec_t *point = call->document.terms.at ? &call->batch.terms : NULL;
    size_t terms_used = 0;
    buffer_t *out = call_begin_json(call, 200);
    call_compute(call);
    bool ok = open_algebra(&algebra, call) &&
              minimal_polynomial(&p, &terms_used, &algebra, call->params.text[PARAM_ELEMENT], point,
                                 &call->work) &&
              write_result(out, &p, &call->work);
    write_key(out, "dimension");
    integer_write(out, algebra.dimension);
    write_integer(out, "terms_used", (int64_t)terms_used);
    write_string(out, "state", state_name(STATE_PROVEN));
    vec_clear(&p);
    algebra_clear(&algebra);
    return call_end_json(call, ok);
}
