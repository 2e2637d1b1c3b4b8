/* Triangles by rows, and so arrays by antidiagonals: T(n, k) follows from its neighbours, which are
 * 0 outside. An edge that does not follow the rule is a sequence with a recurrence of its own. */
#include <math.h>

#include "base/util.h"
#include "guess/numbers/brief.h"
#include "guess/numbers/kinds.h"

#define LEAST_ROWS 4
#define CHOICE_BITS 6
#define MOST_DEGREE 4

enum { FIRST_ROW, ROW_STEP, FREE_EDGES, FREE_ROWS }; /* of the shape */
enum { LEFT, RIGHT, EDGES };

/* How many rows up, and how many places to the left, each slot is. */
static const int8_t neighbours[][2] = {{0, 0}, {1, 1}, {1, 0},  {0, 1}, {2, 1}, {2, 0},
                                       {2, 2}, {1, 2}, {1, -1}, {0, 2}, {3, 1}, {3, 2}};
#define ONE COUNT_OF(neighbours)
#define SLOT(i) (1U << (i))
static const uint64_t choices[] = {0,
                                   SLOT(1),
                                   SLOT(2),
                                   SLOT(3),
                                   SLOT(1) | SLOT(2),
                                   SLOT(1) | SLOT(3),
                                   SLOT(2) | SLOT(3),
                                   SLOT(1) | SLOT(2) | SLOT(3),
                                   SLOT(1) | SLOT(2) | SLOT(4),
                                   SLOT(1) | SLOT(5),
                                   SLOT(2) | SLOT(5),
                                   SLOT(1) | SLOT(6),
                                   SLOT(3) | SLOT(9),
                                   SLOT(4),
                                   SLOT(5),
                                   SLOT(6),
                                   SLOT(9),
                                   SLOT(1) | SLOT(2) | SLOT(7),
                                   SLOT(1) | SLOT(2) | SLOT(8),
                                   SLOT(1) | SLOT(2) | SLOT(4) | SLOT(5) | SLOT(6),
                                   SLOT(1) | SLOT(2) | SLOT(4) | SLOT(5) | SLOT(6) | SLOT(10) |
                                       SLOT(11),
                                   SLOT(ONE) - 2};

typedef struct {
    stencil_t inner, edges[EDGES];
    double gain;
} triangle_t;

static int64_t row_length(int64_t row, const layout_t *layout)
{
    return layout->shape[FIRST_ROW] + row * layout->shape[ROW_STEP];
}

static int64_t row_start(int64_t row, const layout_t *layout)
{
    return row * layout->shape[FIRST_ROW] + row * (row - 1) / 2 * layout->shape[ROW_STEP];
}

static int64_t row_of(size_t index, const layout_t *layout)
{
    int64_t row = (int64_t)sqrt(2 * (double)index / (double)layout->shape[ROW_STEP]) + 1;
    while (row_start(row, layout) > (int64_t)index)
        row--;
    return row;
}

/* Which edge a term is on, of those that are free; or EDGES. */
static size_t edge_of(size_t index, const layout_t *layout)
{
    const int64_t row = row_of(index, layout), k = (int64_t)index - row_start(row, layout);
    if (k == 0 && layout->shape[FREE_EDGES] >> LEFT & 1)
        return LEFT;
    return k == row_length(row, layout) - 1 && layout->shape[FREE_EDGES] >> RIGHT & 1 ? RIGHT
                                                                                      : EDGES;
}

static bool locate(place_t *place, size_t index, const layout_t *layout)
{
    const int64_t row = row_of(index, layout);
    place->n = layout->first_index + row;
    place->k = (int64_t)index - row_start(row, layout);
    for (size_t slot = 0; slot < ONE; slot++) {
        const int64_t above = row - neighbours[slot][0], k = place->k - neighbours[slot][1];
        place->slots[slot] = above >= 0 && k >= 0 && k < row_length(above, layout)
                                 ? row_start(above, layout) + k
                                 : HOLDS_ZERO;
    }
    place->slots[ONE] = HOLDS_ONE;
    return row >= layout->shape[FREE_ROWS] && edge_of(index, layout) == EDGES;
}

