#include "api/handlers/known_equation.h"

#define MOST_ORDER 256

static bool add_row(equation_t *e, span_t item, call_t *call)
{
    const size_t count = e->rows ? e->order + 1 : 0;
    if (count > MOST_ORDER)
        return fail(&call->work, LIMIT_EXCEEDED, "the order is at most %d", MOST_ORDER);
    batch_t row = {0};
    batch_reset(&row, &call->own_field);
    bool ok = json_read_terms(&row, item, FORMAT_LIST, &call->work);
    e->rows = mem_resize(e->rows, count + 1, sizeof *e->rows);
    e->rows[e->order = count] = vec_empty(&call->own_field);
    vec_swap(&e->rows[count], &row.terms);
    vec_trim(&e->rows[count]);
    batch_clear(&row);
    return ok;
}

static bool clear_denominators(equation_t *e, work_t *work)
{
    fmpz_t common;
    fmpz_init_set_ui(common, 1);
    bool ok = true;
    for (size_t pass = 0; pass < 2; pass++) {
        for (const vec_t *row = e->rows; row <= e->rows + e->order; row++) {
            for (size_t j = 0; ok && j < row->length; j++) {
                fmpq *c = vec_rational(row, j);
                if (pass == 0)
                    fmpz_lcm(common, common, fmpq_denref(c));
                else
                    fmpq_mul_fmpz(c, c, common);
                ok = work_spend(work, 30 * (double)(fmpz_bits(common) + fmpq_height_bits(c))) &&
                     work_reserve(work, (double)fmpz_bits(common) / 8);
            }
        }
    }
    fmpz_clear(common);
    return ok;
}

bool read_equation(equation_t *e, call_t *call)
{
    const char *text = call->params.text[PARAM_EQUATION];
    const field_t *field = &call->own_field;
    span_t rest =
               text ? (span_t){text, text + strlen(text)} : call->document.members[MEMBER_EQUATION],
           item = {0};
    equation_clear(e);
    *e = (equation_t){.kind = GUESS_HOLONOMIC};
    if (field->is_ring || field->degree > 1)
        return fail(&call->work, INVALID_REQUEST,
                    "an equation is for Q and prime fields, not for %.80s", field->name);
    bool ok = *span_trimmed(rest).at == '[' ||
              fail(&call->work, INVALID_REQUEST, "write rows such as [[-1, -1], [1]]");
    while (ok && (ok = json_take_item(&item, &rest, &call->work)) && item.at)
        ok = add_row(e, item, call);
    ok = ok && ((e->order > 0 && e->rows[e->order].length > 0) ||
                fail(&call->work, INVALID_REQUEST,
                     "there must be two rows or more, and the last not zero"));
    ok = ok && (field_is_finite(field) || clear_denominators(e, &call->work));
    for (size_t i = 0; ok && i <= e->order; i++)
        e->degree = size_max(e->degree, size_minus(e->rows[i].length, 1));
    return ok || problem_prefix(&call->work.problem, "in equation, ");
}
