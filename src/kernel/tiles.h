/* The order in which a pointwise_t is worked through. It is all inlined, so each kernel gets loops
 * of its own. */
#ifndef KERNEL_TILES_H
#define KERNEL_TILES_H

#include "kernel/kernel.h"

typedef struct {
    /* Makes so many rows and columns of the product at `points` points, in registers. */
    void (*sum)(const pointwise_t *p, tile_t tile, size_t rows, size_t columns,
                const void *context);
    size_t points, rows, columns;
    const void *context;
} tiling_t;

static inline __attribute__((always_inline)) void sum_tiles(const pointwise_t *p, tiling_t t,
                                                            size_t row, size_t point, size_t points)
{
    size_t column = 0;
    for (; column + t.columns <= p->columns; column += t.columns) {
        for (size_t at = point; at < point + points; at += t.points)
            t.sum(p, tile_at(p, row, column, at), t.rows, t.columns, t.context);
    }
    for (; column < p->columns; column++) {
        for (size_t at = point; at < point + points; at += t.points)
            t.sum(p, tile_at(p, row, column, at), t.rows, 1, t.context);
    }
}

/* Large matrices go a few points at a time, so that their entries stay in the cache. */
static inline __attribute__((always_inline)) void sum_all_tiles(const pointwise_t *product,
                                                                tiling_t t)
{
    const pointwise_t p = *product;
    if (p.rows == 1 && p.columns == 1 && p.inner == 2) { /* the commonest, to be unrolled */
        const pointwise_t small = {p.out, p.a,         p.x,      1,        2,
                                   1,     p.x_columns, p.stride, p.points, p.adds};
        sum_tiles(&small, (tiling_t){t.sum, t.points, 1, 1, t.context}, 0, 0, p.points);
        return;
    }
    const size_t step = p.rows * p.columns == 1 ? p.points : 16;
    for (size_t point = 0; point < p.points; point += step) {
        size_t row = 0;
        for (; row + t.rows <= p.rows; row += t.rows)
            sum_tiles(&p, t, row, point, step);
        for (; row < p.rows; row++)
            sum_tiles(&p, (tiling_t){t.sum, t.points, 1, t.columns, t.context}, row, point, step);
    }
}

#endif