static void name(const sum_t *sum, size_t slot, const layout_t *layout)
{
    (void)layout;
    if (slot == ONE)
        return;
    buffer_add_string(sum->out, "T(");
    sum_index(sum, 1, 'n', -neighbours[slot][0]);
    buffer_add_string(sum->out, ", ");
    sum_index(sum, 1, 'k', -neighbours[slot][1]);
    buffer_add_char(sum->out, ')');
}

static size_t edge_index(size_t edge, size_t row, const layout_t *layout)
{
    return (size_t)(row_start((int64_t)(row + edge), layout) - (int64_t)edge);
}

/* Its terms below `end`. */
static void take_edge(vec_t *out, size_t edge, const layout_t *layout, const vec_t *terms,
                      size_t end)
{
    for (size_t row = 0; edge_index(edge, row, layout) < end; row++)
        vec_append(out, terms, edge_index(edge, row, layout), 1);
}

static ruling_t apply(fmpq_t term, const void *rule, const vec_t *terms, size_t index)
{
    const triangle_t *t = rule;
    const size_t edge = edge_of(index, &t->inner.layout);
    if (edge == EDGES)
        return stencil_apply(term, &t->inner, terms, index);
    vec_t along = vec_empty(terms->field);
    take_edge(&along, edge, &t->inner.layout, terms, index);
    const ruling_t ruling = t->edges[edge].found
                                ? stencil_apply(term, &t->edges[edge], &along, along.length)
                                : RULING_SILENT;
    vec_clear(&along);
    return ruling;
}

typedef struct {
    triangle_t best;
    stencil_t edges[EDGES]; /* of the present shape */
    bool has_edges;
    inquiry_t *q;
} hunt_t;

static bool find_edges(hunt_t *h, const layout_t *layout)
{
    bool ok = true;
    for (size_t edge = 0; ok && !h->has_edges && edge < EDGES; edge++) {
        vec_t along = vec_empty(h->q->terms->field);
        sample_t sample;
        stencil_t *s = &h->edges[edge];
        take_edge(&along, edge, layout, h->q->terms, h->q->sample.length);
        ok = sample_derive(&sample, &h->q->sample, &along, layout->first_index) &&
             brief_find(s, &sample, edge == LEFT ? "L" : "R", false);
        s->found = ok && s->found && s->surplus >= 2;
        vec_clear(&along);
    }
    h->has_edges = true;
    return ok;
}

static bool fit_inner(stencil_t *s, layout_t layout, bool with_constant, const sample_t *sample)
{
    *s = (stencil_t){.layout = layout};
    stencil_offer_graded(s, layout.choice | SLOT(0) | (with_constant ? SLOT(ONE) : 0),
                         layout.choice ? MOST_DEGREE : 1, true);
    for (size_t degree = 2; !layout.choice && degree <= MOST_DEGREE + 2; degree++) {
        for (size_t k = 0; k <= degree; k++)
            stencil_offer(s, ONE, degree - k, k);
    }
    return stencil_fit(s, sample, FIT_COLUMNS + 16);
}

/* Whatever holds on the edges holds within them, so that is tried first. */
static bool try_slots(hunt_t *h, layout_t layout, bool with_constant)
{
    static const int64_t freedoms[][2] = {{3, 2}, {3, 1}, {1, 1}, {2, 1},
                                          {0, 1}, {0, 2}, {1, 2}, {2, 2}};
    for (size_t i = 0; i < COUNT_OF(freedoms); i++) {
        triangle_t t = {.gain = -CHOICE_BITS};
        layout.shape[FREE_EDGES] = freedoms[i][0];
        layout.shape[FREE_ROWS] = freedoms[i][1];
        if (!fit_inner(&t.inner, layout, with_constant, &h->q->sample))
            return false;
        if (!t.inner.found && i == 0)
            return true;
        if (!t.inner.found || t.inner.surplus == 0)
            continue;
        if (!find_edges(h, &layout))
            return false;
        t.gain += stencil_gain(&t.inner);
        for (size_t edge = 0; edge < EDGES; edge++) {
            t.edges[edge] = h->edges[edge];
            t.edges[edge].found &= freedoms[i][0] >> edge & 1;
            t.gain += t.edges[edge].found          ? fmin(stencil_gain(&t.edges[edge]), 0)
                      : freedoms[i][0] >> edge & 1 ? -CHOICE_BITS
                                                   : 0;
        }
        if (!h->best.inner.found || t.gain > h->best.gain)
            h->best = t;
    }
    return true;
}

