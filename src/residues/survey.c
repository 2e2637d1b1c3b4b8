#include "residues/survey.h"

#include <math.h>

#include "base/util.h"

#define STABLE_BITS 60
#define SPOT_CHECKS 4 /* of a lift that by its making fits every image */
/* By which a lower form must outweigh a higher one to lead, and the lift all who contradict it. */
#define TO_LEAD 1.25
#define TO_BE_STABLE 1.5

static double bits_of(const shadow_t *shadow)
{
    return log2((double)shadow->prime);
}

static bool has_form(const shadow_t *shadow, const precedent_t *precedent)
{
    return precedent && shadow->is_studied && shadow->coefficients.length > 0 &&
           form_compare(shadow->found.form, precedent->form) == 0;
}

static precedent_t *precedent_for(const survey_t *s, const shadow_t *shadow)
{
    for (size_t i = 0; i < s->precedent_count; i++) {
        if (has_form(shadow, &s->precedents[i]))
            return &s->precedents[i];
    }
    return NULL;
}

void survey_reset(survey_t *s)
{
    for (size_t i = 0; i < s->count; i++)
        shadow_reset(s->shadows[i]);
    free(s->precedents);
    witness_clear(&s->witness);
    vec_clear(&s->lifted);
    *s = (survey_t){s->quest, s->shadows, s->count, .lifted = s->lifted};
}

size_t survey_bytes(const survey_t *s)
{
    size_t bytes = vec_bytes(&s->lifted) + s->precedent_count * sizeof(precedent_t) + 32 * s->count;
    for (size_t i = 0; i < s->count; i++)
        bytes += shadow_bytes(s->shadows[i]);
    return bytes;
}

static bool is_up_to_date(const shadow_t *shadow)
{
    return shadow->is_studied && shadow->verdict.length == (int64_t)shadow->terms.length;
}

static void note_precedent(survey_t *s, const shadow_t *shadow)
{
    if (!is_up_to_date(shadow) || shadow->verdict.terms_needed > 0 ||
        shadow->coefficients.length == 0 || precedent_for(s, shadow))
        return;
    s->precedents = mem_resize(s->precedents, s->precedent_count + 1, sizeof *s->precedents);
    s->precedents[s->precedent_count++] = shadow->found;
}

static uint64_t digest_of_precedents(const survey_t *s)
{
    uint64_t digest = 0;
    for (const precedent_t *p = s->precedents; p != END_OF(s->precedents, s->precedent_count);
         p++) {
        uint64_t seed = p->confirmed.order << 40 ^ p->confirmed.degree << 8 ^ p->confirmed.kind;
        digest += random_next(&seed);
    }
    return digest;
}

/* The longest, since it is the likeliest to set a precedent that spares the others a search. */
static shadow_t *next_to_study(const survey_t *s)
{
    const uint64_t digest = digest_of_precedents(s);
    shadow_t *next = NULL;
    for (size_t i = 0; i < s->count; i++) {
        shadow_t *shadow = s->shadows[i];
        const bool may_follow = s->quest.kinds && shadow->precedents_seen != digest &&
                                shadow->verdict.terms_needed > 0 && !precedent_for(s, shadow);
        if ((!is_up_to_date(shadow) || may_follow) &&
            (!next || shadow->terms.length > next->terms.length))
            next = shadow;
    }
    return next;
}

static bool announce_pass(const survey_t *s, work_t *work)
{
    return work_spend(work, (double)s->count * (30 + 3 * (double)s->precedent_count));
}

static bool study_all(survey_t *s, work_t *work)
{
    s->precedent_count = 0;
    for (size_t i = 0; i < s->count; i++)
        note_precedent(s, s->shadows[i]);
    for (shadow_t *shadow; (shadow = next_to_study(s));) {
        const size_t mark = work->reserved;
        if (!announce_pass(s, work) ||
            !shadow_study(shadow, s->quest, s->precedents, s->precedent_count, work))
            return false;
        note_precedent(s, shadow);
        shadow->precedents_seen = digest_of_precedents(s);
        if (precedent_for(s, shadow))
            shadow_rest(shadow);
        work_release_to(work, mark);
        if (!work_reserve(work, (double)shadow_bytes(shadow)))
            return false;
    }
    return announce_pass(s, work);
}

