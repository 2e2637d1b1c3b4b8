/* Natural numbers as words of bits. */
#include <math.h>

#include "analysis/check.h"
#include "analysis/forecast.h"
#include "base/util.h"
#include "field/open.h"
#include "guess/inquiry/guess_text.h"
#include "guess/streams/disguises.h"

#define MOST_WORD_BITS 128
#define MOST_XOR_BITS                                                                              \
    (1 << 21) /* in all the words that are solved; later ones are only checked                     \
               */
#define THIN_BITS 16

/* The bits of the greatest term, or 0 unless they are all natural numbers. */
static size_t word_bits(const vec_t *terms)
{
    size_t bits = 0;
    for (size_t i = 0; i < terms->length; i++) {
        const fmpq *term = vec_rational(terms, i);
        if (fmpq_sgn(term) < 0 || !fmpz_is_one(fmpq_denref(term)))
            return 0;
        bits = size_max(bits, fmpz_bits(fmpq_numref(term)));
    }
    return bits;
}

/* Bit `place` of each word, in that order, for every `count` places. A negative count goes down. */
static bool unpack(vec_t *bits, const vec_t *terms, size_t length, size_t place, int count,
                   work_t *work)
{
    const size_t width = (size_t)abs(count);
    vec_resize(bits, 0);
    if (!work_spend(work, 5 * (double)(length * width)) ||
        !work_reserve(work, (double)(length * width) / 2))
        return false;
    vec_resize(bits, length * width);
    for (size_t i = 0, at = 0; i < length; i++) {
        for (size_t j = 0; j < width; j++, at++)
            bits->words[at / 64] |= (uint64_t)fmpz_tstbit(fmpq_numref(vec_rational(terms, i)),
                                                          count < 0 ? place - j : place + j)
                                    << at % 64;
    }
    return true;
}

/* The way back, into words that have those bits clear. */
static void pack(vec_t *terms, const vec_t *bits, size_t place, int count)
{
    const size_t width = (size_t)abs(count);
    for (size_t at = 0; at < bits->length; at++) {
        if (vec_word(bits, at))
            fmpz_setbit(fmpq_numref(vec_rational(terms, at / width)),
                        count < 0 ? place - at % width : place + at % width);
    }
}

/* Checks the recurrence on those bits of the words, and gives the next words theirs. */
static bool continue_bits(guess_t *guess, size_t place, int count, bool must_hold, inquiry_t *q)
{
    const size_t more = inquiry_next_count(q), mark = q->work->reserved;
    vec_t bits = vec_empty(&guess->ring), next = bits;
    multiplier_t m;
    multiplier_init(&m, &guess->ring, q->work);
    const vec_t *p = &guess->polynomial;
    bool ok = unpack(&bits, q->terms, q->terms->length, place, count, q->work) &&
              work_reserve(q->work, 64 * (double)more);
    if (ok && !must_hold) {
        poly_reverse(&next, p, p->length);
        ok = poly_multiply_window(&next, &next, &bits, p->length - 1, bits.length - p->length + 1,
                                  &m);
        guess->found = next.length == 0;
    }
    ok = ok && (!guess->found || (check_recurrence(p, &bits, q->work) &&
                                  forecast(&next, p, &bits, (fmpz_t){(slong)bits.length},
                                           more * (size_t)abs(count), &m)));
    if (ok && guess->found) {
        guess->next.field = q->terms->field;
        vec_resize(&guess->next, more);
        pack(&guess->next, &next, place, count);
    }
    multiplier_clear(&m);
    vec_clear(&bits);
    vec_clear(&next);
    work_release_to(q->work, mark);
    return ok;
}

static bool open_bits(guess_t *guess, inquiry_t *q)
{
    guess->polynomial = vec_empty(&guess->ring);
    guess->reach.terms = q->terms->length;
    return field_open(&guess->ring, "GF(2)", NULL, q->terms->field->kernel, q->work);
}

/* The recurrence, and what its terms are. */
static bool write_texts(guess_t *guess, const char *meaning, work_t *work)
{
    bool ok = true;
    for (notation_t n = 0; ok && n <= NOTATION_EXPRESSION; n++) {
        buffer_t text = {0};
        ok = guess_write(&text, guess, n, work);
        if (n != NOTATION_EXPRESSION)
            buffer_printf(&text, n == NOTATION_LATEX ? "\\text{, %s}" : ", %s", meaning);
        buffer_swap(&text, &guess->texts[n]);
    }
    return ok;
}

bool search_packed(guess_t *guess, inquiry_t *q)
{
    const size_t width = word_bits(q->terms), length = 8 * q->terms->length;
    if (width < 5 || width > 8)
        return true;
    vec_t bits = vec_empty(&guess->ring), p = bits;
    bool ok = open_bits(guess, q);
    for (size_t low = 0; ok && low < 2; low++) {
        ok = unpack(&bits, q->terms, q->terms->length, low ? 0 : 7, low ? 8 : -8, q->work) &&
             solve_once(&p, &bits, q->work);
        if (ok && (low == 0 || p.length < guess->polynomial.length)) {
            vec_swap(&guess->polynomial, &p);
            guess->is_low_first = low;
        }
    }
    vec_clear(&bits);
    vec_clear(&p);
    const size_t order = guess->polynomial.length - 1, spare = size_minus(length, 2 * order);
    guess->found = ok && spare >= THIN_BITS && order <= q->options.max_order &&
                   2 * vec_leading_zeros(&guess->polynomial) < order;
    guess->surplus = spare / 8;
    guess->evidence = fmin((double)spare, sample_bits_from(&q->sample, ceil_div(2 * order, 8)));
    return ok && (!guess->found ||
                  (continue_bits(guess, guess->is_low_first ? 0 : 7, guess->is_low_first ? 8 : -8,
                                 true, q) &&
                   write_texts(guess,
                               guess->is_low_first ? "in the bits of these bytes, low bit first"
                                                   : "in the bits of these bytes, high bit first",
                               q->work)));
}

bool search_xor(guess_t *guess, inquiry_t *q)
{
    const size_t width = word_bits(q->terms);
    if (width < 2 || width > MOST_WORD_BITS)
        return true;
    if (!open_bits(guess, q))
        return false;
    vec_t bits = vec_empty(&guess->ring);
    solver_t solver;
    solver_init(&solver, &guess->ring, (dimensions_t){width, 1});
    const size_t length = size_min(q->terms->length, MOST_XOR_BITS / width);
    bool ok = unpack(&bits, q->terms, length, 0, (int)width, q->work) &&
              solver_advance(&solver, &bits, q->work);
    const measure_t measure = solver_measure(&solver);
    guess->surplus = size_minus(length, measure.right + measure.left);
    const double rank =
        (double)measure.right / (double)size_max(measure.left, 1); /* of a word's bits */
    guess->found =
        ok && (double)guess->surplus * rank >= THIN_BITS && measure.right <= q->options.max_order;
    guess->surplus += q->terms->length - length;
    guess->evidence = fmin((double)guess->surplus * rank,
                           sample_bits_from(&q->sample, measure.right + measure.left));
    ok = ok && (!guess->found || solver_polynomial(&guess->polynomial, &solver, &bits, q->work));
    solver_clear(&solver);
    vec_clear(&bits);
    guess->found = guess->found && ok && 2 * vec_leading_zeros(&guess->polynomial) < measure.right;
    for (size_t place = 0; ok && guess->found && place < width; place++)
        ok = continue_bits(guess, place, 1, length == q->terms->length, q);
    return ok && (!guess->found || write_texts(guess, "where + is XOR", q->work));
}
