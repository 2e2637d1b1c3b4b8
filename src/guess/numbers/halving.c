/* Divide and conquer: for each r below k, a rule for a(kn + r) from terms near a(n). */
#include <math.h>

#include "base/util.h"
#include "guess/numbers/kinds.h"
#include "guess/numbers/stencil.h"

#define MOST_CLASSES 9
#define LEAST_TERMS 8
#define CHOICE_BITS 3 /* for each class */

enum { MODULUS, BASE, RESIDUE, START }; /* of the shape: the modulus is the base or its square */
/* The slots. MIDDLE and those after it are a(base n), a(base n + 1), ... */
enum {
    SELF,
    NEAR,
    ABOVE,
    BELOW,
    FAR_ABOVE,
    MIDDLE,
    PREVIOUS = MIDDLE + 3,
    SECOND_PREVIOUS,
    SIGN,
    ONE
};

typedef struct {
    size_t count;
    stencil_t classes[MOST_CLASSES];
    double gain;
} halving_t;

/* A slot holds a(factor n + offset). */
static void index_of(int64_t *factor, int64_t *offset, size_t slot, const layout_t *layout)
{
    static const int64_t offsets[] = {[NEAR] = 0, [ABOVE] = 1, [BELOW] = -1, [FAR_ABOVE] = 2};
    const bool in_place = slot == SELF || slot >= PREVIOUS;
    *factor = in_place ? layout->shape[MODULUS] : slot >= MIDDLE ? layout->shape[BASE] : 1;
    *offset = in_place ? layout->shape[RESIDUE] - (slot == SELF ? 0 : 1 + (int64_t)slot - PREVIOUS)
              : slot >= MIDDLE ? (int64_t)slot - MIDDLE
                               : offsets[slot];
}

static bool locate(place_t *place, size_t index, const layout_t *layout)
{
    const int64_t whole = layout->first_index + (int64_t)index, modulus = layout->shape[MODULUS];
    place->n = whole / modulus;
    bool inside = whole % modulus == layout->shape[RESIDUE] && place->n >= layout->shape[START];
    place->slots[SELF] = (int64_t)index;
    for (size_t slot = NEAR; inside && slot < SIGN; slot++) {
        int64_t factor, offset;
        index_of(&factor, &offset, slot, layout);
        const int64_t at = place->slots[slot] = factor * place->n + offset - layout->first_index;
        inside = !(layout->choice >> slot & 1) || (at >= 0 && at < (int64_t)index);
    }
    place->slots[SIGN] = place->n % 2 ? HOLDS_MINUS_ONE : HOLDS_ONE;
    place->slots[ONE] = HOLDS_ONE;
    return inside;
}

static void name(const sum_t *sum, size_t slot, const layout_t *layout)
{
    int64_t factor, offset;
    if (slot == SIGN)
        sum_put(sum, "(-1)^n", "(-1)^{n}");
    if (slot >= SIGN)
        return;
    index_of(&factor, &offset, slot, layout);
    buffer_add_string(sum->out, "a(");
    sum_index(sum, factor, 'n', offset);
    buffer_add_char(sum->out, ')');
}

static bool try_slots(stencil_t *best, layout_t layout, const sample_t *sample)
{
    stencil_t s = {.layout = layout};
    stencil_offer(&s, SELF, 0, 0);
    stencil_offer(&s, ONE, 0, 0);
    stencil_offer_graded(&s, layout.choice, 0, false);
    stencil_offer(&s, ONE, 1, 0);
    stencil_offer(&s, SIGN, 0, 0);
    stencil_offer(&s, ONE, 2, 0);
    stencil_offer(&s, SIGN, 1, 0);
    stencil_offer(&s, ONE, 3, 0);
    if (layout.choice == 1U << NEAR) {
        stencil_offer(&s, NEAR, 1, 0);
        stencil_offer(&s, SELF, 1, 0);
    }
    if (!stencil_fit(&s, sample, SAMPLE_MOST))
        return false;
    if (s.found && s.surplus > 0 && (!best->found || stencil_gain(&s) > stencil_gain(best)))
        *best = s;
    return true;
}

