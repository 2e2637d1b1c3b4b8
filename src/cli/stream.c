/* Every append names its offset, so that it is safe to repeat. Every term is kept, so that a daemon
 * which has lost the session can be given it again. */
#include <jansson.h>
#include <unistd.h>

#include "api/reply/extras.h"
#include "api/reply/writer.h"
#include "base/util.h"
#include "cli/commands.h"
#include "cli/feed.h"
#include "cli/remote.h"
#include "cli/report.h"
#include "field/open.h"
#include "guess/guesses.h"
#include "session/id.h"

#define MAX_BATCH_BYTES (256 * KIB)
#define MAX_LOSSES 10

typedef struct {
    const options_t *options;
    remote_t remote;
    char id[SESSION_MAX_ID + 1];
    dimensions_t dimensions; /* of the part of each term that is read here */
    vec_t terms;             /* or their entries */
    size_t sent;             /* whole terms */
    verdict_t verdict;
    buffer_t *reply;
    work_t *work;
} stream_t;

static bool request(stream_t *s, const char *method, const char *suffix, const buffer_t *body)
{
    buffer_t path = {0};
    buffer_printf(&path, "/v1/sessions/%s%s", s->id, suffix);
    bool ok = remote_call(s->reply, &s->remote, method, path.data, body, s->work);
    buffer_clear(&path);
    return ok;
}

static void write_params(buffer_t *out, const params_t *params, param_set_t which)
{
    for (param_t param = 0; param < PARAM_TOTAL; param++) {
        if (which >> param & 1 && param_given(params, param))
            write_integer(out, param_table[param].name, (int64_t)params->number[param]);
    }
}

static void add_to_query(buffer_t *query, const params_t *params, param_set_t which)
{
    for (param_t param = 0; param < PARAM_TOTAL; param++) {
        if (!(which >> param & 1) || !param_given(params, param))
            continue;
        buffer_printf(query, "&%s=", param_table[param].name);
        for (const char *at = params->text[param]; *at; at++)
            buffer_printf(query, is_digit(*at) || is_letter(*at) ? "%c" : "%%%02X",
                          (unsigned char)*at);
    }
}

static size_t term_size(const stream_t *s)
{
    return s->dimensions.rows * s->dimensions.columns;
}

static size_t unsent(const stream_t *s)
{
    return s->terms.length / term_size(s) - s->sent;
}

/* A grant cannot create, nor have the daemon compare the settings. */
static bool join_by_grant(stream_t *s)
{
    if (s->work->problem.code != FORBIDDEN || !request(s, "GET", "", NULL))
        return false;
    json_t *status = json_loadb(s->reply->data, s->reply->size, 0, NULL);
    const char *field = json_string_value(json_object_get(status, "field"));
    const bool ok =
        (field && same_string(field, s->terms.field->name)) ||
        fail(s->work, SESSION_CONFLICT, "the session is over %.80s; say so with --field",
             field ? field : "another field");
    json_decref(status);
    return ok;
}

static bool create_session(stream_t *s)
{
    buffer_t body = {0};
    write_open(&body, NULL, '{');
    write_string(&body, "field", s->terms.field->name);
    write_string(&body, "modulus", s->terms.field->modulus);
    write_params(&body, &s->options->params,
                 PARAM(DEGREE_BOUND) | PARAM(CONFIRMATIONS) | PARAM(ROWS) | PARAM(COLUMNS));
    buffer_t kinds = {0};
    guess_kinds_write(&kinds, s->options->params.number[PARAM_KINDS]);
    if (kinds.data)
        write_string(&body, "kinds", kinds.data);
    buffer_clear(&kinds);
    if (param_given(&s->options->params, PARAM_PRIME))
        write_boolean(&body, "residues", true);
    write_close(&body, '}');
    bool ok = request(s, "PUT", "", &body) || join_by_grant(s);
    buffer_clear(&body);
    s->sent = 0;
    s->verdict = (verdict_t){.state = STATE_CANDIDATE, .terms_needed = 1};
    return ok;
}

