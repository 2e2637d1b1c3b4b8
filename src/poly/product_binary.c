/* Products over GF(2), on whole words: by carry-less multiplication while they are short, and then
 * by the additive transform on half-words, whose products fit GF(2^64) unreduced. */
#include "base/util.h"
#include "poly/backend.h"

/* The product's window in words, and where its entries are summed. */
typedef struct {
    const shape_t *shape;
    size_t a_words, x_from, x_end;
    size_t from, count; /* starts a word early, for the carry */
    uint64_t *sums;
    size_t stride;
} window_t;

static size_t words_of(const vec_t *v, size_t most)
{
    return size_min(ceil_div(v->length, 64), most);
}

static window_t window_of(const shape_t *s)
{
    window_t w = {.shape = s,
                  .a_words = ceil_div(s->a_length, 64),
                  .x_from = s->x_from / 64,
                  .x_end = ceil_div(s->x_length, 64)};
    w.from = size_max(size_minus(s->of.from / 64, 1), w.x_from);
    w.count = ceil_div(s->of.from + s->of.count, 64) - w.from;
    w.stride = (w.count / CARRYLESS_PAD + 2) * CARRYLESS_PAD;
    return w;
}

/* Returns `more` words of scratch beyond the zeroed sums. */
static uint64_t *begin_sums(window_t *w, multiplier_t *m, size_t more)
{
    size_t words = w->shape->out_entries * w->stride;
    w->sums = multiplier_scratch(m, words + more);
    if (!w->sums)
        return NULL;
    words_zero(w->sums, words);
    return w->sums + words;
}

static bool sum_directly(window_t *w, multiplier_t *m, double ns)
{
    const shape_t *s = w->shape;
    uint64_t *padded = begin_sums(w, m, w->x_end - w->x_from + (size_t)2 * CARRYLESS_PAD);
    if (!padded)
        return false;
    words_zero(padded, CARRYLESS_PAD);
    padded += CARRYLESS_PAD;
    for (size_t i = 0; i < s->x_entries; i++) {
        size_t words = size_minus(words_of(&s->of.x[i], w->x_end), w->x_from);
        if (!work_spend(m->work, 50 + ns / (double)s->x_entries))
            return false;
        if (words == 0)
            continue;
        words_copy(padded, s->of.x[i].words + w->x_from, words);
        words_zero(padded + words, CARRYLESS_PAD);
        for (size_t out = i % s->of.columns; out < s->out_entries; out += s->of.columns) {
            const vec_t *a = &s->of.a[a_index(s, out, i / s->of.columns)];
            m->additive.kernel->carryless->mul_window(w->sums + out * w->stride,
                                                      w->from - w->x_from, w->count, a->words,
                                                      words_of(a, w->a_words), padded, words);
        }
    }
    return true;
}

/* Transforms the words from .. end-1 of v. */
static void transform(uint64_t *x, size_t size, const vec_t *v, size_t from, size_t end,
                      const multiplier_t *m)
{
    size_t words = size_minus(words_of(v, end), from);
    if (words == 0) {
        words_zero(x, size);
        return;
    }
    for (size_t i = 0; i < words; i++) {
        x[2 * i] = v->words[from + i] & UINT32_MAX;
        x[2 * i + 1] = v->words[from + i] >> 32;
    }
    additive_forward(&m->additive, x, size, 2 * words);
}

/* Adds the part of a product, whose first word is word `first` of the whole, that is in view. */
static void add_halves(const window_t *w, size_t entry, const uint64_t *x, size_t size,
                       size_t first)
{
    uint64_t *sum = w->sums + entry * w->stride;
    size_t end = size_min(size / 2, size_minus(w->from + w->count, first));
    for (size_t i = size_minus(w->from, first); i < end; i++)
        sum[first + i - w->from] ^= x[2 * i] ^ x[2 * i + 1] << 32 ^ (i ? x[2 * i - 1] >> 32 : 0);
}

static double transform_ns(size_t size, const carryless_kernel_t *kernel)
{
    return 40 + (double)size * bit_length(size) * (0.1 + 0.0005 * kernel->product_ps);
}

/* The kept transforms, if they are of x as one block of that size; else NULL. */
static const transforms_t *usable_transforms(const window_t *w, size_t size)
{
    const transforms_t *kept = w->shape->of.kept_x;
    return kept && kept->size >= size && w->shape->of.from == 0 && w->a_words + w->x_end <= size / 2
               ? kept
               : NULL;
}

static double sums_ns(const shape_t *s, size_t size, const carryless_kernel_t *kernel)
{
    return (double)(s->out_entries * s->of.inner) * (double)size * 0.0007 * kernel->product_ps;
}

static double transforms_ns(const window_t *w, size_t size, const carryless_kernel_t *kernel)
{
    const shape_t *s = w->shape;
    double blocks = (double)ceil_div(w->x_end - w->x_from, size / 2 - w->a_words);
    const size_t fresh = usable_transforms(w, size) ? 0 : s->x_entries;
    double transforms = (double)s->a_entries + blocks * (double)(fresh + s->out_entries);
    return transforms * transform_ns(size, kernel) + blocks * sums_ns(s, size, kernel);
}

