#include "input/terms/doubts.h"

#include "expression/parser.h"

#define LEAST_RUN 8 /* digits that are unlike a number */

static bool is_run_of_digits(const spelling_t *s, const field_t *field)
{
    return field_is_finite(field) && fmpz_cmp_ui(field->order, 10) <= 0 &&
           s->longest >= LEAST_RUN && s->top_digit - '0' < (int)fmpz_get_ui(field->order) &&
           s->others + s->hex + s->minus_ones == 0;
}

static void doubt_bits(batch_t *batch)
{
    const spelling_t *s = &batch->spelling;
    bool all_odd = true;
    for (size_t i = 0; s->minus_ones > 0 && all_odd && i < batch->terms.length; i++)
        all_odd = vec_word(&batch->terms, i);
    if (s->minus_ones > 0 && all_odd && s->top_digit <= '1' && s->others == 0)
        batch_doubt(batch, "1 and -1 are the same in GF(2), so every term was read as 1; if they "
                           "stand for bits, say format=signs");
    else if (s->hex > 0)
        batch_doubt(batch, "each hexadecimal number was read as one term, modulo 2; if its digits "
                           "stand for bits, say format=hex");
    else if (is_run_of_digits(s, batch->terms.field))
        batch_doubt(batch,
                    "a run of %zu bits was read as one term, modulo 2; if each is a term, "
                    "say format=bits",
                    s->longest);
    else if (s->zero_led > 0)
        batch_doubt(batch, "numbers with leading zeros were read as decimal, modulo 2; if they are "
                           "bytes, say format=hex");
    else if (s->wide > 0 && batch->format == FORMAT_BINARY)
        batch_doubt(batch,
                    "each value was read as one term, modulo 2, so only its last bit counts; "
                    "if all its bits are terms, say encoding=bits or encoding=bits-lsb");
    else if (s->wide > 0)
        batch_doubt(batch,
                    "each number was read as one term, modulo 2, so only its last bit counts; "
                    "if all its bits are terms, send them as hex with format=hex, or as binary "
                    "with encoding=bits; if the parity is meant, say format=list");
}

/* Exact decimals vary in length. Rounded ones stop short at the same place, or fill a double. */
static bool looks_rounded(const spelling_t *s)
{
    size_t places = s->decimals.most, digits = s->decimals.digits;
    if (digits >= 15 && (digits <= 17 || places == 0))
        return true;
    return (places >= 4 && digits >= 4 && s->decimals.at_most >= 2) ||
           (digits >= 6 && places >= 3 && s->decimals.at_digits >= 2) ||
           (digits >= 6 && places >= s->decimals.runner_up + 4 && places >= 6);
}

/* Numbers such as 1, 11, 111 grow, and groups of bits do not: the first is as long as any. */
static bool is_grouped_bits(const batch_t *batch)
{
    const size_t longest = batch->spelling.longest;
    return longest >= LEAST_RUN / 2 && batch->terms.length * longest >= LEAST_RUN &&
           fmpz_sizeinbase(fmpq_numref(vec_rational(&batch->terms, 0)), 10) >= longest;
}

/* With every term alike, as in 1.000 2.000, the reading changes only the scale. */
static void doubt_grouping(batch_t *batch)
{
    const spelling_t *s = &batch->spelling;
    if (s->grouped.count > 0 && s->grouped.others == 0 && s->longest <= 3 &&
        (s->longest > 0 || s->decimals.most > 0))
        batch_doubt(batch,
                    "the point in terms such as the one at index %zu was read as a decimal point; "
                    "if it marks thousands, remove it",
                    s->grouped.index);
}

static void doubt_numbers(batch_t *batch)
{
    const spelling_t *s = &batch->spelling;
    const field_t *field = batch->terms.field;
    bool binary = s->top_digit <= '1' && s->others == 0;
    if (is_run_of_digits(s, field))
        batch_doubt(batch,
                    "a run of %zu digits was read as one term; if each digit is a term, say "
                    "format=digits",
                    s->longest);
    else if (binary && s->hex + s->minus_ones == 0 && !field_is_finite(field) &&
             (s->longest >= 4 * (size_t)LEAST_RUN || s->zero_led > 0 || is_grouped_bits(batch)))
        batch_doubt(
            batch,
            "a run of %zu zeros and ones%s was read as one decimal term; if they are bits, say "
            "field=GF(2); if it is a binary number, start it with 0b",
            s->longest, s->zero_led ? ", or one with leading zeros," : "");
    else if (s->zero_led > 0 && batch->terms.length > 1 && (binary || field_is_finite(field)))
        batch_doubt(batch, "numbers with leading zeros were read as decimal; if they are binary, "
                           "start each with 0b, and if hexadecimal, say format=hex");
}

void doubts_add(batch_t *batch, format_t format)
{
    const field_t *field = batch->terms.field;
    if (field->may_mean_ring) {
        char *size = fmpz_get_str(NULL, 10, field->order);
        batch_doubt(batch,
                    "%s is an extension field, whose arithmetic is not that of integers; for "
                    "the integers modulo its size, say field=Z/%s",
                    field->name, excerpt_string(size).text);
        flint_free(size);
    }
    if (format != FORMAT_LIST && field->kind == FIELD_BINARY)
        doubt_bits(batch);
    else if (format != FORMAT_LIST)
        doubt_numbers(batch);
    if (format == FORMAT_DETECT && batch->format != FORMAT_JSON)
        doubt_grouping(batch);
    if (looks_rounded(&batch->spelling))
        batch_doubt(batch,
                    "decimals such as the term at index %zu look rounded, but were read as "
                    "exact, which hides any recurrence; write them as fractions",
                    batch->spelling.decimals.index);
}

bool size_matches(excerpt_t *name, span_t size, bool of_field, const field_t *field, work_t *work)
{
    buffer_t text = {0};
    buffer_add_span(&text, size);
    fmpz_t order;
    fmpz_init(order);
    work_t own;
    work_init(&own, work->budget);
    own.max_digits = FIELD_MAX_BITS;
    bool known = span_size(size) < 2 * (size_t)FIELD_MAX_BITS &&
                 expression_read_integer(order, buffer_string(&text), INVALID_FIELD, &own);
    bool same = known && (fmpz_equal(order, field->characteristic) ||
                          (of_field && fmpz_equal(order, field->order)));
    text.size = 0;
    if (!same && known && !of_field)
        of_field = fmpz_bits(order) <= FIELD_MAX_BITS && fmpz_is_probabprime(order);
    buffer_printf(&text, of_field ? "GF(%.50s)" : "Z/%.50s", span_excerpt(size).text);
    *name = excerpt_string(text.data);
    work_clear(&own);
    fmpz_clear(order);
    buffer_clear(&text);
    return same && field_is_finite(field);
}