/* An append's reply lacks the status if the computation did not finish; then it is asked for. */
static bool take_status(stream_t *s, bool may_ask)
{
    json_t *status = json_loadb(s->reply->data, s->reply->size, 0, NULL);
    json_int_t length, degree, surplus, needed;
    const char *state;
    bool known =
        json_unpack(status, "{s:I, s:I, s:I, s:s, s:I}", "length", &length, "degree", &degree,
                    "surplus", &surplus, "state", &state, "terms_needed", &needed) == 0;
    if (known)
        s->verdict = (verdict_t){length, degree, surplus,
                                 needed > 0 ? STATE_CANDIDATE : STATE_STABLE, needed};
    if (known && isatty(STDERR_FILENO))
        fprintf(stderr, "\r%lld terms, degree %lld, %.20s, %lld more needed\033[K", length, degree,
                state, needed);
    json_decref(status);
    if (known || !may_ask)
        return known ||
               fail(s->work, PROBLEM_NONE, "the reply is not a status; is that URL masseyd's?");
    return request(s, "GET", "", NULL) && take_status(s, false);
}

/* What is needed, or an eighth of the length if that is more: so the stream stops close to where it
 * could, and yet a fast producer's terms do not go a few at a time. */
static size_t batch_length(const stream_t *s)
{
    size_t count = size_min(unsent(s), size_max((size_t)s->verdict.terms_needed, s->sent / 8));
    while (count > 1 && vec_range_bytes(&s->terms, s->sent * term_size(s), count * term_size(s)) >
                            MAX_BATCH_BYTES)
        count /= 2;
    return count;
}

static bool send_batch(stream_t *s)
{
    const params_t *params = &s->options->params;
    const size_t mark = s->work->reserved, count = batch_length(s);
    vec_t batch = vec_empty(s->terms.field);
    vec_assign(&batch, &s->terms, s->sent * term_size(s), count * term_size(s));
    buffer_t body = {0};
    write_open(&body, NULL, '{');
    write_integer(&body, "offset", (int64_t)s->sent);
    write_params(&body, params, PARAM(COLUMN) | PARAM(WIDTH));
    if (param_given(params, PARAM_PRIME))
        write_string(&body, "prime", params->text[PARAM_PRIME]);
    bool ok = is_scalar(s->dimensions) && !param_given(params, PARAM_COLUMN)
                  ? write_elements(&body, "terms", &batch, s->work)
                  : write_matrices(&body, "terms", &batch, s->dimensions, s->work);
    write_close(&body, '}');
    ok = ok && request(s, "POST", "/terms?evaluate=true", &body) && take_status(s, true);
    s->sent += count;
    buffer_clear(&body);
    vec_clear(&batch);
    work_release_to(s->work, mark);
    return ok;
}

/* The answer over Q once that is stable, and until then this prime's image. */
static bool choose_subject(buffer_t *query, stream_t *s)
{
    const params_t *params = &s->options->params;
    if (!param_given(params, PARAM_PRIME))
        return true;
    if (!request(s, "GET", "", NULL))
        return false;
    json_t *status = json_loadb(s->reply->data, s->reply->size, 0, NULL);
    const json_int_t needed = json_integer_value(json_object_get(status, "primes_needed"));
    json_decref(status);
    if (needed > 0)
        add_to_query(query, params, PARAM(PRIME));
    if (needed > 0 && !s->options->json)
        fprintf(stderr, "massey: the answer over Q needs at least %lld more prime%s\n", needed,
                needed > 1 ? "s" : "");
    return true;
}

static void ask_for_extras(buffer_t *query, const options_t *options)
{
    const params_t *params = &options->params;
    const bool scalar = param_or(params, PARAM_ROWS, 1) * param_or(params, PARAM_COLUMNS, 1) == 1;
    const uint64_t includes =
        params->number[PARAM_INCLUDE] | (scalar && !options->json ? INCLUDE_TEXT : 0);
    for (size_t i = 0; include_names[i]; i++) {
        if (includes >> i & 1)
            buffer_printf(query, "&include=%s", include_names[i]);
    }
    add_to_query(query, params, PARAM(JUMP) | PARAM(BASE) | PARAM(EXPONENT_BOUND));
}

