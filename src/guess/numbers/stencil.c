#include "guess/numbers/stencil.h"

#include "base/util.h"
#include "poly/poly.h"

void stencil_offer(stencil_t *s, size_t slot, size_t n_power, size_t k_power)
{
    if (s->count < FIT_COLUMNS)
        s->monomials[s->count++] = (monomial_t){(uint8_t)slot, (uint8_t)n_power, (uint8_t)k_power};
}

void stencil_offer_graded(stencil_t *s, uint64_t slots, size_t degree, bool with_k)
{
    for (size_t total = 0; total <= degree; total++) {
        for (size_t slot = 1; slot <= STENCIL_SLOTS; slot++) {
            for (size_t k = 0; slots >> slot % STENCIL_SLOTS & 1 && k <= (with_k ? total : 0); k++)
                stencil_offer(s, slot % STENCIL_SLOTS, total - k, k);
        }
    }
}

static uint64_t residue_of(int64_t value, const modulus_t *m)
{
    const uint64_t size = (uint64_t)labs(value), rest = size < m->p ? size : size % m->p;
    return value < 0 ? mod_sub(0, rest, m->p) : rest;
}

/* The monomial at a place, with `value` in its slot. */
static uint64_t weigh(uint64_t value, monomial_t x, const place_t *place, const modulus_t *m)
{
    for (size_t i = 0; value != 0 && i < (size_t)x.n_power + x.k_power; i++)
        value = mod_mul(value, residue_of(i < x.n_power ? place->n : place->k, m), m);
    return value;
}

static uint64_t entry(monomial_t x, const place_t *place, const sample_t *sample)
{
    const modulus_t *m = &sample->field->word;
    const int64_t at = place->slots[x.slot];
    return weigh(at >= 0            ? sample->residues[at]
                 : at == HOLDS_ZERO ? 0
                 : at == HOLDS_ONE  ? 1
                                    : m->p - 1,
                 x, place, m);
}

/* A place at which the term's own coefficient is 0, or at which every slot is, confirms nothing. */
static void weigh_places(stencil_t *s, const place_t *places, size_t count, size_t fixing,
                         const sample_t *sample)
{
    const modulus_t *m = &sample->field->word;
    s->surplus = 0;
    s->explained = 0;
    for (size_t i = 0; s->found && i < count; i++) {
        uint64_t sum = 0, lead = 0, any = 0;
        for (size_t j = 0; j < s->count; j++) {
            const uint64_t c = residue_of(s->coefficients[j], m);
            const uint64_t term = c ? mod_mul(c, entry(s->monomials[j], &places[i], sample), m) : 0;
            sum = mod_add(sum, term, m->p);
            any |= term;
            if (s->monomials[j].slot == 0)
                lead = mod_add(lead, weigh(c, s->monomials[j], &places[i], m), m->p);
        }
        s->found = sum == 0;
        s->surplus += i >= fixing && lead != 0 && any != 0;
        s->explained += lead != 0 ? sample->bits[places[i].slots[0]] : 0;
    }
    s->bits = relation_bits(s->coefficients, s->count);
}

/* The term's own last coefficient becomes positive. False if it has none. */
static bool orient(stencil_t *s)
{
    int64_t lead = 0;
    for (size_t j = 0; j < s->count; j++)
        lead = s->monomials[j].slot == 0 && s->coefficients[j] ? s->coefficients[j] : lead;
    for (size_t j = 0; lead < 0 && j < s->count; j++)
        s->coefficients[j] = -s->coefficients[j];
    return lead != 0;
}

typedef struct {
    fit_t fit;
    place_t places[SAMPLE_MOST];
    uint64_t scaled[2][FIT_ROWS]; /* n and k, for one of Montgomery's steps */
    uint64_t columns[FIT_COLUMNS][FIT_ROWS];
} workspace_t;

/* Most are an earlier column times n or k. */
static void fill_column(workspace_t *w, const stencil_t *s, const sample_t *sample)
{
    const monomial_t x = s->monomials[w->fit.count];
    const bool by_k = x.n_power == 0;
    const uint64_t *lower = NULL;
    for (size_t j = 0; j < w->fit.count; j++) {
        const monomial_t y = s->monomials[j];
        if (y.slot == x.slot && y.n_power + !by_k == x.n_power && y.k_power + by_k == x.k_power)
            lower = w->columns[j];
    }
    uint64_t *column = w->columns[w->fit.count];
    const modulus_t m = sample->field->word;
    for (size_t i = 0; i < w->fit.rows; i++)
        column[i] = lower ? mod_reduce((wide_t)lower[i] * w->scaled[by_k][i], &m)
                          : entry(x, &w->places[i], sample);
    words_copy(fit_column(&w->fit), column, w->fit.rows);
}

