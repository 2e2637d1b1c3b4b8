/* The order in which a pointwise_t is worked through. The file that includes this first defines
 * TILE_POINTS, TILE_ROWS, TILE_COLUMNS and
 *
 *   sum_tile(product, place, rows, columns, context)
 *
 * which makes so many rows and columns of the product at TILE_POINTS points, in registers. */
#ifndef KERNEL_TILES_H
#define KERNEL_TILES_H

static inline __attribute__((always_inline)) void sum_tiles(const pointwise_t *p, size_t rows,
                                                            size_t columns, size_t row,
                                                            size_t point, size_t points,
                                                            const void *context)
{
    size_t column = 0;
    for (; column + columns <= p->columns; column += columns) {
        for (size_t at = point; at < point + points; at += TILE_POINTS)
            sum_tile(p, tile_at(p, row, column, at), rows, columns, context);
    }
    for (; column < p->columns; column++) {
        for (size_t at = point; at < point + points; at += TILE_POINTS)
            sum_tile(p, tile_at(p, row, column, at), rows, 1, context);
    }
}

/* Large matrices go a few points at a time, so that their entries stay in the cache. */
static inline __attribute__((always_inline)) void sum_all_tiles(const pointwise_t *product,
                                                                const void *context)
{
    const pointwise_t p = *product;
    if (p.rows == 1 && p.columns == 1 && p.inner == 2) { /* the commonest, to be unrolled */
        const pointwise_t small = {p.out, p.a,         p.x,      1,        2,
                                   1,     p.x_columns, p.stride, p.points, p.adds};
        sum_tiles(&small, 1, 1, 0, 0, p.points, context);
        return;
    }
    const size_t step = p.rows * p.columns == 1 ? p.points : 16;
    for (size_t point = 0; point < p.points; point += step) {
        size_t row = 0;
        for (; row + TILE_ROWS <= p.rows; row += TILE_ROWS)
            sum_tiles(&p, TILE_ROWS, TILE_COLUMNS, row, point, step, context);
        for (; row < p.rows; row++)
            sum_tiles(&p, 1, TILE_COLUMNS, row, point, step, context);
    }
}

#endif
