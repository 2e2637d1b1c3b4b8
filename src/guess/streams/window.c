#include "guess/streams/window.h"

#include "analysis/predict.h"
#include "base/util.h"

#define PROBE 256 /* terms on each side, which show a false recurrence for what it is */

size_t next_correction(const vec_t *given, const vec_t *implied, size_t from)
{
    return from + vec_agreement(given, from, implied, from, implied->length - from);
}

static bool continue_terms(vec_t *terms, const vec_t *p, size_t count, multiplier_t *m)
{
    vec_t more = vec_empty(m->field);
    bool ok = predict_terms(&more, p, terms, (fmpz_t){(slong)terms->length}, count, m);
    vec_append(terms, &more, 0, ok ? count : 0);
    vec_clear(&more);
    return ok;
}

/* Runs t->p from the window over at most `reach` terms on each side. */
static bool run_both_ways(trial_t *t, const vec_t *window, size_t start, const vec_t *terms,
                          const vec_t *unknown, size_t reach, multiplier_t *m)
{
    const window_t w = {start, window->length};
    const size_t before = size_min(w.start, reach),
                 after = size_min(terms->length - w.start - w.size, reach);
    vec_t scratch = vec_empty(m->field);
    poly_set(&t->implied, window);
    bool ok = true;
    if (before > 0) {
        poly_reverse(&scratch, &t->p, t->p.length);
        poly_normalise(&scratch, scratch.length - 1);
        poly_reverse(&t->implied, &t->implied, w.size);
        ok = continue_terms(&t->implied, &scratch, before, m);
        poly_reverse(&t->implied, &t->implied, w.size + before);
    }
    ok = ok && continue_terms(&t->implied, &t->p, after, m);
    vec_assign(&scratch, terms, w.start - before, t->implied.length);
    t->errors = 0;
    for (size_t i = 0; ok && (i = next_correction(&scratch, &t->implied, i)) < scratch.length; i++)
        t->errors += !unknown || !vec_word(unknown, w.start - before + i);
    vec_clear(&scratch);
    return ok;
}

bool window_try(trial_t *t, const vec_t *window, size_t start, const vec_t *terms,
                const vec_t *unknown, multiplier_t *m)
{
    t->errors = SIZE_MAX;
    if (!solve_once(&t->p, window, m->work))
        return false;
    t->is_lost = 2 * (t->p.length - 1) > window->length || (start > 0 && vec_is_zero(&t->p, 0));
    if (t->is_lost)
        return true;
    if (!run_both_ways(t, window, start, terms, unknown, PROBE, m))
        return false;
    if (t->implied.length == terms->length)
        return true;
    if (8 * t->errors <= 3 * (t->implied.length - window->length))
        return run_both_ways(t, window, start, terms, unknown, SIZE_MAX, m);
    t->is_lost = 8 * t->errors > 3 * (size_min(start, PROBE) + PROBE);
    t->errors = SIZE_MAX;
    return true;
}

void trial_clear(trial_t *t)
{
    vec_clear(&t->p);
    vec_clear(&t->implied);
}
