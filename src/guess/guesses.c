#include "guess/guesses.h"

#include "analysis/check.h"
#include "analysis/predict.h"
#include "base/util.h"
#include "guess/equations/linear.h"
#include "guess/equations/search.h"
#include "guess/equations/trails.h"
#include "guess/inquiry/evidence.h"
#include "guess/numbers/brief.h"
#include "guess/numbers/kinds.h"
#include "guess/streams/corrected.h"
#include "guess/streams/disguises.h"
#include "guess/streams/modular.h"

#define SURE_SURPLUS 16
#define LONG_START 8

typedef enum { FOR_RINGS, FOR_FIELDS, FOR_PRIME_RINGS, FOR_PRIME_FIELDS, FOR_RATIONALS } scope_t;

/* clang-format off */
#define KINDS(ROW) \
    ROW("linear", search_linear, FOR_RINGS) \
    ROW("holonomic", search_equation, FOR_PRIME_FIELDS) \
    ROW("algebraic", search_equation, FOR_PRIME_FIELDS) \
    ROW("differential", search_equation, FOR_PRIME_FIELDS) \
    ROW("modular", search_modular, FOR_PRIME_RINGS) \
    ROW("corrected", search_corrected, FOR_FIELDS) \
    ROW("formula", search_formula, FOR_FIELDS) \
    ROW("product", search_product, FOR_RATIONALS) \
    ROW("divisor_sum", search_divisor_sum, FOR_RATIONALS) \
    ROW("nonlinear", search_nonlinear, FOR_RATIONALS) \
    ROW("divide_and_conquer", search_halving, FOR_RATIONALS) \
    ROW("triangle", search_triangle, FOR_RATIONALS) \
    ROW("packed", search_packed, FOR_RATIONALS) \
    ROW("xor", search_xor, FOR_RATIONALS) \
    ROW("segments", search_segments, FOR_FIELDS)
#define NAME_OF(name, search, scope) name,
#define REST_OF(name, search, scope) {search, scope},
/* clang-format on */

const char *const guess_kind_names[GUESS_KINDS + 2] = {KINDS(NAME_OF) "all", NULL};
static const struct {
    bool (*search)(guess_t *, inquiry_t *);
    scope_t scope;
} kinds[GUESS_KINDS] = {KINDS(REST_OF)};

void guess_kinds_write(buffer_t *out, uint64_t set)
{
    for (size_t kind = 0; kind <= GUESS_KINDS; kind++) {
        if (set >> kind & 1)
            buffer_printf(out, set >> kind > 1 ? "%s," : "%s", guess_kind_names[kind]);
    }
}

bool guess_kinds_read(uint64_t *set, const char *names)
{
    for (size_t kind = *set = 0; names && *names && kind <= GUESS_KINDS; kind++) {
        const char *rest = after_prefix(names, guess_kind_names[kind]);
        if (rest && (*rest == ',' || *rest == '\0')) {
            *set |= (uint64_t)1 << kind;
            names = rest + (*rest == ',');
        }
    }
    return !names || *names == '\0';
}

static bool can_apply(guess_kind_t kind, const field_t *field)
{
    const bool prime = field->degree <= 1;
    const bool within[] = {true, !field->is_ring, prime, prime && !field->is_ring,
                           !field_is_finite(field)};
    return within[kinds[kind].scope];
}

bool guesses_check_kinds(uint64_t named, const field_t *field, work_t *work)
{
    static const char *const scopes[] = {"", "fields", "Q, prime fields and Z/m",
                                         "Q and prime fields", "Q"};
    for (guess_kind_t kind = 0; kind < GUESS_KINDS; kind++) {
        if (named >> kind & 1 && !can_apply(kind, field))
            return fail(work, INVALID_REQUEST, "%s guesses are for %s, not for %.80s",
                        guess_kind_names[kind], scopes[kinds[kind].scope], field->name);
    }
    return true;
}

static bool is_named(guess_kind_t kind, const inquiry_t *q)
{
    return q->options.kinds >> kind & 1;
}

/* Whether it may be given, even if it is not named. */
static bool is_implied(guess_kind_t kind, const inquiry_t *q)
{
    return q->options.kinds & ALL_KINDS || (q->options.kinds == 0 && kind < GUESS_FORMULA);
}

static bool is_sure(const guess_t *guess, const inquiry_t *q)
{
    return guess->found && !guess->tentative &&
           guess->surplus >= size_max(q->options.confirmations, SURE_SURPLUS);
}