static bool fetch_answer(stream_t *s, int64_t first_index)
{
    const params_t *params = &s->options->params;
    const bool guesses = params->number[PARAM_KINDS] != 0;
    const bool bare = !guesses && (report_lack(&s->verdict, s->options) ||
                                   !param_or(params, PARAM_COEFFICIENTS, true));
    buffer_t query = {0};
    buffer_add_string(&query, bare ? "?" : guesses ? "/guess?" : "/polynomial?");
    if (!bare && !guesses)
        ask_for_extras(&query, s->options);
    if (!bare && (param_given(params, PARAM_FIRST_INDEX) || first_index != 0))
        buffer_printf(&query, "&first_index=%jd",
                      (intmax_t)param_or(params, PARAM_FIRST_INDEX, first_index));
    add_to_query(&query, params, bare ? 0 : PARAM(NEXT));
    bool ok = choose_subject(&query, s) && request(s, "GET", buffer_string(&query), NULL);
    buffer_clear(&query);
    return ok;
}

static bool feed_session(stream_t *s, feed_t *feed)
{
    vec_t fresh = vec_empty(s->terms.field);
    bool ok = create_session(s);
    while (ok && s->verdict.terms_needed > 0 && (unsent(s) > 0 || !feed_is_spent(feed))) {
        if (unsent(s) > 0) {
            ok = send_batch(s);
        } else {
            ok = feed_next(&fresh, feed, s->work) && poly_keep(&fresh, s->work);
            vec_append(&s->terms, &fresh, 0, fresh.length);
        }
    }
    vec_clear(&fresh);
    if (isatty(STDERR_FILENO))
        fputs("\r\033[K", stderr);
    if (ok && s->verdict.terms_needed > 0 && s->terms.length % term_size(s) != 0)
        return fail(s->work, INVALID_TERM, "the input ends within a term of %zu x %zu",
                    s->dimensions.rows, s->dimensions.columns);
    return ok && fetch_answer(s, feed->first_index);
}

/* A session of our own making has served its turn. If it cannot be deleted, it will expire. */
static void discard_session(stream_t *s)
{
    buffer_t ignored = {0};
    work_t work;
    work_init(&work, NULL);
    stream_t quiet = *s;
    quiet.reply = &ignored;
    quiet.work = &work;
    quiet.remote.patience_ms = 0;
    request(&quiet, "DELETE", "", NULL);
    buffer_clear(&ignored);
}

static bool name_session(stream_t *s)
{
    const char *chosen = s->options->session;
    if (!chosen)
        session_random_id(s->id);
    else if (session_id_is_valid(chosen))
        memcpy(s->id, chosen, strlen(chosen) + 1);
    else
        return fail(s->work, INVALID_REQUEST, "--session takes 1 to 64 of A-Z, a-z, 0-9, _ and -");
    return true;
}

/* The layout of matrices is not left to be detected. */
static format_t format_of(const stream_t *s)
{
    const params_t *params = &s->options->params;
    if (params->number[PARAM_FORMAT] != FORMAT_DETECT || is_scalar(s->dimensions))
        return (format_t)params->number[PARAM_FORMAT];
    return s->terms.field->kind == FIELD_BINARY ? FORMAT_BITS : FORMAT_LIST;
}

bool command_stream(buffer_t *reply, options_t *options, work_t *work)
{
    const params_t *params = &options->params;
    field_t field = {0};
    stream_t s = {.options = options, .terms = vec_empty(&field), .reply = reply, .work = work};
    s.dimensions = (dimensions_t){
        (size_t)param_or(params, PARAM_ROWS, 1),
        (size_t)param_or(params, param_given(params, PARAM_COLUMN) ? PARAM_WIDTH : PARAM_COLUMNS,
                         1)};
    bool ok = field_open(&field, params->text[PARAM_FIELD], params->text[PARAM_MODULUS],
                         kernel_named("auto"), work) &&
              name_session(&s);
    feed_t feed = {.descriptor = STDIN_FILENO,
                   .forced = format_of(&s),
                   .encoding = param_or(params, PARAM_ENCODING, -1),
                   .given = vec_empty(&field)};
    if (ok) {
        remote_open(&s.remote, options);
        for (int losses = 0; !(ok = feed_session(&s, &feed)); losses++) {
            if (work->problem.code != NOT_FOUND || s.sent == 0 || losses == MAX_LOSSES)
                break;
        }
        if (!options->session)
            discard_session(&s);
        remote_close(&s.remote);
    }
    feed_clear(&feed);
    vec_clear(&s.terms);
    field_clear(&field);
    return ok;
}
