#include "guess/numbers/product_form.h"

#include "base/util.h"
#include "expression/numeral.h"

#define MOST_ABSORBED_POWER 8

void product_form_init(product_form_t *f)
{
    *f = (product_form_t){.constant = {{1, 1}}, .ratio = {{1, 1}}};
    fmpz_poly_factor_init(f->factors);
}

void product_form_clear(product_form_t *f)
{
    fmpq_clear(f->constant);
    fmpq_clear(f->ratio);
    fmpz_poly_factor_clear(f->factors);
}

void factors_multiply(fmpz_poly_factor_t factors, const fmpz_poly_t p, slong power)
{
    slong i = 0;
    while (i < factors->num && !fmpz_poly_equal(&factors->p[i], p))
        i++;
    if (i == factors->num) {
        fmpz_poly_factor_fit_length(factors, i + 1);
        factors->num++;
        fmpz_poly_set(&factors->p[i], p);
        factors->exp[i] = 0;
    }
    factors->exp[i] += power;
}

static void init_line(fmpz_poly_t p, affine_t line)
{
    fmpz_poly_init(p);
    fmpz_poly_set_coeff_si(p, 1, line.slope);
    fmpz_poly_set_coeff_si(p, 0, line.offset);
    fmpz_poly_primitive_part(p, p);
}

void factors_multiply_line(fmpz_poly_factor_t factors, affine_t line, slong power)
{
    fmpz_poly_t p;
    init_line(p, line);
    factors_multiply(factors, p, power);
    fmpz_poly_clear(p);
}

slong factors_exponent(const fmpz_poly_factor_t factors, affine_t line)
{
    fmpz_poly_t p;
    init_line(p, line);
    slong exponent = 0;
    for (slong i = 0; i < factors->num; i++)
        exponent += fmpz_poly_equal(&factors->p[i], p) ? factors->exp[i] : 0;
    fmpz_poly_clear(p);
    return exponent;
}

static bool same_line(affine_t a, affine_t b)
{
    return a.slope == b.slope && a.offset == b.offset;
}

bool product_form_add(product_form_t *f, atom_t atom)
{
    for (atom_t *a = f->atoms; a < f->atoms + f->atom_count; a++) {
        if (a->is_binomial == atom.is_binomial && a->parts == atom.parts &&
            same_line(a->top, atom.top) && same_line(a->bottom, atom.bottom)) {
            a->power += atom.power;
            return true;
        }
    }
    if (f->atom_count == MOST_ATOMS)
        return false;
    f->atoms[f->atom_count++] = atom;
    return true;
}

static bool evaluate_atom(fmpq_t value, const atom_t *a, int64_t n)
{
    const int64_t top = a->top.slope * n * a->parts + a->top.offset;
    const int64_t count = a->is_binomial ? a->bottom.slope * n + a->bottom.offset : top;
    fmpq_t step;
    fmpq_init(step);
    fmpq_one(value);
    for (int64_t i = 0; i < count; i++) {
        fmpq_set_si(step, top - i * a->parts, (ulong)(a->is_binomial ? (i + 1) * a->parts : 1));
        fmpq_mul(value, value, step);
    }
    fmpq_clear(step);
    return count >= 0 && (a->parts > 1 || top >= count);
}

static bool multiply_power(fmpq_t value, fmpq_t base, slong power)
{
    if (power < 0 && fmpq_is_zero(base))
        return false;
    fmpq_pow_si(base, base, power);
    fmpq_mul(value, value, base);
    return true;
}

bool product_form_evaluate(fmpq_t value, const product_form_t *f, int64_t n)
{
    fmpq_t part;
    fmpq_init(part);
    fmpq_set(part, f->ratio);
    fmpq_set(value, f->constant);
    bool defined = multiply_power(value, part, n);
    for (slong i = 0; defined && i < f->factors->num; i++) {
        fmpq_one(part);
        fmpz_poly_evaluate_fmpz(fmpq_numref(part), &f->factors->p[i], &(fmpz){n});
        defined = multiply_power(value, part, f->factors->exp[i]);
    }
    for (const atom_t *a = f->atoms; defined && a < f->atoms + f->atom_count; a++)
        defined =
            a->power == 0 || (evaluate_atom(part, a, n) && multiply_power(value, part, a->power));
    fmpq_clear(part);
    return defined;
}

static void begin_factor(sum_t *side, bool is_number)
{
    if (side->terms++ > 0)
        sum_put(side, "*", is_number ? " \\cdot " : " ");
}

/* The constant, and the power that can take in some of it: 3*2^(n + 1). */
static void write_numbers(sum_t *side, fmpz_t constant, const fmpz_t base, int64_t shift)
{
    if (!fmpz_is_one(constant)) {
        begin_factor(side, true);
        integer_write(side->out, constant);
    }
    if (fmpz_is_one(base))
        return;
    begin_factor(side, fmpz_sgn(base) > 0);
    sum_put(side, fmpz_sgn(base) < 0 ? "(" : "", fmpz_sgn(base) < 0 ? "(" : "");
    integer_write(side->out, base);
    sum_put(side, fmpz_sgn(base) < 0 ? ")" : "", fmpz_sgn(base) < 0 ? ")" : "");
    sum_put(side, shift ? "^(" : "^", "^{");
    sum_index(side, 1, 'n', shift);
    sum_put(side, shift ? ")" : "", "}");
}

