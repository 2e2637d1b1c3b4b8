/* Products in a prime field, by cyclic convolutions. Each entry is transformed once, and the sums
 * of the matrix product are taken in the transform domain.
 *
 * A window needs less than the full product, since what wraps around may land outside it. A long
 * window is cut into blocks and a long `a` into pieces, so the transform can always be sized to the
 * shorter side. That also leaves no cliff past a power of two or the prime's own roots of unity. */
#include <math.h>

#include "base/parallel.h"
#include "base/util.h"
#include "poly/backend.h"
#include "poly/crt.h"

/* From this size a round of transforms takes milliseconds, and repays starting a second thread. */
#define SHARED_SIZE 65536

typedef struct {
    size_t size;   /* of the transform */
    size_t piece;  /* coefficients of `a` taken at once */
    size_t block;  /* outputs made at once */
    size_t lead;   /* coefficients of x loaded before a block's first */
    size_t primes; /* 0 for the field's own */
    double ns;
} plan_t;

/* The whole window modulo one prime, and the round that it has come to: one piece's share of the
 * outputs first .. first+count-1. */
typedef struct {
    const shape_t *shape;
    plan_t plan;
    const channel_t *channel;
    uint64_t *a[PRODUCT_MAX_ENTRIES], *x[PRODUCT_MAX_ENTRIES], *sum[PRODUCT_MAX_ENTRIES];
    uint64_t *residues; /* entry i goes to residues + i * stride */
    size_t stride;
    size_t first, count, piece_from;
    bool last_piece;
} pass_t;

/* Fitted to the vector kernels; only the ratios matter. */
static double plan_ns(const plan_t *plan, const shape_t *s, const field_t *field)
{
    double size = (double)plan->size, limbs = (double)field->limbs;
    double pieces = (double)ceil_div(s->a_length, plan->piece);
    double blocks = (double)ceil_div(s->of.count, plan->block);
    double transforms = (double)s->a_entries * (pieces > 1 ? pieces * blocks : 1) +
                        ((double)s->x_entries * pieces + (double)s->out_entries) * blocks;
    double transform = 80 + size * (0.1 * bit_length(plan->size) + 0.5 * limbs);
    double combine = (double)s->of.count * (double)s->out_entries * limbs * (double)plan->primes;
    return (double)size_max(plan->primes, 1) * transforms * transform + combine;
}

static plan_t cut_for_size(size_t size, const shape_t *s)
{
    size_t lead = s->of.from - s->x_from, count = s->of.count;
    size_t wrapped = s->a_length + (s->x_length - s->x_from) - 1 - lead;
    if (size >= size_max(size_max(lead + count, wrapped), s->a_length))
        return (plan_t){.size = size, .piece = s->a_length, .block = count, .lead = lead};
    size_t piece = s->a_length;
    if (piece > size / 4 * 3)
        piece = size + 1 - size_min(count, count > size / 4 * 3 ? size / 2 : size);
    return (plan_t){.size = size, .piece = piece, .block = size + 1 - piece, .lead = piece - 1};
}

static plan_t best_plan(const multiplier_t *m, const shape_t *s)
{
    size_t products = s->of.inner * size_min(s->a_length, s->x_length);
    size_t primes = size_max(crt_primes_needed(m->field, products), m->crt->count);
    size_t own_size = crt_own_size(m->field), least = size_min(s->a_length, s->of.count) / 8;
    plan_t best = {.ns = INFINITY};
    for (size_t size = NTT_TAIL; size <= CRT_MAX_SIZE; size *= 2) {
        if (size < least && size < CRT_MAX_SIZE)
            continue;
        plan_t plan = cut_for_size(size, s);
        plan.primes = size <= own_size ? 0 : primes;
        plan.ns = plan_ns(&plan, s, m->field);
        if (plan.ns < best.ns)
            best = plan;
        if (plan.piece == s->a_length && plan.block >= s->of.count)
            break;
    }
    return best;
}

/* Transforms the coefficients end-length .. end-1 of v; those outside it are zero. */
static void transform(uint64_t *x, const vec_t *v, size_t end, size_t length, const pass_t *pass)
{
    size_t before = size_minus(length, end), start = size_minus(end, length);
    size_t present = size_minus(size_min(end, v->length), start);
    words_zero(x, before);
    if (present > 0)
        crt_load(x + before, vec_at(v, start), present, pass->channel, v->field);
    words_zero(x + before + present, pass->plan.size - before - present);
    ntt_forward(&pass->channel->ntt, x, pass->plan.size);
}

