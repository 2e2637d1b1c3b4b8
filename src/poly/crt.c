#include "poly/crt.h"

#include <flint/ulong_extras.h>
#include <pthread.h>

#include "base/util.h"
#include "field/arithmetic.h"

/* Enough for sums of 2^64 products in the largest field. */
#define PRIME_COUNT ((2 * FIELD_MAX_BITS + 66) / VECTOR_PRIME_BITS + 1)
/* Loops for primes of 256 bits, the commonest large ones, are compiled apart, to be unrolled. */
#define USUAL_LIMBS 4
#define UNIT ((uint64_t)1 << VECTOR_PRIME_BITS)

/* The largest below 2^50. The first four, all that a word field uses, are within 2^34 of it. */
static uint64_t primes[PRIME_COUNT];

static void find_primes(void)
{
    uint64_t candidate = UNIT + 1;
    for (size_t found = 0; found < PRIME_COUNT;) {
        candidate -= CRT_MAX_SIZE;
        if (n_is_prime(candidate))
            primes[found++] = candidate;
    }
}

size_t crt_own_size(const field_t *field)
{
    if (field->kind != FIELD_WORD || field->is_ring || field->word.p >= UNIT)
        return 0;
    return (size_t)1 << __builtin_ctzll(field->word.p - 1);
}

/* One bit for M > 2x, and one for the primes being just under 2^50. */
size_t crt_primes_needed(const field_t *field, size_t products)
{
    return ceil_div(2 * fmpz_bits(field->order) + bit_length(products) + 2, VECTOR_PRIME_BITS);
}

crt_t *crt_open(const field_t *field)
{
    crt_t *crt = mem_zeroed(1, sizeof *crt);
    crt->field = field;
    crt->own.scale = 1;
    if (crt_own_size(field))
        ntt_init(&crt->own.ntt, field->kernel->ntt, field->word.p);
    return crt;
}

void crt_close(crt_t *crt)
{
    if (!crt)
        return;
    ntt_clear(&crt->own.ntt);
    for (size_t i = 0; i < crt->count; i++)
        ntt_clear(&crt->channels[i].ntt);
    free(crt->channels);
    free(crt);
}

static void set_constant(uint64_t *out, fmpz_t value, const field_t *field)
{
    fmpz_mod(value, value, field->order);
    fmpz_get_ui_array(out, (slong)field->limbs, value);
    if (field->kind == FIELD_WORD)
        *out = mod_scale_up(*out, &field->word);
}

static void channel_init(channel_t *channel, uint64_t prime, const field_t *field)
{
    ntt_init(&channel->ntt, field->kernel->ntt, prime);
    uint64_t power = 1;
    for (size_t j = 0; j < field->limbs; j++)
        channel->radix[j] = power = mod_scale_up(power, &channel->ntt.twiddles.modulus);
}

void crt_extend(crt_t *crt, size_t count)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (count <= crt->count)
        return;
    pthread_once(&once, find_primes);
    crt->channels = mem_resize(crt->channels, count, sizeof *crt->channels);
    for (; crt->count < count; crt->count++)
        channel_init(&crt->channels[crt->count], primes[crt->count], crt->field);

    fmpz_t product, cofactor;
    fmpz_init_set_ui(product, 1);
    fmpz_init(cofactor);
    for (size_t i = 0; i < count; i++)
        fmpz_mul_ui(product, product, primes[i]);
    for (size_t i = 0; i < count; i++) {
        fmpz_divexact_ui(cofactor, product, primes[i]);
        crt->channels[i].scale = n_invmod(fmpz_fdiv_ui(cofactor, primes[i]), primes[i]);
        set_constant(crt->channels[i].cofactor, cofactor, crt->field);
    }
    fmpz_neg(product, product);
    set_constant(crt->wrap, product, crt->field);
    fmpz_clear(product);
    fmpz_clear(cofactor);
}

/* Each element becomes a congruent number below 1.1 * 2^50. */
static inline void fold_limbs(uint64_t *restrict x, const uint64_t *elements, size_t n,
                              const channel_t *channel, size_t limbs)
{
    const modulus_t m = channel->ntt.twiddles.modulus;
    for (size_t i = 0; i < n; i++, elements += limbs) {
        wide_t sum = 0;
        for (size_t j = 0; j < limbs; j++)
            sum += (wide_t)elements[j] * channel->radix[j];
        /* Montgomery's step, left unreduced: below 2^57 and congruent to sum / 2^64. */
        uint64_t value = (uint64_t)(sum >> 64) + m.p - mul_high((uint64_t)sum * m.inverse, m.p);
        x[i] = value - (value >> VECTOR_PRIME_BITS) * m.p;
    }
}