static bool try_shape(hunt_t *h, int64_t first_row, int64_t step)
{
    layout_t layout = {locate, name, h->q->options.first_index, "T", {first_row, step}, 0};
    bool ok = true;
    h->has_edges = false;
    for (size_t i = 0; ok && i < 2 * COUNT_OF(choices) &&
                       row_start(LEAST_ROWS, &layout) <= (int64_t)h->q->sample.length;
         i++) {
        layout.choice = choices[i / 2];
        ok = (i == 0) || try_slots(h, layout, i % 2);
    }
    return ok;
}

static bool write_rule(buffer_t *out, const triangle_t *t, notation_t notation, work_t *work)
{
    const layout_t *layout = &t->inner.layout;
    const sum_t sum = {out, notation, 0};
    bool ok = stencil_write(out, &t->inner, notation, work);
    if (notation == NOTATION_EXPRESSION)
        return ok;
    sum_put(&sum, ", for n >= ", "\\text{, for }n \\geq ");
    sum_index(&sum, 0, 'n', layout->first_index + layout->shape[FREE_ROWS]);
    sum_put(&sum, " and 0 ", "\\text{ and }0 ");
    for (size_t edge = 0; edge < EDGES; edge++) {
        const bool is_free = layout->shape[FREE_EDGES] >> edge & 1;
        sum_put(&sum, is_free ? "< " : "<= ", is_free ? "< " : "\\leq ");
        buffer_add_string(out, edge == LEFT ? "k " : "");
    }
    sum_index(&sum, layout->shape[ROW_STEP], 'n', row_length(-layout->first_index, layout) - 1);
    for (size_t edge = 0; ok && edge < EDGES; edge++) {
        if (t->edges[edge].found) {
            buffer_printf(out, is_latex(&sum) ? "\\text{; on the %s edge, }" : "; on the %s edge, ",
                          edge == LEFT ? "left" : "right");
            ok = stencil_write(out, &t->edges[edge], notation, work);
        }
    }
    return ok;
}

static bool take(guess_t *guess, const triangle_t *t, inquiry_t *q)
{
    vec_t all = vec_empty(q->terms->field);
    bool ok = rule_run(&guess->found, &all, apply, t, q->terms, inquiry_next_count(q), q->work);
    guess_take_next(guess, &all, q);
    vec_clear(&all);
    guess->evidence = t->gain + sample_bits_from(&q->sample, q->sample.length);
    guess->surplus = t->inner.surplus + q->terms->length - q->sample.length;
    for (notation_t n = 0; ok && n <= NOTATION_EXPRESSION; n++)
        ok = write_rule(&guess->texts[n], t, n, q->work);
    return ok;
}

bool search_triangle(guess_t *guess, inquiry_t *q)
{
    hunt_t *h = mem_zeroed(1, sizeof *h);
    h->q = q;
    guess->reach.terms = q->sample.length;
    bool ok = labs(q->options.first_index) > INT32_MAX ||
              (q->options.row_step
                   ? try_shape(h, (int64_t)q->options.first_row, (int64_t)q->options.row_step)
                   : try_shape(h, 1, 1) && (h->best.inner.found || try_shape(h, 1, 2)));
    ok = ok && (!h->best.inner.found || take(guess, &h->best, q));
    free(h);
    return ok;
}