static size_t best_size(const window_t *w, const carryless_kernel_t *kernel)
{
    size_t size = size_max((size_t)2 << bit_length(w->a_words), 16), best = size;
    while (size / 2 < w->a_words + w->x_end - w->x_from) {
        size *= 2;
        if (transforms_ns(w, size, kernel) < transforms_ns(w, best, kernel))
            best = size;
    }
    return best;
}

/* One block of x, from its word `first`. */
typedef struct {
    const window_t *window;
    const multiplier_t *multiplier;
    size_t size, first, end;
    pointwise_t product;
    uint64_t *inputs; /* the arrays of x, and then those of `a` */
    uint64_t *kept_a;
    const transforms_t *kept_x;
} round_t;

static void transform_entry(const void *context, size_t i, size_t worker)
{
    (void)worker;
    const round_t *r = context;
    const shape_t *s = r->window->shape;
    uint64_t *x = r->inputs + i * r->product.stride;
    if (i < s->x_entries && r->kept_x)
        words_copy(x, r->kept_x->words + i * r->kept_x->size, r->size);
    else if (i < s->x_entries)
        transform(x, r->size, &s->of.x[i], r->first, r->end, r->multiplier);
    else
        transform(x, r->size, &s->of.a[i - s->x_entries], 0, r->window->a_words, r->multiplier);
    if (i >= s->x_entries && r->kept_a)
        words_copy(r->kept_a + (i - s->x_entries) * r->size, x, r->size);
}

static void sum_patch(const void *context, size_t i, size_t worker)
{
    (void)worker;
    const round_t *r = context;
    pointwise_t p = pointwise_patch(r->product, i);
    r->multiplier->additive.kernel->carryless->pointwise(&p);
}

static void finish_entry(const void *context, size_t i, size_t worker)
{
    (void)worker;
    const round_t *r = context;
    const pointwise_t p = pointwise_entry(r->product, i);
    if (sums_by_entry(r->window->shape))
        r->multiplier->additive.kernel->carryless->pointwise(&p);
    additive_backward(&r->multiplier->additive, p.out, r->size);
    add_halves(r->window, i, p.out, r->size, r->first);
}

static bool sum_by_transforms(window_t *w, multiplier_t *m, size_t size)
{
    const shape_t *s = w->shape;
    const carryless_kernel_t *kernel = m->additive.kernel->carryless;
    const size_t stride = size + CARRYLESS_PAD, inputs = s->x_entries + s->a_entries;
    uint64_t *x = begin_sums(w, m, (inputs + s->out_entries) * stride);
    if (!x || !work_reserve(m->work, 4 * (double)size))
        return false;
    additive_prepare(&m->additive, size);
    round_t r = {w,
                 m,
                 size,
                 .first = w->x_from,
                 .inputs = x,
                 .kept_a = keep_transforms(s, size, 0, size),
                 .kept_x = usable_transforms(w, size),
                 .product = {.out = x + inputs * stride,
                             .a = x + s->x_entries * stride,
                             .x = x,
                             .rows = s->of.rows,
                             .inner = s->of.inner,
                             .columns = s->of.columns,
                             .x_columns = s->of.columns,
                             .stride = stride,
                             .points = size}};
    const double each_ns = transform_ns(size, kernel);
    bool ok = true;
    for (size_t fresh = inputs; ok && r.first < w->x_end; r.first = r.end, fresh = s->x_entries) {
        r.end = size_min(r.first + size / 2 - w->a_words, w->x_end);
        ok = crew_run(&m->crew, fresh, transform_entry, &r, (double)fresh * each_ns, m->work) &&
             (sums_by_entry(s) || crew_run(&m->crew, pointwise_patches(&r.product), sum_patch, &r,
                                           sums_ns(s, size, kernel), m->work)) &&
             crew_run(&m->crew, s->out_entries, finish_entry, &r, (double)s->out_entries * each_ns,
                      m->work);
    }
    return ok;
}

bool product_binary(multiplier_t *m, const shape_t *s)
{
    const carryless_kernel_t *kernel = m->additive.kernel->carryless;
    window_t w = window_of(s);
    size_t size = best_size(&w, kernel);
    size_t span = size_max(size_min(w.count, w.x_end - w.x_from), CARRYLESS_PAD);
    double direct_ns = (double)(s->out_entries * s->of.inner) *
                       (5 + (double)w.a_words * (double)span * 0.001 * kernel->product_ps);
    double fast_ns = transforms_ns(&w, size, kernel);
    if (!(direct_ns <= fast_ns ? sum_directly(&w, m, direct_ns) : sum_by_transforms(&w, m, size)))
        return false;
    zero_outputs(s);
    for (size_t i = 0; i < s->out_entries; i++)
        bits_xor(s->of.out[i].words, 0, w.sums + i * w.stride, s->of.from - 64 * w.from,
                 s->of.count);
    return true;
}
