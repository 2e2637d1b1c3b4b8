/* Every append names its offset, so that it is safe to repeat. Every term is kept, so that a daemon
 * which has lost the session can be given it again. */
#include <jansson.h>
#include <unistd.h>

#include "api/writer.h"
#include "base/util.h"
#include "cli/commands.h"
#include "cli/feed.h"
#include "cli/remote.h"
#include "field/open.h"
#include "session/id.h"

#define MAX_BATCH_BYTES (256 * KIB)
#define MAX_LOSSES 10

typedef struct {
    const options_t *options;
    remote_t remote;
    char id[SESSION_MAX_ID + 1];
    vec_t terms;
    size_t sent;
    json_int_t needed;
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

static bool create_session(stream_t *s)
{
    buffer_t body = {0};
    write_open(&body, NULL, '{');
    write_string(&body, "field", s->terms.field->name);
    write_string(&body, "modulus", s->terms.field->modulus);
    if (s->options->degree_bound >= 0)
        write_integer(&body, "degree_bound", s->options->degree_bound);
    if (s->options->confirmations >= 0)
        write_integer(&body, "confirmations", s->options->confirmations);
    write_close(&body, '}');
    bool ok = request(s, "PUT", "", &body);
    buffer_clear(&body);
    s->sent = 0;
    s->needed = 1;
    return ok;
}

/* An append's reply lacks the status if the computation did not finish; then it is asked for. */
static bool take_status(stream_t *s, bool may_ask)
{
    json_t *status = json_loadb(s->reply->data, s->reply->size, 0, NULL);
    json_int_t length, degree;
    const char *state;
    bool known = json_unpack(status, "{s:I, s:I, s:s, s:I}", "length", &length, "degree", &degree,
                             "state", &state, "terms_needed", &s->needed) == 0;
    if (known && isatty(STDERR_FILENO))
        fprintf(stderr, "\r%lld terms, degree %lld, %.20s, %lld more needed\033[K", length, degree,
                state, s->needed);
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
    size_t count = size_min(s->terms.length - s->sent, size_max((size_t)s->needed, s->sent / 8));
    while (count > 1 && vec_range_bytes(&s->terms, s->sent, count) > MAX_BATCH_BYTES)
        count /= 2;
    return count;
}

static bool send_batch(stream_t *s)
{
    size_t mark = s->work->reserved;
    vec_t batch = vec_empty(s->terms.field);
    vec_assign(&batch, &s->terms, s->sent, batch_length(s));
    buffer_t body = {0};
    write_open(&body, NULL, '{');
    write_integer(&body, "offset", (int64_t)s->sent);
    bool ok = write_elements(&body, "terms", &batch, s->work);
    write_close(&body, '}');
    ok = ok && request(s, "POST", "/terms?evaluate=true", &body) && take_status(s, true);
    s->sent += batch.length;
    buffer_clear(&body);
    vec_clear(&batch);
    work_release_to(s->work, mark);
    return ok;
}

static bool fetch_polynomial(stream_t *s)
{
    const options_t *o = s->options;
    buffer_t query = {0};
    buffer_printf(&query, "/polynomial?include=%s", o->json ? "" : "text");
    for (size_t i = 0; include_names[i]; i++) {
        if (o->extras.includes >> i & 1)
            buffer_printf(&query, ",%s", include_names[i]);
    }
    if (o->extras.next >= 0)
        buffer_printf(&query, "&next=%jd", (intmax_t)o->extras.next);
    bool ok = request(s, "GET", query.data, NULL);
    buffer_clear(&query);
    return ok;
}

static bool feed_session(stream_t *s, feed_t *feed)
{
    vec_t fresh = vec_empty(s->terms.field);
    bool ok = create_session(s);
    while (ok && s->needed > 0 && (s->sent < s->terms.length || !feed_is_spent(feed))) {
        if (s->sent < s->terms.length) {
            ok = send_batch(s);
        } else {
            ok = feed_next(&fresh, feed, s->work) && poly_keep(&fresh, s->work);
            vec_append(&s->terms, &fresh, 0, fresh.length);
        }
    }
    vec_clear(&fresh);
    if (isatty(STDERR_FILENO))
        fputs("\r\033[K", stderr);
    return ok && fetch_polynomial(s);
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

bool command_stream(buffer_t *reply, options_t *options, work_t *work)
{
    field_t field = {0};
    feed_t feed = {.descriptor = STDIN_FILENO,
                   .forced = options->format,
                   .encoding = -1,
                   .given = vec_empty(&field)};
    stream_t s = {.options = options, .terms = vec_empty(&field), .reply = reply, .work = work};
    bool ok = field_open(&field, options->field, options->modulus, kernel_named("auto"), work) &&
              name_session(&s);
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