/* Unasked, there is no more to say of a sequence that is surely linear, unless a term is wrong. */
static bool is_wanted(guess_kind_t kind, const inquiry_t *q)
{
    const field_t *field = q->terms->field;
    if (q->options.unknown)
        return kind == GUESS_CORRECTED;
    if (is_named(kind, q) || !can_apply(kind, field))
        return is_named(kind, q);
    if (!is_implied(kind, q) && !(is_named(GUESS_FORMULA, q) && kind <= GUESS_HOLONOMIC))
        return false;
    if (kind == GUESS_MODULAR)
        return field_is_finite(field) ? q->is_open : !q->answered;
    if (kind == GUESS_SEGMENTS &&
        (is_sure(&q->earlier[GUESS_PACKED], q) || is_sure(&q->earlier[GUESS_XOR], q)))
        return false;
    if (kind == GUESS_SEGMENTS) /* a power of x can hide a slip, or idle terms */
        return !is_sure(&q->earlier[GUESS_LINEAR], q) ||
               vec_leading_zeros(&q->earlier[GUESS_LINEAR].polynomial) > LONG_START;
    if (kind == GUESS_XOR && is_sure(&q->earlier[GUESS_PACKED], q))
        return false;
    if (kind >= GUESS_PRODUCT)
        return !is_sure(&q->earlier[GUESS_LINEAR], q) && !is_sure(&q->earlier[GUESS_HOLONOMIC], q);
    return !is_equation(kind) || !is_sure(&q->earlier[GUESS_LINEAR], q);
}

/* An equation restates a linear guess if it holds for that guess's continuation too. */
static bool drop_restatement(guess_t *guess, const guess_t *linear, inquiry_t *q)
{
    const size_t length = q->terms->length;
    vec_t longer = vec_empty(q->terms->field);
    bool restates = false;
    bool ok = predict_terms(&longer, &linear->polynomial, q->terms, (fmpz_t){0},
                            2 * length + COMPARED_TERMS, &q->multiplier) &&
              equation_holds(&restates, &guess->equation, &longer, &q->multiplier);
    guess->found = !restates;
    vec_clear(&longer);
    return ok;
}

static bool judge(guess_t *guess, inquiry_t *q)
{
    if (!guess->found)
        return true;
    evidence_weigh(guess, q);
    vec_t next = {0};
    bool ok = !q->is_open || guess_next(&next, guess, q->terms, COMPARED_TERMS, q->work);
    if (ok && q->is_open)
        evidence_judge(guess, &next, q);
    vec_clear(&next);
    return ok;
}

/* What is not in a search's first terms, nor confirmed by as many again, will not come later. */
static bool search_unless_spent(guess_t *guess, inquiry_t *q)
{
    trails_t *trails = is_equation(guess->kind) ? NULL : q->options.trails;
    if (trails && trails->spent >> guess->kind & 1)
        return true;
    if (!kinds[guess->kind].search(guess, q))
        return false;
    if (trails && !guess->found && guess->reach.terms > 0 &&
        2 * guess->reach.terms <= q->terms->length)
        trails->spent |= (uint64_t)1 << guess->kind;
    return judge(guess, q);
}

static bool run_search(guess_t *guess, guess_t *linear, inquiry_t *q)
{
    const guess_kind_t kind = guess->kind;
    bool ok = !guess->searched || search_unless_spent(guess, q);
    if (ok && kind == GUESS_HOLONOMIC && q->is_open && (linear->searched || guess->searched) &&
        !field_is_finite(q->terms->field) && !is_sure(linear, q) && !is_sure(guess, q))
        ok = search_brief(linear, guess, q) && judge(linear, q) && judge(guess, q);
    if (ok && guess->found && is_equation(kind) && linear->found && !is_named(kind, q) &&
        linear->tentative <= guess->tentative)
        ok = drop_restatement(guess, linear, q);
    if (ok && guess->found && guess->polynomial.length > 0 && kind <= GUESS_CORRECTED)
        ok = check_recurrence(&guess->polynomial,
                              guess->terms.length > 0 ? &guess->terms : q->terms, q->work);
    q->answered |= guess->found && !guess->tentative;
    return ok;
}

/* As in sqrt, sum and I. */
static bool has_roots(const buffer_t *formula)
{
    return memchr(formula->data, 's', formula->size) || memchr(formula->data, 'I', formula->size);
}

/* Of the first six kinds, a guess leads if it explains more terms. But the three kinds of equation
 * keep their order, and pass a linear guess only by far. An irrational algebraic series has no
 * wrong terms. A formula stands by its source, and before it unless it has roots in it. */
static bool is_more_useful(const guess_t *later, const guess_t *earlier)
{
    if (later->tentative != earlier->tentative)
        return earlier->tentative;
    if (later->source)
        return later->source == earlier ? !has_roots(&later->formula)
                                        : is_more_useful(later->source, earlier) ||
                                              (later->source->kind < earlier->kind &&
                                               !is_more_useful(earlier, later->source));
    if (later->kind == GUESS_SEGMENTS && earlier->kind != GUESS_CORRECTED && !later->tentative &&
        field_is_finite(later->polynomial.field))
        return true;
    if (later->tentative || later->kind > GUESS_FORMULA)
        return later->evidence > earlier->evidence;
    if (is_equation(later->kind))
        return earlier->kind == GUESS_LINEAR && later->surplus > 2 * earlier->surplus;
    if (earlier->kind == GUESS_ALGEBRAIC && earlier->equation.order > 1)
        return false;
    return later->surplus > earlier->surplus;
}