/* The entries of x, and then those of `a`. */
static void transform_entry(const void *context, size_t i)
{
    const pass_t *pass = context;
    const shape_t *s = pass->shape;
    if (i < s->x_entries) {
        size_t end = s->of.from + pass->first + pass->count - pass->piece_from;
        transform(pass->x[i], &s->of.x[i], end, pass->plan.lead + pass->count, pass);
        return;
    }
    i -= s->x_entries;
    size_t piece = size_min(pass->plan.piece, s->a_length - pass->piece_from);
    transform(pass->a[i], &s->of.a[i], pass->piece_from + piece, piece, pass);
}

static void sum_entry(const void *context, size_t i)
{
    const pass_t *pass = context;
    const shape_t *s = pass->shape;
    const ntt_t *ntt = &pass->channel->ntt;
    size_t size = pass->plan.size;
    if (pass->piece_from == 0)
        words_zero(pass->sum[i], size);
    for (size_t t = 0; t < s->of.inner; t++)
        ntt->kernel->pointwise(pass->sum[i], pass->a[a_index(s, i, t)], pass->x[x_index(s, i, t)],
                               size, &ntt->twiddles.modulus);
    if (pass->last_piece)
        ntt_backward(ntt, pass->residues + i * pass->stride + pass->first, pass->plan.lead,
                     pass->count, pass->channel->scale, pass->sum[i], size);
}

static void run_pass(pass_t *pass, bool shared)
{
    const shape_t *s = pass->shape;
    const plan_t *plan = &pass->plan;
    for (pass->first = 0; pass->first < s->of.count; pass->first += plan->block) {
        pass->count = size_min(plan->block, s->of.count - pass->first);
        size_t reach = size_min(s->a_length, s->of.from + pass->first + pass->count);
        bool a_is_ready = pass->first > 0 && plan->piece >= s->a_length;
        for (pass->piece_from = 0; pass->piece_from < reach; pass->piece_from += plan->piece) {
            pass->last_piece = pass->piece_from + plan->piece >= reach;
            parallel_for(s->x_entries + (a_is_ready ? 0 : s->a_entries), transform_entry, pass,
                         shared);
            parallel_for(s->out_entries, sum_entry, pass, shared);
        }
    }
}

static uint64_t *place_arrays(uint64_t **arrays, size_t count, uint64_t *at, size_t size)
{
    for (size_t i = 0; i < count; i++, at += size + NTT_PAD)
        arrays[i] = at;
    return at;
}

static bool run_plan(multiplier_t *m, const shape_t *s, plan_t plan)
{
    size_t passes = size_max(plan.primes, 1), stride = s->of.count + NTT_PAD;
    size_t pass_words = s->out_entries * stride;
    size_t arrays = s->a_entries + s->x_entries + s->out_entries;
    uint64_t *at = multiplier_scratch(m, arrays * (plan.size + NTT_PAD) + passes * pass_words);
    if (!at || !work_reserve(m->work, 8.0 * (double)passes * (double)plan.size))
        return false;
    pass_t pass = {.shape = s, .plan = plan, .stride = stride};
    at = place_arrays(pass.a, s->a_entries, at, plan.size);
    at = place_arrays(pass.x, s->x_entries, at, plan.size);
    uint64_t *residues = place_arrays(pass.sum, s->out_entries, at, plan.size);

    crt_extend(m->crt, plan.primes);
    for (size_t i = 0; i < passes; i++) {
        if (!work_spend(m->work, plan.ns / (double)passes))
            return false;
        channel_t *channel = plan.primes ? &m->crt->channels[i] : &m->crt->own;
        ntt_prepare(&channel->ntt, plan.size);
        pass.channel = channel;
        pass.residues = residues + i * pass_words;
        run_pass(&pass, plan.size >= SHARED_SIZE && work_is_alone(m->work));
    }
    for (size_t i = 0; i < s->out_entries; i++) {
        if (plan.primes)
            crt_combine(s->of.out[i].words, s->of.count, residues + i * stride, pass_words, m->crt);
        else
            words_copy(s->of.out[i].words, residues + i * stride, s->of.count);
    }
    return true;
}

bool product_prime(multiplier_t *m, const shape_t *s)
{
    if (!m->crt)
        m->crt = crt_open(m->field);
    plan_t plan = best_plan(m, s);
    return schoolbook_ns(m->field, s) < plan.ns ? product_schoolbook(m, s) : run_plan(m, s, plan);
}