static bool fit_class(stencil_t *best, layout_t layout, const sample_t *sample)
{
    const uint64_t near = 1U << NEAR, above = 1U << ABOVE, below = 1U << BELOW,
                   previous = 1U << PREVIOUS;
    const uint64_t middle = layout.shape[BASE] < layout.shape[MODULUS]
                                ? low_bits((size_t)layout.shape[BASE]) << MIDDLE
                                : 0;
    const uint64_t choices[] = {0,
                                near | middle,
                                near | above | middle,
                                near | below | middle,
                                previous | middle,
                                near | previous | middle,
                                near | above | below | 1U << FAR_ABOVE | middle,
                                near | above | previous | 1U << SECOND_PREVIOUS | middle};
    bool ok = true;
    best->found = false;
    for (size_t i = 0; ok && i < 2 * COUNT_OF(choices); i++) {
        layout.choice = choices[i / 2];
        layout.shape[START] = i % 2 ? 2 : 0;
        ok = try_slots(best, layout, sample);
    }
    return ok;
}

static bool halves(const stencil_t *s)
{
    bool any = false;
    for (size_t j = 0; j < s->count; j++)
        any |= s->coefficients[j] != 0 && s->monomials[j].slot != SELF &&
               s->monomials[j].slot < PREVIOUS;
    return any;
}

/* Every class must be determined, and one at least must reach back by halves. */
static bool try_modulus(halving_t *h, int64_t modulus, int64_t base, const sample_t *sample)
{
    bool whole = true, any = false;
    *h = (halving_t){.count = 0};
    for (int64_t r = 0; whole && r < modulus; r++) {
        stencil_t *s = &h->classes[r];
        if (!fit_class(s, (layout_t){locate, name, sample->first_index, "a", {modulus, base, r}, 0},
                       sample))
            return false;
        whole = s->found;
        any |= whole && halves(s);
        h->gain += stencil_gain(s) - CHOICE_BITS;
    }
    h->count = whole && any ? (size_t)modulus : 0;
    return true;
}

static ruling_t apply(fmpq_t term, const void *rule, const vec_t *terms, size_t index)
{
    const halving_t *h = rule;
    const size_t r = ((size_t)h->classes->layout.first_index + index) % h->count;
    return stencil_apply(term, &h->classes[r], terms, index);
}

/* The first n from which every class holds. */
static int64_t first_whole_n(const halving_t *h, size_t length)
{
    const int64_t first = h->classes->layout.first_index;
    int64_t n = ((int64_t)h->count - 1 + first) / (int64_t)h->count;
    for (size_t i = 0; i < length; i++) {
        const layout_t *layout = &h->classes[((size_t)first + i) % h->count].layout;
        place_t place;
        n = locate(&place, i, layout) ? n : place.n + 1;
    }
    return n;
}

static bool take(guess_t *guess, const halving_t *h, inquiry_t *q)
{
    vec_t all = vec_empty(q->terms->field);
    bool ok = rule_run(&guess->found, &all, apply, h, q->terms, inquiry_next_count(q), q->work);
    guess_take_next(guess, &all, q);
    vec_clear(&all);
    guess->evidence = h->gain + sample_bits_from(&q->sample, q->sample.length);
    guess->valid_from = first_whole_n(h, q->sample.length);
    guess->surplus = SIZE_MAX;
    for (size_t r = 0; r < h->count; r++)
        guess->surplus = size_min(guess->surplus, h->count * h->classes[r].surplus +
                                                      q->terms->length - q->sample.length);
    for (notation_t n = 0; ok && n <= NOTATION_EXPRESSION; n++) {
        buffer_t *out = &guess->texts[n];
        for (size_t r = 0; ok && r < h->count; r++) {
            buffer_add_string(out, r > 0 ? (n == NOTATION_LATEX ? ", \\quad " : ", ")
                                   : n == NOTATION_EXPRESSION ? "["
                                                              : "");
            ok = stencil_write(out, &h->classes[r], n, q->work);
        }
        buffer_printf(out,
                      n == NOTATION_EXPRESSION ? "]"
                      : n == NOTATION_LATEX    ? "\\text{, for }n \\geq %jd"
                                               : ", for n >= %jd",
                      (intmax_t)guess->valid_from);
    }
    return ok;
}

bool search_halving(guess_t *guess, inquiry_t *q)
{
    static const int64_t moduli[][2] = {{2, 2}, {3, 3}, {4, 2}, {5, 5}, {9, 3}};
    const sample_t *sample = &q->sample;
    guess->reach.terms = sample->length;
    if (sample->length < LEAST_TERMS || (uint64_t)sample->first_index >= sample->length)
        return true;
    halving_t *both = mem_zeroed(2, sizeof *both), *best = both, *trial = both + 1;
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(moduli); i++) {
        ok = try_modulus(trial, moduli[i][0], moduli[i][1], sample);
        if (ok && trial->count > 0 && (best->count == 0 || trial->gain > best->gain))
            *best = *trial;
    }
    ok = ok && (best->count == 0 || take(guess, best, q));
    free(both);
    return ok;
}
