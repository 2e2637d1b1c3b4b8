#include "guess/inquiry/sample.h"

#include <math.h>

#include "base/util.h"
#include "field/element.h"

#define MOST_DIFFERENCES 1
#define NOVELTY 4.0 /* the weight of a new value, against each time that one has occurred */

double integer_bits(double size)
{
    return 1.5 + log2(1 + fabs(size));
}

static double log_size(const fmpz_t n)
{
    return fmpz_bits(n) < 500 ? log2(1 + fabs(fmpz_get_d(n))) : (double)fmpz_bits(n);
}

double rational_bits(const fmpq_t value)
{
    return 0.5 + log_size(fmpq_numref(value)) + log_size(fmpq_denref(value));
}

bool terms_are_integers(const vec_t *terms, size_t from)
{
    while (from < terms->length && fmpz_is_one(fmpq_denref(vec_rational(terms, from))))
        from++;
    return from >= terms->length;
}

/* A value that has occurred is cheaper to name again. */
static double weigh_values(double *bits, const vec_t *v)
{
    double total = 0;
    for (size_t i = 0; i < v->length; i++) {
        const double plain = rational_bits(vec_rational(v, i));
        size_t seen = 0;
        for (size_t j = 0; j < i; j++)
            seen += fmpq_equal(vec_rational(v, i), vec_rational(v, j));
        bits[i] = seen ? fmin(plain, log2(((double)i + NOVELTY) / (double)seen)) : plain;
        total += bits[i];
    }
    return total;
}

/* As the terms are, or by their differences. */
static void weigh_terms(sample_t *s)
{
    vec_t v = vec_empty(s->terms->field);
    vec_assign(&v, s->terms, 0, s->length);
    s->total_bits = weigh_values(s->bits, &v);
    for (size_t order = 1; s->is_integral && order <= MOST_DIFFERENCES; order++) {
        double bits[SAMPLE_MOST];
        for (size_t i = v.length; i-- > order;)
            fmpq_sub(vec_rational(&v, i), vec_rational(&v, i), vec_rational(&v, i - 1));
        const double total = weigh_values(bits, &v);
        if (total < s->total_bits)
            memcpy(s->bits, bits, v.length * sizeof *bits);
        s->total_bits = fmin(total, s->total_bits);
    }
    vec_clear(&v);
}

bool sample_take(sample_t *s)
{
    s->length = size_min(s->terms->length, SAMPLE_MOST);
    s->is_integral = terms_are_integers(s->terms, 0);
    const double length = (double)s->length;
    if (!work_spend(s->work,
                    8 * length * length + 4 * (double)vec_range_bytes(s->terms, 0, s->length)))
        return false;
    vec_t residues = vec_empty(s->field);
    if (!elements_convert(&residues, s->terms, 0, s->length))
        s->length = 0;
    words_copy(s->residues, residues.words, s->length);
    vec_clear(&residues);
    weigh_terms(s);
    return true;
}

bool sample_derive(sample_t *s, const sample_t *like, const vec_t *terms, int64_t first_index)
{
    s->terms = terms;
    s->first_index = first_index;
    s->field = like->field;
    s->work = like->work;
    return sample_take(s);
}

/* Later terms are taken to be worth what the last quarter of the sample is. */
double sample_bits_from(const sample_t *s, size_t from)
{
    double total = 0, late = 0;
    const size_t quarter = s->length / 4;
    for (size_t i = 0; i < s->length; i++) {
        total += i >= from ? s->bits[i] : 0;
        late += i >= s->length - quarter ? s->bits[i] / (double)quarter : 0;
    }
    return total + late * (double)size_minus(s->terms->length, size_max(from, s->length));
}
