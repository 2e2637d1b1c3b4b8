#include "residues/lifted.h"

#include <math.h>

#include "analysis/forecast.h"
#include "base/util.h"

#define SURE_BITS 60

static bool has_lift(const survey_t *s, work_t *work)
{
    return (s->lifted.length > 0 && survey_uses(s, s->longest)) ||
           fail(work, UNDERDETERMINED, "%s; or name a prime, for its image alone",
                s->leader ? "these primes are too few to give the answer over Q, so send more"
                          : "no image is stable yet, so send more terms");
}

static bool copy_lift(vec_t *out, const survey_t *s, size_t from, size_t count, work_t *work)
{
    const double bytes = (double)vec_range_bytes(&s->lifted, from, count);
    if (!work_spend(work, bytes) || !work_reserve(work, 2 * bytes))
        return false;
    vec_assign(out, &s->lifted, from, count);
    return true;
}

bool lifted_polynomial(vec_t *p, const survey_t *s, work_t *work)
{
    const guess_kind_t kind = s->lifted_form.outline.kind;
    return has_lift(s, work) &&
           (kind == GUESS_LINEAR ||
            fail(work, UNDERDETERMINED, "the equation over Q is %s, not linear; ask for /guess",
                 guess_kind_names[kind])) &&
           copy_lift(p, s, 0, s->lifted.length, work);
}

static bool clear_denominators(equation_t *e, work_t *work)
{
    fmpz_t common = {1};
    bool ok = true;
    for (size_t pass = 0; pass < 2; pass++) {
        for (const vec_t *row = e->rows; row <= e->rows + e->order; row++) {
            for (size_t j = 0; ok && j < row->length; j++) {
                fmpq *c = vec_rational(row, j);
                const double limbs = (double)(fmpz_size(common) + fmpz_size(fmpq_denref(c)));
                ok = work_spend(work, 50 + 1e3 * limbs) && work_reserve(work, 4 * limbs);
                if (pass == 0)
                    fmpz_lcm(common, common, fmpq_denref(c));
                else
                    fmpq_mul_fmpz(c, c, common);
            }
        }
    }
    fmpz_clear(common);
    return ok;
}

/* The images count n from 0. */
static bool lift_equation(equation_t *e, const survey_t *s, int64_t first_index, work_t *work)
{
    const outline_t o = s->lifted_form.outline;
    const field_t *field = s->lifted.field;
    *e = (equation_t){o.kind, first_index, o.order, o.degree, vecs_new(o.order + 1, field)};
    vec_t shift = vec_empty(field);
    vec_resize(&shift, 1);
    fmpq_set_si(vec_rational(&shift, 0), -first_index, 1);
    multiplier_t m;
    multiplier_init(&m, field, work);
    bool ok = true;
    for (size_t i = 0; ok && i <= o.order; i++) {
        ok = copy_lift(&e->rows[i], s, i * (o.degree + 1), o.degree + 1, work);
        vec_trim(&e->rows[i]);
        ok = ok && (o.kind != GUESS_HOLONOMIC || first_index == 0 ||
                    poly_translate(&e->rows[i], &e->rows[i], &shift, &m));
    }
    ok = ok && clear_denominators(e, work);
    if (ok)
        equation_normalise(e);
    multiplier_clear(&m);
    vec_clear(&shift);
    return ok;
}

bool lifted_guess(guess_t *guess, const survey_t *s, int64_t first_index, work_t *work)
{
    if (!has_lift(s, work))
        return false;
    guess->kind = s->lifted_form.outline.kind;
    guess_reset(guess, s->lifted.field);
    guess->found = true;
    guess->surplus = s->longest->terms.length - s->longest->found.fixing;
    guess->evidence = s->spare_bits + (double)guess->surplus * log2((double)s->longest->prime);
    return guess->kind == GUESS_LINEAR ? lifted_polynomial(&guess->polynomial, s, work)
                                       : lift_equation(&guess->equation, s, first_index, work);
}

static bool lift_first_terms(vec_t *first, size_t length, const survey_t *s, work_t *work)
{
    portion_t *portions = mem_resize(NULL, s->count, sizeof *portions);
    bool *witnessed = mem_zeroed(s->count, sizeof *witnessed);
    size_t count = 0;
    for (size_t i = 0; i < s->count; i++) {
        if (survey_uses(s, s->shadows[i]))
            portions[count++] = (portion_t){&s->shadows[i]->terms, &witnessed[i]};
    }
    witness_t witness = {0};
    bool ok = portions_join(first, &(bool){false}, portions, count, length, &witness, work);
    double spare = -lifted_bits(first);
    for (size_t i = 0; ok && first->length > 0 && i < count; i++) {
        bool agrees = false;
        ok = is_image_of(&agrees, portions[i].values, first, work);
        spare += (agrees ? 1 : -1) * fmpz_dlog(portions[i].values->field->order) / log(2);
    }
    witness_clear(&witness);
    free(witnessed);
    free(portions);
    return ok && (length == 0 || spare >= SURE_BITS ||
                  fail(work, UNDERDETERMINED,
                       "this needs the first %zu terms over Q, and they take more primes than the "
                       "polynomial does; send more",
                       length));
}

bool lifted_terms(vec_t *terms, const vec_t *p, const survey_t *s, work_t *work)
{
    vec_t first = vec_empty(p->field);
    multiplier_t m;
    multiplier_init(&m, p->field, work);
    bool ok = lift_first_terms(&first, p->length - 1, s, work) &&
              forecast(terms, p, &first, (fmpz_t){0}, s->longest->terms.length, &m);
    multiplier_clear(&m);
    vec_clear(&first);
    return ok;
}
