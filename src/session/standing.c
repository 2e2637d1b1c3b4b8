#include "session/standing.h"

#include "base/util.h"
#include "session/loan.h"

void standing_clear(standing_t *standing)
{
    free(standing->images);
    standing->images = NULL;
    standing->image_count = 0;
}

static void take_image(standing_t *standing, const survey_t *survey, const shadow_t *shadow)
{
    standing->status.verdict = survey_verdict_of(survey, shadow);
    standing->guess =
        shadow->terms.length > 0 ? shadow->guess : (outlook_t){.state = STATE_UNDERDETERMINED};
}

static bool take_survey(standing_t *standing, session_t *session, uint64_t prime, work_t *work)
{
    const survey_t *survey = &session->strands->survey;
    const shadow_t *shadow = prime ? session_shadow(session, prime) : survey->longest;
    shadow_t empty = {0};
    if (!shadow)
        shadow_init(&empty, prime ? prime : 2, session->context->kernel);
    take_image(standing, survey, shadow ? shadow : &empty);
    shadow_clear(&empty);
    if (prime)
        return true;
    const double reply_bytes = 200;
    if (!work_spend(work, 300 * (double)survey->count) ||
        !work_reserve(work, reply_bytes * (double)survey->count))
        return false;
    standing->status.verdict = survey_verdict(survey);
    standing->primes_needed = survey->primes_needed;
    standing->image_count = survey->count;
    standing->images = mem_resize(standing->images, survey->count + 1, sizeof *standing->images);
    for (size_t i = 0; i < survey->count; i++) {
        shadow = survey->shadows[i];
        standing->images[i] = (image_status_t){shadow->prime, survey_verdict_of(survey, shadow),
                                               shadow->is_discarded};
    }
    return true;
}

static bool take_standing(standing_t *standing, session_t *session, uint64_t prime, work_t *work)
{
    if (!session_advance(session, work))
        return false;
    if (session->strands)
        return take_survey(standing, session, prime, work);
    if (!solver_status(&standing->status, &session->solver, session->lent, session->criteria, work))
        return false;
    if (session->kinds) {
        standing->guess = session->vigil->outlook;
        standing->status.verdict.state = standing->guess.state;
        standing->status.verdict.terms_needed = standing->guess.terms_needed;
    }
    return true;
}

/* A matrix session keeps its degrees in the solver alone. */
bool session_standing(summary_t *summary, standing_t *standing, session_t *session, uint64_t prime,
                      watcher_t *watcher, work_t *work)
{
    if (!session_lock(session, work))
        return false;
    session_summarise(summary, session, prime);
    const bool is_plain = is_scalar(session->dimensions) && !session->kinds && !session->strands;
    const bool known = is_plain && session->solved.length == summary->length;
    if (known)
        standing->status.verdict =
            verdict_of(session->solved, session->dimensions, session->criteria);
    const bool lent = !known && session_lend(session, watcher, work);
    session_unlock(session);
    return lent ? session_return(session, take_standing(standing, session, prime, work), work)
                : known;
}