static void add_found(guesses_t *guesses, const guess_t *guess)
{
    size_t at = guesses->count++;
    for (; at > 0 && is_more_useful(guess, guesses->found[at - 1]); at--)
        guesses->found[at] = guesses->found[at - 1];
    guesses->found[at] = guess;
}

/* A later kind that goes on as an earlier guess does only restates it. It may still be the one that
 * has the evidence, and then it stays. */
static bool says_more(bool *more, const guess_t *guess, const guesses_t *guesses, inquiry_t *q)
{
    bool ok = true;
    const guess_t *corrected = &guesses->of_kind[GUESS_CORRECTED];
    *more = true;
    if (guess->kind ==
        GUESS_SEGMENTS) { /* it says where, which no other does; but errors say more */
        *more =
            is_named(guess->kind, q) || !corrected->found || corrected->evidence < guess->evidence;
        return true;
    }
    for (size_t i = 0; ok && *more && guess->kind > GUESS_FORMULA && !is_named(guess->kind, q) &&
                       i < guesses->count;
         i++) {
        const guess_t *earlier = guesses->found[i];
        vec_t theirs = {0};
        ok = guess_next(&theirs, earlier, q->terms, COMPARED_TERMS, q->work);
        *more = earlier->tentative > guess->tentative || theirs.field != guess->next.field ||
                theirs.length < COMPARED_TERMS ||
                vec_agreement(&theirs, 0, &guess->next, 0,
                              size_min(guess->next.length, COMPARED_TERMS)) <
                    size_min(guess->next.length, COMPARED_TERMS);
        vec_clear(&theirs);
    }
    return ok;
}

/* The search for equations is the longest, and is cut short once there is a guess. */
static bool goes_first(guess_kind_t kind, const inquiry_t *q)
{
    const bool is_stream = q->is_open && field_is_finite(q->terms->field);
    return kind == GUESS_LINEAR || kind == GUESS_PACKED || kind == GUESS_XOR ||
           (is_stream && (kind == GUESS_CORRECTED || kind == GUESS_SEGMENTS));
}

/* Trails over Q hold only for their prime, which gives way if it divides a denominator. */
static bool open_on_trails(inquiry_t *q)
{
    trails_t *trails = q->options.trails;
    q->reduction.prime = trails ? size_minus(trails->prime, 1) : 0;
    if (!inquiry_open(q))
        return false;
    if (trails && trails->prime != q->reduction.prime) {
        trails_clear(trails);
        trails->prime = q->reduction.prime;
    }
    return true;
}

bool guesses_find(guesses_t *guesses, const vec_t *terms, solver_t *solver, guess_options_t options,
                  work_t *work)
{
    if (!guesses_check_kinds(options.kinds, terms->field, work))
        return false;
    if (options.unknown && (terms->field->is_ring ||
                            (options.kinds && !(options.kinds & (ALL_KINDS | KIND(CORRECTED))))))
        return fail(work, INVALID_REQUEST,
                    "only a corrected guess, in a field, can fill in unknown terms");
    guess_t *all = guesses->of_kind;
    inquiry_t q = {
        .options = options, .terms = terms, .solver = solver, .earlier = all, .work = work};
    bool ok = open_on_trails(&q);
    for (size_t turn = 0; ok && turn < 2 * (size_t)GUESS_KINDS; turn++) {
        const guess_kind_t kind = (guess_kind_t)(turn % GUESS_KINDS);
        if (goes_first(kind, &q) != (turn < GUESS_KINDS))
            continue;
        all[kind] = (guess_t){.kind = kind, .searched = is_wanted(kind, &q)};
        guess_reset(&all[kind], terms->field);
        ok = run_search(&all[kind], &all[GUESS_LINEAR], &q);
    }
    for (const guess_t *guess = all; ok && guess < all + GUESS_KINDS; guess++) {
        bool given = guess->found && (is_named(guess->kind, &q) || is_implied(guess->kind, &q));
        ok = !given || says_more(&given, guess, guesses, &q);
        if (ok && given)
            add_found(guesses, guess);
    }
    inquiry_clear(&q);
    return ok;
}

void guesses_clear(guesses_t *guesses)
{
    for (size_t kind = 0; kind < GUESS_KINDS; kind++)
        guess_clear(&guesses->of_kind[kind]);
}

const char *guess_state_name(const guess_t *guess, size_t confirmations)
{
    if (guess->tentative)
        return "tentative";
    return state_name(guess->surplus >= confirmations ? STATE_STABLE : STATE_CANDIDATE);
}