/* Moves powers of the base from the constant's own side, or from the other, into the exponent. */
static int64_t absorb(fmpz_t own, fmpz_t other, const fmpz_t base)
{
    int64_t shift = 0;
    for (; fmpz_cmp_ui(base, 1) > 0 && shift < MOST_ABSORBED_POWER && fmpz_divisible(own, base);
         shift++)
        fmpz_divexact(own, own, base);
    for (; fmpz_cmp_ui(base, 1) > 0 && shift > -MOST_ABSORBED_POWER && fmpz_divisible(other, base);
         shift--)
        fmpz_divexact(other, other, base);
    return shift;
}

static void write_atom(sum_t *side, const atom_t *a)
{
    const bool bare = a->top.slope == 1 && a->top.offset == 0;
    begin_factor(side, false);
    if (a->is_binomial) {
        sum_put(side, "binomial(", "\\binom{");
        sum_index(side, a->top.slope, 'n', a->parts > 1 ? 0 : a->top.offset);
        if (a->parts > 1)
            sum_coefficient(&(sum_t){side->out, side->notation, 1},
                            &(fmpq){a->top.offset, a->parts}, false);
        sum_put(side, ", ", "}{");
        sum_index(side, a->bottom.slope, 'n', a->bottom.offset);
        sum_put(side, ")", "}");
    } else {
        buffer_add_string(side->out, bare ? "" : "(");
        sum_index(side, a->top.slope, 'n', a->top.offset);
        buffer_add_string(side->out, bare ? "!" : ")!");
    }
    sum_power(side, "", (size_t)labs(a->power));
}

/* Those whose exponents have that sign, in order. */
static bool write_factors(sum_t *side, const product_form_t *f, slong sign, work_t *work)
{
    const fmpz_poly_factor_struct *all = f->factors;
    bool ok = true;
    for (slong last = -1, next = -1; ok; last = next, next = -1) {
        for (slong i = 0; i < all->num; i++) {
            if (sign * all->exp[i] > 0 &&
                (last < 0 || factor_precedes(&all->p[last], &all->p[i])) &&
                (next < 0 || factor_precedes(&all->p[i], &all->p[next])))
                next = i;
        }
        if (next < 0)
            break;
        begin_factor(side, false);
        ok = write_integer_polynomial(side, &all->p[next], (size_t)labs(all->exp[next]), "n", work);
    }
    for (const atom_t *a = f->atoms; a < f->atoms + f->atom_count; a++) {
        if (sign * a->power > 0)
            write_atom(side, a);
    }
    return ok;
}

/* A lone polynomial needs no brackets, unless something stands beside it. */
static const char *unbracketed(buffer_t *text, const sum_t *side, bool may)
{
    const char *open = is_latex(side) ? "\\left(" : "(", *close = is_latex(side) ? "\\right)" : ")";
    const char *start = buffer_string(text), *end = strstr(start, close);
    if (!may || side->terms != 1 || !after_prefix(start, open) ||
        end != start + text->size - strlen(close))
        return side->terms ? start : "1";
    text->size -= strlen(close);
    return buffer_string(text) + strlen(open);
}

bool product_form_write(buffer_t *out, const product_form_t *f, notation_t notation, work_t *work)
{
    buffer_t texts[2] = {0};
    sum_t top = {&texts[0], notation, 0}, bottom = {&texts[1], notation, 0};
    fmpq_t c;
    fmpq_init(c);
    fmpq_abs(c, f->constant);
    const int64_t up = absorb(fmpq_numref(c), fmpq_denref(c), fmpq_numref(f->ratio));
    const int64_t down = absorb(fmpq_denref(c), fmpq_numref(c), fmpq_denref(f->ratio));
    write_numbers(&top, fmpq_numref(c), fmpq_numref(f->ratio), up);
    write_numbers(&bottom, fmpq_denref(c), fmpq_denref(f->ratio), down);
    bool ok = write_factors(&top, f, 1, work) && write_factors(&bottom, f, -1, work);
    const bool negative = fmpq_sgn(f->constant) < 0, latex = notation == NOTATION_LATEX;
    const char *above = unbracketed(&texts[0], &top, bottom.terms ? latex : !negative);
    const char *below = unbracketed(&texts[1], &bottom, latex);
    buffer_printf(out,
                  bottom.terms == 0  ? "%s%s"
                  : latex            ? "%s\\frac{%s}{%s}"
                  : bottom.terms > 1 ? "%s%s/(%s)"
                                     : "%s%s/%s",
                  negative ? "-" : "", above, below);
    fmpq_clear(c);
    buffer_clear(&texts[0]);
    buffer_clear(&texts[1]);
    return ok;
}
