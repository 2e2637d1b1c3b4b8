#include "poly/crt.h"

#include <flint/ulong_extras.h>
#include <pthread.h>

#include "base/util.h"
#include "field/large.h"

/* Enough for sums of 2^64 products in the largest field. */
#define PRIME_COUNT ((2 * FIELD_MAX_BITS + 66) / CRT_PRIME_BITS + 1)
#define WORD_PRIMES 4
#define SHARED_SIZE 16384
#define UNIT ((uint64_t)1 << CRT_PRIME_BITS)

/* The largest below 2^49. The first four, all that a word field uses, are within 2^34 of it. */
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
    if (field->kind != FIELD_WORD || field->is_ring || field->word.p >> VECTOR_PRIME_BITS)
        return 0;
    return (size_t)1 << __builtin_ctzll(field->word.p - 1);
}

/* The product M of the primes is over 9/10 of a power of 2^49, so a spare bit keeps x below 5M/9.
 */
size_t crt_primes_needed(const field_t *field, size_t products)
{
    return ceil_div(2 * fmpz_bits(field->order) + bit_length(products) + 1, CRT_PRIME_BITS);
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

/* Whether large sums are reduced by one of Montgomery's steps. */
static bool divides_by_radix(const field_t *field)
{
    return field->kind == FIELD_LARGE && field->divisor.inverse != 0;
}

static void set_constant(uint64_t *out, fmpz_t value, const field_t *field)
{
    if (field->kind == FIELD_WORD)
        fmpz_mul_ui(value, value, field->kernel->residue->unit(&field->word));
    else if (divides_by_radix(field))
        fmpz_mul_2exp(value, value, 64);
    fmpz_mod(value, value, field->order);
    fmpz_get_ui_array(out, (slong)field->limbs, value);
}

size_t crt_plane_count(const field_t *field)
{
    return field->limbs == 1 ? 1 : ceil_div(fmpz_bits(field->order), VECTOR_PRIME_BITS);
}

/* Making twiddles would be much of a short request. So those of the word primes' short transforms
 * are made once for each kernel. */
static const ntt_t *shared_twiddles(size_t index, const ntt_kernel_t *kernel)
{
    static ntt_t table[KERNEL_COUNT][WORD_PRIMES];
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    size_t row = 0;
    pthread_mutex_lock(&lock);
    while (table[row][index].kernel && table[row][index].kernel != kernel)
        row++;
    ntt_t *ntt = &table[row][index];
    if (!ntt->kernel) {
        ntt_init(ntt, kernel, primes[index]);
        ntt_prepare(ntt, SHARED_SIZE);
    }
    pthread_mutex_unlock(&lock);
    return ntt;
}

static void channel_init(channel_t *channel, size_t index, const field_t *field)
{
    if (index < WORD_PRIMES)
        ntt_borrow(&channel->ntt, shared_twiddles(index, field->kernel->ntt));
    else
        ntt_init(&channel->ntt, field->kernel->ntt, primes[index]);
    const modulus_t *m = &channel->ntt.twiddles.modulus;
    channel->radix[0] = field->kernel->residue->unit(m);
    for (size_t j = 1; j < crt_plane_count(field); j++)
        channel->radix[j] = mod_mul(channel->radix[j - 1], (uint64_t)1 << VECTOR_PRIME_BITS, m);
}

void crt_extend(crt_t *crt, size_t count)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (count <= crt->count)
        return;
    pthread_once(&once, find_primes);
    crt->channels = mem_resize(crt->channels, count, sizeof *crt->channels);
    for (; crt->count < count; crt->count++)
        channel_init(&crt->channels[crt->count], crt->count, crt->field);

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

void crt_cut(uint64_t *planes, size_t step, const uint64_t *elements, size_t n,
             const field_t *field)
{
    const size_t limbs = field->limbs, count = crt_plane_count(field);
    for (size_t j = 0; j < count; j++, planes += step) {
        const size_t word = j * VECTOR_PRIME_BITS / 64, shift = j * VECTOR_PRIME_BITS % 64;
        const size_t above = word + 1 < limbs;
        const uint64_t *at = elements + size_min(word, limbs - 1);
        const uint64_t mask =
            word < limbs ? low_bits(size_min(VECTOR_PRIME_BITS, 64 * (1 + above) - shift)) : 0;
        for (size_t i = 0; i < n; i++, at += limbs)
            planes[i] = (at[0] >> shift | at[above] << 1 << (63 - shift)) & mask;
    }
}

const uint64_t *crt_words(uint64_t *spare, const uint64_t *planes, size_t step, size_t n,
                          const channel_t *channel, const field_t *field)
{
    if (field->limbs == 1)
        return planes;
    const uint64_t *each[CRT_MAX_PLANES];
    const size_t count = crt_plane_count(field);
    for (size_t j = 0; j < count; j++)
        each[j] = planes + j * step;
    field->kernel->residue->mix(spare, each, channel->radix, count, n,
                                &channel->ntt.twiddles.modulus);
    return spare;
}

/* The integer part of the sum of y_i/m_i, whose fraction is below 3/4. Dividing by 2^49 in place
 * of m_i loses less than the quarter that is added. */
static inline uint64_t wraps(uint64_t sum_of_residues)
{
    return (sum_of_residues + UNIT / 4) / UNIT;
}

static void combine_words(uint64_t *elements, size_t n, const uint64_t *residues, size_t stride,
                          const crt_t *crt)
{
    uint64_t totals[512], factors[WORD_PRIMES + 1] = {*crt->wrap};
    const uint64_t *rows[WORD_PRIMES + 1] = {totals};
    for (size_t done = 0; done < n; done += COUNT_OF(totals)) {
        size_t count = size_min(COUNT_OF(totals), n - done);
        for (size_t i = 0; i < crt->count; i++) {
            rows[i + 1] = residues + i * stride + done;
            factors[i + 1] = *crt->channels[i].cofactor;
        }
        const uint64_t *y = rows[1];
        for (size_t j = 0; crt->count == 2 && j < count; j++)
            totals[j] = wraps(y[j] + y[stride + j]);
        for (size_t j = 0; crt->count == 3 && j < count; j++)
            totals[j] = wraps(y[j] + y[stride + j] + y[2 * stride + j]);
        for (size_t j = 0; crt->count == 4 && j < count; j++)
            totals[j] = wraps(y[j] + y[stride + j] + y[2 * stride + j] + y[3 * stride + j]);
        size_t skip = crt->count == 1; /* one residue is the whole sum, and does not wrap */
        crt->field->kernel->residue->mix(elements + done, rows + skip, factors + skip,
                                         crt->count + 1 - skip, count, &crt->field->word);
    }
}

/* A number of limbs + 1 words, below 2^64 times the order, over 2^64. It is overwritten. */
static inline __attribute__((always_inline)) void
divide_by_radix(uint64_t *out, uint64_t *number, const field_t *field, size_t limbs)
{
    const uint64_t *order = field->divisor.limbs, quotient = number[0] * field->divisor.inverse;
    wide_t carry = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < limbs; i++, carry >>= 64) {
        carry += (wide_t)quotient * order[i] + number[i];
        number[i] = (uint64_t)carry;
    }
    const bool top = __builtin_add_overflow(number[limbs], (uint64_t)carry, &number[limbs]);
    large_fold(out, number + 1, top, order, limbs);
}

