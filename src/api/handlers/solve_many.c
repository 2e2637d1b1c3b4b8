#include "api/handlers/solve_many.h"

#include "analysis/randomness.h"
#include "api/handlers/request.h"
#include "api/handlers/solve_each.h"
#include "api/handlers/subject.h"
#include "api/reply/writer.h"
#include "engine/scalar/bit_slices.h"

static void clear_many(call_t *call)
{
    sequences_clear(call->state);
}

const route_state_t many_state = {.size = sizeof(sequences_t), .clear = clear_many};

static bool check_request(call_t *call)
{
    const params_t *params = &call->params;
    const bool listed = call->document.members[MEMBER_SEQUENCES].at,
               cut = params->number[PARAM_SPLIT] > 0;
    extras_t extras = requested_extras(call);
    if (listed == param_given(params, PARAM_SPLIT) || (listed && call->document.terms.at))
        return fail(&call->work, INVALID_REQUEST,
                    "give either sequences, or terms with split=M or split=lines");
    if (!listed && !cut &&
        (is_binary_body(call) || (call->document.strict && call->document.terms.at)))
        return fail(&call->work, INVALID_REQUEST,
                    "split=lines is for text; give split=M, or sequences");
    if (cut && call->own_field.kind == FIELD_BINARY)
        extras.includes &= ~(uint64_t)INCLUDE_RANDOMNESS;
    if (!extras_check(extras, &call->own_field, SCALAR_DIMENSIONS, &call->work))
        return false;
    return param_or(params, PARAM_COEFFICIENTS, true) ||
           (extras.includes == 0 && extras.next < 0) ||
           fail(&call->work, INVALID_REQUEST,
                "coefficients=false gives the degrees alone: no next, and no include but "
                "randomness");
}

bool read_sequences(call_t *call)
{
    sequences_t *sequences = call->state;
    const format_t format = (format_t)call->params.number[PARAM_FORMAT];
    const span_t listed = call->document.members[MEMBER_SEQUENCES];
    const size_t split = call->params.number[PARAM_SPLIT];
    sequences_clear(sequences);
    if (!require_scalars(call) || !check_request(call))
        return false;
    if (split > 0) {
        if (!read_terms(call))
            return false;
        sequences_split(sequences, &call->batch, split);
        return true;
    }
    batch_reset(&call->batch, &call->own_field);
    return listed.at ? sequences_read_array(sequences, &call->batch, listed, format, &call->work)
                     : sequences_read_lines(sequences, &call->batch, call->document.terms, format,
                                            &call->work);
}

static bool find_degrees(size_t *degrees, call_t *call)
{
    const sequences_t *sequences = call->state;
    const field_t *field = &call->own_field;
    many_t many = {sequences,
                   &call->batch.terms,
                   requested_criteria(call, field),
                   requested_extras(call),
                   param_or(&call->params, PARAM_COEFFICIENTS, true),
                   degrees};
    many.extras.first_index =
        param_or(&call->params, PARAM_FIRST_INDEX, sequences->stride ? call->batch.first_index : 0);
    many.extras.includes &= ~(uint64_t)INCLUDE_RANDOMNESS;
    if (!many.has_results && sequences->stride > 0 &&
        bit_slices_pay(field, sequences->stride, sequences->count))
        return bit_slices_degrees(degrees, many.terms, sequences->stride, sequences->count,
                                  &call->work);
    buffer_t *out = &call->reply.body;
    if (many.has_results)
        write_open(out, "results", '[');
    bool ok = many_solve(out, &many, &call->work);
    if (many.has_results)
        write_close(out, ']');
    return ok;
}

static void write_randomness(call_t *call, const size_t *degrees)
{
    const sequences_t *sequences = call->state;
    const randomness_t test = randomness_test(degrees, sequences->count, sequences->stride);
    buffer_t *out = &call->reply.body;
    write_open(out, "randomness", '{');
    write_sizes(out, "counts", test.counts, RANDOMNESS_CLASSES);
    write_open(out, "expected", '[');
    for (size_t i = 0; i < RANDOMNESS_CLASSES; i++)
        write_real(out, NULL, test.expected[i]);
    write_close(out, ']');
    write_real(out, "chi_square", test.chi_square);
    write_real(out, "p_value", test.p_value);
    write_close(out, '}');
    if (sequences->count < 200 || sequences->stride < 500)
        batch_note(
            &call->batch,
            "the p-value is rough: the test is meant for at least 200 blocks of at least 500 bits");
}

bool reply_many(call_t *call)
{
    const size_t count = ((const sequences_t *)call->state)->count;
    const field_t *field = &call->own_field;
    const bool tested = call->params.number[PARAM_INCLUDE] & INCLUDE_RANDOMNESS;
    call_compute(call);
    if (tested && count == 0)
        return fail(&call->work, INVALID_REQUEST,
                    "include=randomness needs at least one whole block of split bits");
    if (!work_spend(&call->work, 10 * (double)count) ||
        !work_reserve(&call->work, 24 * (double)count))
        return false;
    size_t *degrees = mem_zeroed(count + 1, sizeof *degrees);
    buffer_t *out = call_begin_json(call, 200);
    answer_settings(out, field->name, field->modulus, SCALAR_DIMENSIONS,
                    requested_criteria(call, field));
    write_integer(out, "count", (int64_t)count);
    bool ok = find_degrees(degrees, call);
    write_sizes(out, "degrees", degrees, ok ? count : 0);
    if (ok && tested)
        write_randomness(call, degrees);
    answer_reading(out, &call->batch);
    free(degrees);
    return call_end_json(call, ok);
}
