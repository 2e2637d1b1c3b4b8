#include "analysis/notation.h"

#include "field/element.h"

void sum_put(const sum_t *sum, const char *text, const char *latex)
{
    buffer_add_string(sum->out, is_latex(sum) ? latex : text);
}

void sum_sign(sum_t *sum, bool negative)
{
    if (sum->terms++ > 0)
        buffer_add(sum->out, negative ? " - " : " + ", 3);
    else if (negative)
        buffer_add_char(sum->out, '-');
}

void sum_coefficient(sum_t *sum, const fmpq_t value, bool factor_follows)
{
    sum_sign(sum, fmpq_sgn(value) < 0);
    if (factor_follows && fmpq_is_pm1(value))
        return;
    bool whole = fmpz_is_one(fmpq_denref(value));
    sum_put(sum, "", whole ? "" : "\\frac{");
    size_t start = sum->out->size;
    integer_write(sum->out, fmpq_numref(value));
    if (fmpq_sgn(value) < 0)
        memmove(sum->out->data + start, sum->out->data + start + 1, --sum->out->size - start);
    if (!whole) {
        sum_put(sum, "/", "}{");
        integer_write(sum->out, fmpq_denref(value));
        sum_put(sum, "", "}");
    }
    if (factor_follows)
        sum_put(sum, "*", " ");
}

/* The digits of the number, in the base of the characteristic, from the highest. */
static void add_digits(sum_t *sum, const fmpz_t number, size_t power, const fmpz_t base)
{
    fmpz_t higher;
    fmpq digit = {0, 1};
    fmpz_init(higher);
    fmpz_fdiv_qr(higher, &digit.num, number, base);
    if (!fmpz_is_zero(higher))
        add_digits(sum, higher, power + 1, base);
    if (!fmpq_is_zero(&digit)) {
        sum_coefficient(sum, &digit, power > 0);
        sum_power(sum, "z", power);
    }
    fmpz_clear(higher);
    fmpq_clear(&digit);
}

void sum_element(sum_t *sum, const vec_t *v, size_t i, bool factor_follows)
{
    fmpq_t value;
    fmpq_init(value);
    vec_get(value, v, i);
    if (sum->notation == NOTATION_EXPRESSION && v->field->degree > 1 &&
        fmpz_cmp(fmpq_numref(value), v->field->characteristic) >= 0) {
        sum_sign(sum, false);
        buffer_add_char(sum->out, '(');
        add_digits(&(sum_t){sum->out, sum->notation, 0}, fmpq_numref(value), 0,
                   v->field->characteristic);
        buffer_add_string(sum->out, factor_follows ? ")*" : ")");
    } else {
        sum_coefficient(sum, value, factor_follows);
    }
    fmpq_clear(value);
}

void expression_open(buffer_t *out, const field_t *field)
{
    if (field_is_finite(field))
        buffer_add_string(out, field->degree > 1 ? "Mod(Mod(" : "Mod(");
}

void expression_close(buffer_t *out, const field_t *field)
{
    if (!field_is_finite(field))
        return;
    buffer_add_string(out, ", ");
    integer_write(out, field->characteristic);
    buffer_add_string(out, field->degree > 1 ? "), " : "");
    for (const char *at = field->modulus; at && *at; at++)
        buffer_add_char(out, (char)(*at == 'x' ? 'z' : *at));
    buffer_add_char(out, ')');
}

void sum_power(const sum_t *sum, const char *name, size_t power)
{
    if (power > 0)
        buffer_add_string(sum->out, name);
    if (power > 1) {
        sum_put(sum, "^", "^{");
        buffer_add_number(sum->out, power);
        sum_put(sum, "", "}");
    }
}

void sum_end(const sum_t *sum)
{
    if (sum->terms == 0)
        buffer_add_char(sum->out, '0');
}

/* As sum_coefficient and sum_power do it, for plain text in a word field and a name of one letter.
 */
static void add_words(sum_t *sum, const vec_t *p, char variable)
{
    const size_t longest_term = 48;
    for (size_t power = p->length; power-- > 0;) {
        const uint64_t c = vec_word(p, power);
        char *at = buffer_room(sum->out, longest_term);
        if (c != 0 && sum->terms++ > 0)
            at = mempcpy(at, " + ", 3);
        if (c > 1 || (c == 1 && power == 0))
            at = write_decimal(at, c);
        *at = '*';
        at += c > 1 && power > 0;
        *at = variable;
        at += c != 0 && power > 0;
        *at = '^';
        if (c != 0 && power > 1)
            at = write_decimal(at + 1, power);
        sum->out->size = (size_t)(at - sum->out->data);
    }
}

bool sum_polynomial(sum_t *sum, const vec_t *p, const char *variable, work_t *work)
{
    if (p->field->limbs == 1 && variable[1] == '\0' &&
        (sum->notation == NOTATION_TEXT || (!is_latex(sum) && p->field->degree == 1))) {
        add_words(sum, p, *variable);
        return true;
    }
    bool ok = true;
    for (size_t power = p->length; ok && power-- > 0;) {
        const size_t before = sum->out->size;
        if (vec_is_zero(p, power))
            continue;
        sum_element(sum, p, power, power > 0);
        sum_power(sum, variable, power);
        ok = work_spend(work, 7 * (double)(sum->out->size - before));
    }
    return ok;
}

bool sum_factor(sum_t *sum, const vec_t *p, const char *variable, work_t *work)
{
    const size_t power = p->length - 1;
    if (vec_leading_zeros(p) < power) {
        sum_sign(sum, false);
        sum_put(sum, "(", "\\left(");
        bool ok = sum_polynomial(&(sum_t){sum->out, sum->notation, 0}, p, variable, work);
        sum_put(sum, ")*", "\\right) ");
        return ok;
    }
    sum_element(sum, p, power, true);
    sum_power(sum, variable, power);
    if (power > 0)
        sum_put(sum, "*", " ");
    return true;
}

void sum_index(const sum_t *sum, int64_t factor, char variable, int64_t offset)
{
    sum_t inner = {sum->out, sum->notation, 0};
    if (factor != 0) {
        sum_coefficient(&inner, &(fmpq){factor, 1}, true);
        buffer_add_char(sum->out, variable);
    }
    if (offset != 0 || factor == 0)
        sum_coefficient(&inner, &(fmpq){offset, 1}, false);
}
