#include "poly/product.h"

#include "base/util.h"
#include "poly/backend.h"

static backend_fn *const backends[] = {
    [FIELD_RATIONAL] = product_rational,
    [FIELD_BINARY] = product_binary,
    [FIELD_WORD] = product_prime,
    [FIELD_LARGE] = product_prime,
    [FIELD_BINARY_EXTENSION] = product_binary_extension,
    [FIELD_WIDE_BINARY] = product_binary_extension,
    [FIELD_EXTENSION] = product_extension,
};

/* A tile transforms again what it has in common with others. So few entries are better shared out
 * one by one, as the backends do. */
#define LEAST_TILE_SIDE 4
/* Fetching a shorter entry from another core's cache takes longer than transforming it. */
#define LEAST_SHARED_WORDS 128
/* Of the other threads' scratch, which is not counted while they rest. */
#define MOST_TILED_BYTES (16 * MIB)

typedef struct {
    multiplier_t *multiplier;
    product_t whole;
    size_t across, down;
} tiling_t;

/* Its entries are copies, which share their coefficients with the originals. */
static bool multiply_tile(const void *context, size_t i, size_t worker, work_t *work)
{
    const tiling_t *t = context;
    const product_t *p = &t->whole;
    const size_t top = i / t->across * p->rows / t->down,
                 left = i % t->across * p->columns / t->across;
    const size_t rows = (i / t->across + 1) * p->rows / t->down - top,
                 columns = (i % t->across + 1) * p->columns / t->across - left;
    vec_t *out = mem_resize(NULL, (rows + p->inner) * columns, sizeof *out),
          *x = out + rows * columns;
    for (size_t r = 0; r < rows; r++)
        memcpy(out + r * columns, p->out + (top + r) * p->columns + left, columns * sizeof *out);
    for (size_t r = 0; r < p->inner; r++)
        memcpy(x + r * columns, p->x + r * p->columns + left, columns * sizeof *x);
    multiplier_t *m = multiplier_of_worker(t->multiplier, worker, work);
    const bool ok = product_with(backends[m->field->kind], m,
                                 (product_t){out, p->a + top * p->inner, x, rows, p->inner, columns,
                                             p->from, .count = p->count});
    for (size_t r = 0; r < rows; r++)
        memcpy(p->out + (top + r) * p->columns + left, out + r * columns, columns * sizeof *out);
    free(out);
    return ok;
}

static tiling_t tile_for(size_t workers, multiplier_t *m, product_t p)
{
    tiling_t t = {m, p, 1, 1};
    for (bool grew = true; grew;) {
        const bool lower =
            (t.down + 1) * t.across <= workers && p.rows / (t.down + 1) >= LEAST_TILE_SIDE;
        const bool narrower =
            t.down * (t.across + 1) <= workers && p.columns / (t.across + 1) >= LEAST_TILE_SIDE;
        grew = lower || narrower;
        *(lower && (!narrower || p.rows * t.across >= p.columns * t.down) ? &t.down : &t.across) +=
            grew;
    }
    return t;
}

static double scratch_bytes(const tiling_t *t, double words)
{
    const size_t rows = t->whole.rows / t->down, columns = t->whole.columns / t->across;
    const size_t entries = (rows + columns) * t->whole.inner + rows * columns;
    return 16 * (words + 16) * (double)(entries * (t->across * t->down - 1));
}

static bool multiply_alone(multiplier_t *m, product_t product)
{
    const size_t threads = m->work->threads;
    m->work->threads = 1;
    const bool ok = product_with(backends[m->field->kind], m, product);
    m->work->threads = threads;
    return ok;
}

/* Tiles take more memory, so what fails for want of that is tried again whole. */
static bool multiply_many_entries(multiplier_t *m, product_t p)
{
    const double words = product_entry_words(p),
                 entries = (double)((p.rows + p.inner) * (p.columns + p.inner));
    if (words < LEAST_SHARED_WORDS && m->field->kind == FIELD_WORD)
        return multiply_alone(m, p);
    const tiling_t t = tile_for(crew_size(&m->crew, entries * (40 + words), m->work), m, p);
    const size_t tiles = t.across * t.down;
    if (tiles > 1 && scratch_bytes(&t, words) <= MOST_TILED_BYTES) {
        multiplier_expect_workers(m);
        if (crew_run_jobs(&m->crew, tiles, tiles, multiply_tile, &t, m->work))
            return true;
        multiplier_forget_workers(m);
        if (m->work->problem.code != OVERLOADED && m->work->problem.code != LIMIT_EXCEEDED)
            return false;
    }
    return product_with(backends[m->field->kind], m, p);
}

bool product_compute(multiplier_t *m, product_t product)
{
    const bool is_many = size_max(product.rows, product.columns) >= 2 * (size_t)LEAST_TILE_SIDE;
    return is_many && !field_computes_by_flint(m->field)
               ? multiply_many_entries(m, product)
               : product_with(backends[m->field->kind], m, product);
}

/* The copies share their coefficients with the originals. */
static void transpose(vec_t *to, const vec_t *from, size_t rows, size_t columns)
{
    for (size_t i = 0; i < rows * columns; i++)
        to[i % columns * rows + i / columns] = from[i];
}

bool product_compute_left(multiplier_t *m, product_t p)
{
    vec_t *out = mem_resize(NULL, p.rows * p.columns + (p.rows + p.columns) * p.inner, sizeof *out);
    vec_t *a = out + p.rows * p.columns, *x = a + p.columns * p.inner;
    transpose(out, p.out, p.rows, p.columns);
    transpose(a, p.x, p.inner, p.columns);
    transpose(x, p.a, p.rows, p.inner);
    bool ok = product_compute(m, (product_t){.out = out,
                                             .a = a,
                                             .x = x,
                                             .rows = p.columns,
                                             .inner = p.inner,
                                             .columns = p.rows,
                                             .from = p.from,
                                             .count = p.count});
    transpose(p.out, out, p.columns, p.rows);
    free(out);
    return ok;
}

bool matrix_announce(multiplier_t *m, size_t entries, size_t length)
{
    const double bytes =
        96 * (double)entries + field_vector_bytes(m->field, (double)entries * (double)length);
    return work_spend(m->work, bytes / 4) && work_reserve(m->work, bytes);
}