static void choose_leader(survey_t *s)
{
    double *bits = mem_zeroed(s->precedent_count + 1, sizeof *bits);
    for (size_t i = 0; i < s->count; i++) {
        shadow_t *shadow = s->shadows[i];
        const precedent_t *own = precedent_for(s, shadow);
        shadow->is_settled = own != NULL;
        if (own) {
            bits[own - s->precedents] += bits_of(shadow);
            shadow_rest(shadow);
        }
    }
    size_t best = 0;
    for (size_t i = 1; i < s->precedent_count; i++) {
        const bool is_higher = form_compare(s->precedents[i].form, s->precedents[best].form) > 0;
        if (bits[i] > bits[best] * (is_higher ? 1 / TO_LEAD : TO_LEAD))
            best = i;
    }
    s->leader = s->precedent_count > 0 ? &s->precedents[best] : NULL;
    free(bits);
}

/* Sets *all_agree unless one that was not compared before disagrees. Once `enough` have agreed and
 * none has not, the rest are taken to. */
static bool compare_with_lift(bool *all_agree, survey_t *s, size_t enough, work_t *work)
{
    *all_agree = s->lifted.length > 0;
    for (size_t i = 0, compared = 0; s->lifted.length > 0 && i < s->count; i++) {
        shadow_t *shadow = s->shadows[i];
        bool agrees = true;
        if (!has_form(shadow, s->leader) || shadow->with_lift != NOT_COMPARED)
            continue;
        if ((compared++ < enough || !*all_agree) &&
            !is_image_of(&agrees, &shadow->coefficients, &s->lifted, work))
            return false;
        shadow->with_lift = agrees ? AGREES : DISAGREES;
        *all_agree &= agrees;
    }
    return true;
}

static bool lift_anew(survey_t *s, work_t *work)
{
    portion_t *portions = mem_resize(NULL, s->count, sizeof *portions);
    size_t count = 0;
    for (size_t i = 0; i < s->count; i++) {
        shadow_t *shadow = s->shadows[i];
        shadow->with_lift = NOT_COMPARED;
        if (has_form(shadow, s->leader))
            portions[count++] = (portion_t){&shadow->coefficients, &shadow->is_witnessed};
        else
            shadow->is_witnessed = false;
    }
    vec_clear(&s->lifted);
    s->lifted_form = s->leader->form;
    bool all_agree, fits_all = false;
    const bool ok = portions_join(&s->lifted, &fits_all, portions, count, portions->values->length,
                                  &s->witness, work);
    free(portions);
    return ok && compare_with_lift(&all_agree, s, fits_all ? SPOT_CHECKS : SIZE_MAX, work);
}

static bool lift(survey_t *s, work_t *work)
{
    bool holds = false;
    if (!s->leader || form_compare(s->leader->form, s->lifted_form) != 0)
        vec_clear(&s->lifted);
    return !s->leader ||
           (compare_with_lift(&holds, s, SIZE_MAX, work) && (holds || lift_anew(s, work)));
}

bool survey_uses(const survey_t *s, const shadow_t *shadow)
{
    return has_form(shadow, s->leader) && (s->lifted.length == 0 || shadow->with_lift == AGREES);
}

static size_t terms_to_follow(const survey_t *s, const shadow_t *shadow)
{
    return size_minus(s->leader->fixing + shadow_least_surplus(shadow), shadow->terms.length);
}

static bool contradicts(const survey_t *s, const shadow_t *shadow)
{
    if (!s->leader || shadow->terms.length == 0 || survey_uses(s, shadow))
        return false;
    const outline_t outline = s->leader->form.outline;
    return shadow->is_settled || terms_to_follow(s, shadow) == 0 ||
           (outline.kind == GUESS_LINEAR && shadow->verdict.degree > (int64_t)outline.order);
}