void crt_load(uint64_t *x, const uint64_t *elements, size_t n, const channel_t *channel,
              const field_t *field)
{
    if (field->limbs == USUAL_LIMBS)
        fold_limbs(x, elements, n, channel, USUAL_LIMBS);
    else if (field->limbs > 1)
        fold_limbs(x, elements, n, channel, field->limbs);
    channel->ntt.kernel->load(x, field->limbs > 1 ? x : elements, n,
                              &channel->ntt.twiddles.modulus);
}

/* The integer part of the sum of y_i/m_i, whose fraction is below a half. Dividing by 2^50 in place
 * of m_i loses less than the quarter that is added. */
static inline uint64_t wraps(uint64_t sum_of_residues)
{
    return (sum_of_residues + UNIT / 4) / UNIT;
}

/* For a prime that the vector kernels take, as a few multiply-adds of whole blocks. */
static void combine_vectors(uint64_t *elements, size_t n, const uint64_t *residues, size_t stride,
                            const crt_t *crt)
{
    const residue_kernel_t *kernel = crt->field->kernel->residue;
    const modulus_t *m = &crt->field->word;
    uint64_t totals[512];
    for (size_t done = 0; done < n; done += COUNT_OF(totals)) {
        size_t count = size_min(COUNT_OF(totals), n - done);
        words_zero(totals, count);
        for (size_t i = 0; i < crt->count; i++) {
            const uint64_t *y = residues + i * stride + done;
            kernel->addmul(elements + done, y, count, mod_reduce(*crt->channels[i].cofactor, m), m);
            for (size_t j = 0; j < count; j++)
                totals[j] += y[j];
        }
        for (size_t j = 0; j < count; j++)
            totals[j] = wraps(totals[j]);
        kernel->addmul(elements + done, totals, count, mod_reduce(*crt->wrap, m), m);
    }
}

static inline void combine_words(uint64_t *restrict elements, size_t n, const uint64_t *residues,
                                 size_t stride, const crt_t *crt, size_t count)
{
    const modulus_t m = crt->field->word;
    for (size_t j = 0; j < n; j++) {
        wide_t sum = 0;
        uint64_t total = 0;
        for (size_t i = 0; i < count; i++) {
            sum += (wide_t)residues[i * stride + j] * crt->channels[i].cofactor[0];
            total += residues[i * stride + j];
        }
        elements[j] = mod_reduce(sum + (wide_t)wraps(total) * crt->wrap[0], &m);
    }
}

/* Column by column: a column is a sum of products of 114 bits, so it cannot overflow. */
static void combine_large(uint64_t *restrict elements, size_t n, const uint64_t *residues,
                          size_t stride, const crt_t *crt)
{
    const size_t limbs = crt->field->limbs;
    for (; n--; elements += limbs, residues++) {
        uint64_t sum[FIELD_MAX_LIMBS + 1], total = 0;
        for (size_t i = 0; i < crt->count; i++)
            total += residues[i * stride];
        wide_t column = 0;
        for (size_t j = 0; j < limbs; j++, column >>= 64) {
            column += (wide_t)wraps(total) * crt->wrap[j];
            for (size_t i = 0; i < crt->count; i++)
                column += (wide_t)residues[i * stride] * crt->channels[i].cofactor[j];
            sum[j] = (uint64_t)column;
        }
        sum[limbs] = (uint64_t)column;
        large_reduce(elements, sum, limbs + 1, crt->field);
    }
}

void crt_combine(uint64_t *elements, size_t n, const uint64_t *residues, size_t stride,
                 const crt_t *crt)
{
    if (crt->field->kind == FIELD_LARGE) {
        combine_large(elements, n, residues, stride, crt);
    } else if (crt->field->word.p < UNIT) {
        combine_vectors(elements, n, residues, stride, crt);
    } else if (crt->count == 3) { /* the usual count is spelt out, to be unrolled */
        combine_words(elements, n, residues, stride, crt, 3);
    } else {
        combine_words(elements, n, residues, stride, crt, crt->count);
    }
}
