#include "guess/inquiry/inquiry.h"

#include <math.h>

#include "analysis/forecast.h"
#include "base/util.h"
#include "field/open.h"

#define SAMPLE 256

static int compare_words(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static bool takes_few_values(const vec_t *v)
{
    uint64_t words[SAMPLE];
    size_t distinct = 0, possible = v->length;
    for (size_t i = 0; i < v->length; i++)
        words[i] = *vec_at(v, i);
    qsort(words, v->length, sizeof *words, compare_words);
    for (size_t i = 0; i < v->length; i++)
        distinct += i == 0 || words[i] != words[i - 1];
    if (fmpz_cmp_ui(v->field->order, possible) < 0)
        possible = fmpz_get_ui(v->field->order) / 2;
    return 2 * distinct <= possible;
}

/* Of up to SAMPLE terms, spread over them all. */
static double entropy_of(const vec_t *terms)
{
    uint64_t words[SAMPLE], seed = 0;
    const size_t count = size_min(terms->length, SAMPLE);
    for (size_t i = 0; i < count; i++)
        words[i] = *vec_at(terms, count < terms->length ? random_next(&seed) % terms->length : i);
    qsort(words, count, sizeof *words, compare_words);
    double bits = 0;
    for (size_t i = 0, run = 1; i < count; i++, run++) {
        if (i + 1 == count || words[i + 1] != words[i]) {
            bits += (double)run / (double)count * log2((double)count / (double)run);
            run = 0;
        }
    }
    return bits;
}

/* Looks at the last terms, and at their differences up to the third. */
static bool is_repetitive(const vec_t *terms)
{
    vec_t v = vec_empty(terms->field), later = vec_empty(terms->field);
    vec_assign(&v, terms, size_minus(terms->length, SAMPLE), size_min(terms->length, SAMPLE));
    bool found = false;
    for (size_t length = v.length, i = 0; !found && length > 1 && i <= 3; i++) {
        found = takes_few_values(&v);
        vec_assign(&later, &v, 1, --length);
        poly_subtract(&v, &later);
        vec_resize(&v, length);
    }
    vec_clear(&v);
    vec_clear(&later);
    return found;
}

bool inquiry_open(inquiry_t *q)
{
    multiplier_init(&q->multiplier, q->terms->field, q->work);
    if (!reduction_open(&q->reduction, q->terms, q->terms->length, q->work))
        return false;
    q->repetitive = is_repetitive(&q->reduction.terms);
    q->entropy = entropy_of(&q->reduction.terms);
    q->is_open = q->options.kinds >= KIND(FORMULA);
    q->sample = (sample_t){q->terms, q->options.first_index, q->reduction.terms.field, q->work,
                           .length = 0};
    return field_is_finite(q->terms->field) || sample_take(&q->sample);
}

void inquiry_clear(inquiry_t *q)
{
    reduction_clear(&q->reduction);
    if (q->multiplier.field)
        multiplier_clear(&q->multiplier);
}

/* A repetitive sequence agrees with a false guess for long stretches. There a guess must explain
 * twice the terms that it took. */
size_t surplus_needed(const inquiry_t *q, size_t fixing, unsigned bits)
{
    size_t needed = size_max(LEAST_SURPLUS, field_elements_for_bits(q->terms->field, bits));
    return q->repetitive ? size_max(needed, 2 * fixing) : needed;
}

void guess_clear(guess_t *guess)
{
    equation_clear(&guess->equation);
    vec_clear(&guess->polynomial);
    vec_clear(&guess->terms);
    vec_clear(&guess->affine);
    vec_clear(&guess->next);
    field_clear(&guess->ring);
    for (size_t i = 0; i < COUNT_OF(guess->texts); i++)
        buffer_clear(&guess->texts[i]);
    buffer_clear(&guess->formula);
    buffer_clear(&guess->stretches);
}

void guess_reset(guess_t *guess, const field_t *field)
{
    guess_clear(guess);
    *guess = (guess_t){.kind = guess->kind,
                       .searched = guess->searched,
                       .reach = guess->reach,
                       .polynomial = vec_empty(field),
                       .terms = vec_empty(field)};
}

bool guess_next(vec_t *next, const guess_t *guess, const vec_t *terms, size_t count, work_t *work)
{
    const size_t length = terms->length;
    if (guess->next.field) {
        *next = vec_empty(guess->next.field);
        vec_assign(next, &guess->next, 0, size_min(count, guess->next.length));
        return poly_keep(next, work);
    }
    terms = guess->terms.length > 0 ? &guess->terms : terms;
    vec_t all = *next = vec_empty(terms->field);
    multiplier_t m;
    multiplier_init(&m, terms->field, work);
    bool ok;
    if (is_equation(guess->kind)) {
        ok = poly_keep(terms, work);
        if (ok)
            vec_assign(&all, terms, 0, length);
        ok = ok && equation_extend(&all, &guess->equation, length + count, &m) &&
             poly_keep(&all, work) && equation_check(&guess->equation, &all, length, work);
        vec_assign(next, &all, length, ok ? all.length - length : 0);
    } else {
        ok = forecast(next, &guess->polynomial, terms, (fmpz_t){(slong)length}, count, &m);
    }
    multiplier_clear(&m);
    vec_clear(&all);
    return ok;
}

void guess_take_next(guess_t *guess, const vec_t *all, const inquiry_t *q)
{
    guess->next.field = all->field;
    vec_assign(&guess->next, all, q->terms->length, size_minus(all->length, q->terms->length));
}
