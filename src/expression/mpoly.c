#include "expression/mpoly.h"

#include <flint/mpoly.h>
#include <math.h>

#include "base/util.h"

/* So that a low max-term-digits does not stop the size of a field from being read. */
#define SPARE_DIGITS 4096
#define MAX_PRODUCT_NS 3e9
/* FLINT cannot be interrupted, so a long product is made in parts. */
#define PART_NS 1e8

double mpoly_bits(const fmpq_mpoly_t a)
{
    return (double)labs(fmpz_mpoly_max_bits(a->zpoly)) + (double)fmpq_height_bits(a->content);
}

static double term_bytes(double bits, const fmpq_mpoly_ctx_t ctx)
{
    return 16 + 2 * (double)fmpq_mpoly_ctx_nvars(ctx) + (bits > 60 ? 48 + bits / 8 : 0);
}

double mpoly_bytes(const fmpq_mpoly_t a, const fmpq_mpoly_ctx_t ctx)
{
    return (double)a->zpoly->length * term_bytes(mpoly_bits(a), ctx);
}

uint64_t mpoly_variables(const fmpq_mpoly_t a, const fmpq_mpoly_ctx_t ctx)
{
    int used[MPOLY_MAX_VARIABLES];
    uint64_t set = 0;
    fmpq_mpoly_used_vars(used, a, ctx);
    for (slong i = 0; i < fmpq_mpoly_ctx_nvars(ctx); i++)
        set |= (uint64_t)(used[i] != 0) << i;
    return set;
}

static bool within_digit_limit(double bits, work_t *work)
{
    return bits * log10(2) <= (double)work->max_digits + SPARE_DIGITS ||
           fail(work, LIMIT_EXCEEDED, "a coefficient would pass max-term-digits (%zu)",
                work->max_digits);
}

/* A common denominator can make every coefficient as long as the longest two together. */
bool mpoly_add(fmpq_mpoly_t sum, const fmpq_mpoly_t a, const fmpq_mpoly_ctx_t ctx, work_t *work)
{
    double bits = mpoly_bits(sum) + mpoly_bits(a);
    double bytes = (double)(sum->zpoly->length + a->zpoly->length) * term_bytes(bits, ctx);
    size_t mark = work->reserved;
    bool ok = within_digit_limit(bits / 2, work) && work_spend(work, 200 + 2 * bytes) &&
              work_reserve(work, 2 * bytes);
    if (ok)
        fmpq_mpoly_add(sum, sum, a, ctx);
    work_release_to(work, mark);
    return ok;
}

/* The monomials that fit under the degrees of the product. */
static double box_size(const fmpq_mpoly_t a, const fmpq_mpoly_t b, const fmpq_mpoly_ctx_t ctx)
{
    slong first[MPOLY_MAX_VARIABLES], second[MPOLY_MAX_VARIABLES];
    fmpq_mpoly_degrees_si(first, a, ctx);
    fmpq_mpoly_degrees_si(second, b, ctx);
    double size = 1;
    for (slong i = 0; i < fmpq_mpoly_ctx_nvars(ctx); i++)
        size *= fabs((double)first[i] + (double)second[i] + 1);
    return size;
}

/* The heap method needs no dense scratch. */
static bool multiply_in_parts(fmpz_mpoly_t out, const fmpz_mpoly_t a, const fmpz_mpoly_t b,
                              double ns, const fmpz_mpoly_ctx_t ctx, work_t *work)
{
    if (a->length < b->length)
        return multiply_in_parts(out, b, a, ns, ctx, work);
    const slong step = (slong)ceil((double)a->length * PART_NS / ns);
    const slong words = mpoly_words_per_exp(a->bits, ctx->minfo);
    fmpz_mpoly_t sum, product;
    fmpz_mpoly_init(sum, ctx);
    fmpz_mpoly_init(product, ctx);
    bool ok = true;
    for (slong first = 0; first < a->length && (ok = work_spend(work, PART_NS)); first += step) {
        fmpz_mpoly_struct part = *a;
        part.coeffs += first;
        part.exps += first * words;
        part.length = FLINT_MIN(step, a->length - first);
        fmpz_mpoly_mul_johnson(product, &part, b, ctx);
        fmpz_mpoly_add(sum, sum, product, ctx);
    }
    if (ok)
        fmpz_mpoly_swap(out, sum, ctx);
    fmpz_mpoly_clear(sum, ctx);
    fmpz_mpoly_clear(product, ctx);
    return ok;
}

bool mpoly_multiply(fmpq_mpoly_t out, const fmpq_mpoly_t a, const fmpq_mpoly_t b,
                    const fmpq_mpoly_ctx_t ctx, work_t *work)
{
    double pairs = (double)a->zpoly->length * (double)b->zpoly->length;
    double a_bits = mpoly_bits(a), b_bits = mpoly_bits(b), bits = a_bits + b_bits;
    double pair_ns = 20 + fmin(a_bits * b_bits / 4096, 3 * bits);
    if (!within_digit_limit(bits, work))
        return false;
    if (pairs * pair_ns > MAX_PRODUCT_NS)
        return fail(work, LIMIT_EXCEEDED,
                    "a product of polynomials of %ld and %ld terms is too large; use smaller ones",
                    a->zpoly->length, b->zpoly->length);
    size_t mark = work->reserved;
    double terms = fmin(pairs, box_size(a, b, ctx));
    bool ok = work_spend(work, 300 + pairs * pair_ns) &&
              work_reserve(work, 3 * terms * term_bytes(bits, ctx));
    if (ok && pairs * pair_ns > PART_NS)
        ok = multiply_in_parts(out->zpoly, a->zpoly, b->zpoly, pairs * pair_ns, ctx->zctx, work);
    else if (ok)
        fmpz_mpoly_mul_johnson(out->zpoly, a->zpoly, b->zpoly, ctx->zctx);
    if (ok)
        fmpq_mul(out->content, a->content, b->content);
    work_release_to(work, mark);
    return ok;
}

bool mpoly_reduce(fmpq_mpoly_t a, const fmpz_t p, const fmpq_mpoly_ctx_t ctx)
{
    if (fmpz_is_zero(p))
        return true;
    if (!rational_reduce(a->content, p))
        return false;
    for (slong i = 0; i < a->zpoly->length; i++) {
        fmpz *c = a->zpoly->coeffs + i;
        fmpz_mul(c, c, fmpq_numref(a->content));
        fmpz_mod(c, c, p);
    }
    fmpq_one(a->content);
    fmpq_mpoly_combine_like_terms(a, ctx); /* drops the zeros and restores the content */
    return true;
}
