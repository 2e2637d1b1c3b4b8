/* Products in a prime field, by cyclic convolutions. Each entry is transformed once, and the sums
 * of the matrix product are taken in the transform domain.
 *
 * A window needs less than the full product, since what wraps around may land outside it. A long
 * window is cut into blocks and a long `a` into pieces, so the transform can always be sized to the
 * shorter side. That also leaves no cliff past a power of two or the prime's own roots of unity. */
#include <math.h>

#include "base/util.h"
#include "poly/backend.h"
#include "poly/crt.h"

typedef struct {
    size_t size;   /* of the transform */
    size_t piece;  /* coefficients of `a` taken at once */
    size_t block;  /* outputs made at once */
    size_t lead;   /* coefficients of x loaded before a block's first */
    size_t primes; /* 0 for the field's own */
    double ns;
} plan_t;

typedef struct {
    const shape_t *shape;
    plan_t plan;
    const channel_t *channel;
    uint64_t *a[PRODUCT_MAX_ENTRIES], *x[PRODUCT_MAX_ENTRIES], *sum[PRODUCT_MAX_ENTRIES];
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

/* Adds one piece's share of the outputs `first` .. first+count-1 to the sums. */
static void add_piece(const pass_t *pass, size_t piece_from, size_t first, size_t count)
{
    const shape_t *s = pass->shape;
    const plan_t *plan = &pass->plan;
    const ntt_t *ntt = &pass->channel->ntt;
    bool a_is_ready = first > 0 && plan->piece >= s->a_length;
    size_t piece = size_min(plan->piece, s->a_length - piece_from);
    for (size_t i = 0; !a_is_ready && i < s->a_entries; i++)
        transform(pass->a[i], &s->of.a[i], piece_from + piece, piece, pass);
    size_t x_end = s->of.from + first + count - piece_from;
    for (size_t i = 0; i < s->x_entries; i++)
        transform(pass->x[i], &s->of.x[i], x_end, plan->lead + count, pass);
    for (size_t i = 0; i < s->out_entries; i++) {
        for (size_t t = 0; t < s->of.inner; t++)
            ntt->kernel->pointwise(pass->sum[i], pass->a[a_index(s, i, t)],
                                   pass->x[x_index(s, i, t)], plan->size, &ntt->twiddles.modulus);
    }
}

/* The whole window modulo one prime; entry i goes to residues + i * stride. */
static void run_pass(uint64_t *residues, size_t stride, const pass_t *pass)
{
    const shape_t *s = pass->shape;
    const plan_t *plan = &pass->plan;
    for (size_t first = 0; first < s->of.count; first += plan->block) {
        size_t count = size_min(plan->block, s->of.count - first);
        size_t reach = size_min(s->a_length, s->of.from + first + count);
        for (size_t i = 0; i < s->out_entries; i++)
            words_zero(pass->sum[i], plan->size);
        for (size_t piece_from = 0; piece_from < reach; piece_from += plan->piece)
            add_piece(pass, piece_from, first, count);
        for (size_t i = 0; i < s->out_entries; i++)
            ntt_backward(&pass->channel->ntt, residues + i * stride + first, plan->lead, count,
                         pass->channel->scale, pass->sum[i], plan->size);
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
    pass_t pass = {.shape = s, .plan = plan};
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
        run_pass(residues + i * pass_words, stride, &pass);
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
