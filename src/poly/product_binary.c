/* Products over GF(2), on whole words: by carry-less multiplication while they are short, and then
 * by the additive transform on half-words, whose products fit GF(2^64) unreduced.
 * GF(2^k) comes here too, each coefficient in a slot wide enough for a product. */
#include <math.h>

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

static bool sum_directly(window_t *w, multiplier_t *m)
{
    const shape_t *s = w->shape;
    uint64_t *padded = begin_sums(w, m, w->x_end - w->x_from + (size_t)2 * CARRYLESS_PAD);
    if (!padded)
        return false;
    words_zero(padded, CARRYLESS_PAD);
    padded += CARRYLESS_PAD;
    for (size_t i = 0; i < s->x_entries; i++) {
        size_t words = size_minus(words_of(&s->of.x[i], w->x_end), w->x_from);
        if (words == 0)
            continue;
        words_copy(padded, s->of.x[i].words + w->x_from, words);
        words_zero(padded + words, CARRYLESS_PAD);
        for (size_t out = i % s->of.columns; out < s->out_entries; out += s->of.columns) {
            const vec_t *a = &s->of.a[a_index(s, out, i / s->of.columns)];
            m->additive.kernel->mul_window(w->sums + out * w->stride, w->from - w->x_from, w->count,
                                           a->words, words_of(a, w->a_words), padded, words);
        }
    }
    return true;
}

/* Transforms the words from .. end-1 of v. */
static void transform(uint64_t *x, size_t size, const vec_t *v, size_t from, size_t end,
                      const multiplier_t *m)
{
    size_t words = size_minus(words_of(v, end), from);
    for (size_t i = 0; i < words; i++) {
        x[2 * i] = v->words[from + i] & UINT32_MAX;
        x[2 * i + 1] = v->words[from + i] >> 32;
    }
    words_zero(x + 2 * words, size - 2 * words);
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

static double transforms_ns(const window_t *w, size_t size, const carryless_kernel_t *kernel)
{
    const shape_t *s = w->shape;
    double blocks = (double)ceil_div(w->x_end - w->x_from, size / 2 - w->a_words);
    double transforms = (double)s->a_entries + blocks * (double)(s->x_entries + s->out_entries);
    return transforms * (double)size * bit_length(size) * (0.2 + 0.0005 * kernel->product_ps);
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

static bool sum_by_transforms(window_t *w, multiplier_t *m, size_t size)
{
    const shape_t *s = w->shape;
    uint64_t *a = begin_sums(w, m, (s->a_entries + s->x_entries + 1) * size);
    if (!a || !work_reserve(m->work, 4 * (double)size))
        return false;
    uint64_t *x = a + s->a_entries * size, *sum = x + s->x_entries * size;
    additive_prepare(&m->additive, size);
    for (size_t i = 0; i < s->a_entries; i++)
        transform(a + i * size, size, &s->of.a[i], 0, w->a_words, m);
    for (size_t first = w->x_from, block = size / 2 - w->a_words; first < w->x_end;
         first += block) {
        for (size_t i = 0; i < s->x_entries; i++)
            transform(x + i * size, size, &s->of.x[i], first, size_min(first + block, w->x_end), m);
        for (size_t i = 0; i < s->out_entries; i++) {
            words_zero(sum, size);
            for (size_t t = 0; t < s->of.inner; t++)
                m->additive.kernel->pointwise(sum, a + a_index(s, i, t) * size,
                                              x + x_index(s, i, t) * size, size);
            additive_backward(&m->additive, sum, size);
            add_halves(w, i, sum, size, first);
        }
    }
    return true;
}

bool product_binary(multiplier_t *m, const shape_t *s)
{
    const carryless_kernel_t *kernel = m->additive.kernel;
    window_t w = window_of(s);
    size_t size = best_size(&w, kernel);
    size_t span = size_max(size_min(w.count, w.x_end - w.x_from), CARRYLESS_PAD);
    double direct_ns = (double)(s->out_entries * s->of.inner) * (double)w.a_words * (double)span *
                       0.001 * kernel->product_ps;
    double fast_ns = transforms_ns(&w, size, kernel);
    if (!work_spend(m->work, 200 + fmin(direct_ns, fast_ns)) ||
        !(direct_ns <= fast_ns ? sum_directly(&w, m) : sum_by_transforms(&w, m, size)))
        return false;
    for (size_t i = 0; i < s->out_entries; i++)
        bits_xor(s->of.out[i].words, 0, w.sums + i * w.stride, s->of.from - 64 * w.from,
                 s->of.count);
    return true;
}

static void pack(vec_t *bits, const vec_t *v, size_t from, size_t end, size_t slot)
{
    size_t count = size_minus(size_min(v->length, end), from);
    vec_resize(bits, count * slot);
    for (size_t i = 0; i < count; i++)
        bits->words[i * slot / 64] |= v->words[from + i] << i * slot % 64;
}

static void unpack(vec_t *v, vec_t *bits, size_t slot)
{
    const uint64_t one = 1, mask = UINT64_MAX >> (64 - slot);
    uint64_t unreduced[256];
    vec_resize(bits, v->length * slot);
    for (size_t first = 0; first < v->length; first += COUNT_OF(unreduced)) {
        size_t count = size_min(COUNT_OF(unreduced), v->length - first);
        for (size_t i = 0, at = first * slot; i < count; i++, at += slot)
            unreduced[i] = bits->words[at / 64] >> at % 64 & mask;
        v->field->arithmetic->addmul(v->words + first, unreduced, count, &one, v->field);
    }
}

bool product_binary_extension(multiplier_t *m, const shape_t *s)
{
    size_t slot = (size_t)1 << bit_length(2 * m->field->degree - 2);
    size_t inputs = s->a_entries * s->a_length + s->x_entries * (s->x_length - s->x_from);
    if (!work_reserve(m->work, (double)inputs * (double)slot / 8) ||
        !work_spend(m->work, (double)inputs + 2 * (double)(s->out_entries * s->of.count)))
        return false;
    vec_t bits[3 * PRODUCT_MAX_ENTRIES];
    vecs_init(bits, COUNT_OF(bits), &field_of_bits);
    vec_t *out = bits, *a = out + PRODUCT_MAX_ENTRIES, *x = a + PRODUCT_MAX_ENTRIES;
    for (size_t i = 0; i < s->a_entries; i++)
        pack(&a[i], &s->of.a[i], 0, s->a_length, slot);
    for (size_t i = 0; i < s->x_entries; i++)
        pack(&x[i], &s->of.x[i], s->x_from, s->x_length, slot);
    bool ok = product_with(product_binary, m,
                           (product_t){.out = out,
                                       .a = a,
                                       .x = x,
                                       .rows = s->of.rows,
                                       .inner = s->of.inner,
                                       .columns = s->of.columns,
                                       .from = (s->of.from - s->x_from) * slot,
                                       .count = s->of.count * slot});
    for (size_t i = 0; ok && i < s->out_entries; i++)
        unpack(&s->of.out[i], &out[i], slot);
    vecs_clear(bits, COUNT_OF(bits));
    return ok;
}