bool stencil_fit(stencil_t *s, const sample_t *sample, size_t most_places)
{
    workspace_t *w = mem_resize(NULL, 1, sizeof *w);
    size_t count = 0;
    for (size_t i = 0; i < sample->length; i++) {
        w->places[count].k = 0;
        count += s->layout.locate(&w->places[count], i, &s->layout);
    }
    fit_t *fit = &w->fit;
    fit_begin(fit, size_min(count, most_places), sample->field);
    const modulus_t *m = &sample->field->word;
    for (size_t i = 0; i < fit->rows; i++) {
        w->scaled[0][i] = mod_scale_up(residue_of(w->places[i].n, m), m);
        w->scaled[1][i] = mod_scale_up(residue_of(w->places[i].k, m), m);
    }
    const size_t offered = s->count;
    bool ok = true;
    s->found = false;
    while (ok && !s->found && fit->count < offered && fit->rank < fit->rows) {
        fill_column(w, s, sample);
        const bool depends = fit_add(fit);
        s->count = fit->count;
        s->found = depends && fit_relation(s->coefficients, fit) && orient(s);
        ok = work_spend(sample->work, fit_column_ns(fit));
    }
    weigh_places(s, w->places, count, fit->fixing, sample);
    free(w);
    return ok;
}

ruling_t stencil_apply(fmpq_t term, const stencil_t *s, const vec_t *terms, size_t index)
{
    place_t place;
    if (!s->layout.locate(&place, index, &s->layout))
        return RULING_SILENT;
    fmpz_t lead;
    fmpq_t c;
    fmpz_init(lead);
    fmpq_init(c);
    fmpq_zero(term);
    for (size_t j = 0; j < s->count; j++) {
        const monomial_t x = s->monomials[j];
        const int64_t at = place.slots[x.slot];
        fmpz_set_si(fmpq_numref(c),
                    at == HOLDS_MINUS_ONE ? -s->coefficients[j] : s->coefficients[j]);
        for (size_t i = 0; i < (size_t)x.n_power + x.k_power; i++)
            fmpz_mul_si(fmpq_numref(c), fmpq_numref(c), i < x.n_power ? place.n : place.k);
        if (x.slot == 0)
            fmpz_add(lead, lead, fmpq_numref(c));
        else if (at >= 0)
            fmpq_submul(term, c, vec_rational(terms, (size_t)at));
        else if (at != HOLDS_ZERO)
            fmpq_sub(term, term, c);
    }
    const ruling_t ruling = !fmpz_is_zero(lead)  ? RULING_GIVEN
                            : fmpq_is_zero(term) ? RULING_OPEN
                                                 : RULING_BROKEN;
    if (ruling == RULING_GIVEN)
        fmpq_div_fmpz(term, term, lead);
    fmpz_clear(lead);
    fmpq_clear(c);
    return ruling;
}

ruling_t stencil_rule(fmpq_t term, const void *rule, const vec_t *terms, size_t index)
{
    return stencil_apply(term, rule, terms, index);
}

bool rule_run(bool *holds, vec_t *all, rule_fn *apply, const void *rule, const vec_t *terms,
              size_t more, work_t *work)
{
    vec_t term = vec_empty(terms->field);
    vec_resize(&term, 1);
    bool ok = true;
    *holds = true;
    for (size_t i = 0; ok && *holds && i < terms->length; i++) {
        const ruling_t ruling = apply(vec_rational(&term, 0), rule, terms, i);
        *holds =
            ruling == RULING_GIVEN ? vec_agreement(&term, 0, terms, i, 1) : ruling != RULING_BROKEN;
        ok = work_spend(work, 1000 + 50 * (double)vec_range_bytes(terms, i, 1));
    }
    ok = ok && (!*holds || poly_keep(terms, work));
    vec_assign(all, terms, 0, ok && *holds ? terms->length : 0);
    for (; ok && *holds && more > 0 &&
           apply(vec_rational(&term, 0), rule, all, all->length) == RULING_GIVEN;
         more--) {
        const double bytes = (double)vec_range_bytes(&term, 0, 1);
        ok = poly_check_growth(&term, work) && work_reserve(work, 3 * bytes) &&
             work_spend(work, 1000 + 50 * bytes);
        vec_append(all, &term, 0, 1);
    }
    vec_clear(&term);
    return ok;
}

void stencil_row(vec_t *row, const stencil_t *s, size_t slot)
{
    vec_resize(row, 0);
    vec_resize(row, FIT_COLUMNS);
    for (size_t j = 0; j < s->count; j++) {
        if (s->monomials[j].slot == slot && s->coefficients[j] != 0)
            fmpq_set_si(vec_rational(row, s->monomials[j].n_power), s->coefficients[j], 1);
    }
    vec_trim(row);
}