typedef struct {
    size_t used, wrong, exceeding;
    double used_bits, other_bits;
} census_t;

static census_t take_census(survey_t *s)
{
    census_t c = {0};
    s->longest = NULL;
    for (size_t i = 0; i < s->count; i++) {
        shadow_t *shadow = s->shadows[i];
        const bool is_used = survey_uses(s, shadow);
        shadow->is_discarded = contradicts(s, shadow);
        c.used += is_used;
        c.used_bits += is_used ? bits_of(shadow) : 0;
        c.other_bits += shadow->is_discarded ? bits_of(shadow) : 0;
        c.wrong += !is_used && has_form(shadow, s->leader);
        c.exceeding += shadow->verdict.state == STATE_BOUND_EXCEEDED;
        if (!s->longest || (is_used != survey_uses(s, s->longest)
                                ? is_used
                                : shadow->terms.length > s->longest->terms.length))
            s->longest = shadow;
    }
    return c;
}

/* Leaving out wrong primes is a choice among many subsets, and each could fit by chance. */
static void judge(survey_t *s)
{
    const census_t c = take_census(s);
    s->state = c.exceeding >= 2 && c.exceeding > s->count / 2 ? STATE_BOUND_EXCEEDED
                                                              : STATE_UNDERDETERMINED;
    s->primes_needed = s->state == STATE_UNDERDETERMINED;
    if (s->lifted.length == 0 || c.used == 0 || s->state == STATE_BOUND_EXCEEDED)
        return;
    s->spare_bits =
        c.used_bits - lifted_bits(&s->lifted) - (double)c.wrong * log2((double)(c.used + c.wrong));
    const double lack =
        fmax(STABLE_BITS - s->spare_bits, TO_BE_STABLE * c.other_bits - c.used_bits);
    s->primes_needed =
        size_max((size_t)ceil(fmax(lack, 0) * (double)c.used / c.used_bits), size_minus(2, c.used));
    s->state = s->primes_needed > 0 ? STATE_CANDIDATE : STATE_STABLE;
}

bool survey_update(survey_t *s, work_t *work)
{
    if (s->is_current)
        return true;
    s->leader = NULL;
    if (!study_all(s, work))
        return false;
    choose_leader(s);
    if (!lift(s, work)) {
        vec_clear(&s->lifted);
        return false;
    }
    judge(s);
    s->is_current = true;
    return true;
}

verdict_t survey_verdict_of(const survey_t *s, const shadow_t *shadow)
{
    verdict_t v = shadow->verdict;
    if (shadow->terms.length == 0) {
        v = verdict_of(scalar_measure(0, 0), SCALAR_DIMENSIONS, shadow_criteria(shadow, s->quest));
        outlook_t none;
        outlook_of(&none, &(guesses_t){0}, 0);
        v.state = s->quest.kinds ? none.state : v.state;
        v.terms_needed = s->quest.kinds ? none.terms_needed : v.terms_needed;
    }
    if (v.terms_needed == 0 || !s->leader)
        return v;
    if (shadow->is_settled)
        v.state = STATE_STABLE;
    if (shadow->is_settled || (shadow->is_discarded && s->state == STATE_STABLE))
        v.terms_needed = 0;
    else if (!shadow->is_discarded)
        v.terms_needed = (int64_t)terms_to_follow(s, shadow);
    return v;
}

verdict_t survey_verdict(const survey_t *s)
{
    verdict_t v = s->longest ? s->longest->verdict : (verdict_t){0};
    size_t least = SIZE_MAX;
    for (size_t i = 0; s->primes_needed > 0 && i < s->count; i++)
        least = size_min(least, (size_t)survey_verdict_of(s, s->shadows[i]).terms_needed - 1);
    v.state = s->state;
    v.terms_needed = s->primes_needed == 0 ? 0
                     : least < SIZE_MAX    ? (int64_t)least + 1
                     : s->leader           ? (int64_t)s->leader->fixing + 1
                                           : 1;
    return v;
}