/* A column is a sum of products of 114 bits, so it cannot overflow. */
static inline __attribute__((always_inline)) void combine_large(uint64_t *elements, size_t n,
                                                                const uint64_t *residues,
                                                                size_t stride, const crt_t *crt,
                                                                size_t limbs)
{
    const field_t *field = crt->field;
    for (; n--; elements += limbs, residues++) {
        uint64_t sum[FIELD_MAX_LIMBS + 1], total = 0;
        for (size_t i = 0; i < crt->count; i++)
            total += residues[i * stride];
        wide_t column = 0;
#pragma GCC unroll 4
        for (size_t j = 0; j < limbs; j++, column >>= 64) {
            column += (wide_t)wraps(total) * crt->wrap[j];
            for (size_t i = 0; i < crt->count; i++)
                column += (wide_t)residues[i * stride] * crt->channels[i].cofactor[j];
            sum[j] = (uint64_t)column;
        }
        sum[limbs] = (uint64_t)column;
        if (divides_by_radix(field))
            divide_by_radix(elements, sum, field, limbs);
        else
            large_reduce(elements, sum, limbs + 1, field);
    }
}

void crt_combine(uint64_t *elements, size_t n, const uint64_t *residues, size_t stride,
                 const crt_t *crt)
{
    if (crt->field->kind == FIELD_WORD)
        combine_words(elements, n, residues, stride, crt);
    else if (crt->field->limbs == 2)
        combine_large(elements, n, residues, stride, crt, 2);
    else if (crt->field->limbs == USUAL_LIMBS)
        combine_large(elements, n, residues, stride, crt, USUAL_LIMBS);
    else
        combine_large(elements, n, residues, stride, crt, crt->field->limbs);
}

/* Four tallies of six bits fit a byte, and lose less than a sixteenth. */
void crt_accumulate(uint64_t *restrict elements, uint8_t *restrict tallies, size_t n,
                    uint64_t *restrict residues, size_t prime, const crt_t *crt)
{
    const unsigned dropped = CRT_PRIME_BITS - 6;
    const residue_kernel_t *kernel = crt->field->kernel->residue;
    const modulus_t *m = &crt->field->word;
    const uint64_t unit = kernel->unit(m);
    for (size_t i = 0; i < n; i++)
        tallies[i] = (uint8_t)((prime > 0 ? tallies[i] : 0) + (residues[i] >> dropped));
    if (prime == 0)
        kernel->mix(elements, (const uint64_t *[]){residues}, crt->channels->cofactor, 1, n, m);
    else
        kernel->mix(elements, (const uint64_t *[]){elements, residues},
                    (uint64_t[]){unit, *crt->channels[prime].cofactor}, 2, n, m);
    if (prime + 1 < crt->count)
        return;
    for (size_t i = 0; i < n; i++)
        residues[i] = wraps((uint64_t)tallies[i] << dropped);
    kernel->mix(elements, (const uint64_t *[]){elements, residues}, (uint64_t[]){unit, *crt->wrap},
                2, n, m);
}
