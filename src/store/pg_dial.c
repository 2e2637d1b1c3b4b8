#include "store/pg_dial.h"

#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/util.h"

#define DIAGNOSIS_MS 1000 /* for each step of the handshake */

struct pg_dial {
    char *uri;
    PGconn *handle;
    bool diagnosed, away;
    int signal;
    atomic_bool finished;
    atomic_int owners;
};

void pg_dial_release(pg_dial_t *dial)
{
    if (!dial || --dial->owners > 0)
        return;
    PQfinish(dial->handle);
    close(dial->signal);
    free(dial->uri);
    free(dial);
}

bool pg_is_refusal(const char *state)
{
    static const char *const classes[] = {"0A", "22", "28", "3D", "3F", "42"};
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        if (after_prefix(state, classes[i]))
            return true;
    }
    return false;
}

/* Messages are in the server's language. libpq shows the SQLSTATE of a failed connection only if
 * it is told to before the handshake, and then as the last word of its message. */
static bool is_refused(const char *const *keys, const char *const *values)
{
    PGconn *handle = PQconnectStartParams(keys, values, 1);
    PQsetErrorVerbosity(handle, PQERRORS_SQLSTATE);
    for (PostgresPollingStatusType step = PGRES_POLLING_WRITING;
         PQstatus(handle) != CONNECTION_BAD && step != PGRES_POLLING_OK;
         step = PQconnectPoll(handle)) {
        struct pollfd watch = {PQsocket(handle), step == PGRES_POLLING_READING ? POLLIN : POLLOUT,
                               0};
        if (poll(&watch, 1, DIAGNOSIS_MS) <= 0)
            break;
    }
    const char *state = strrchr(PQerrorMessage(handle), ' ');
    const bool refused = state && strlen(state) == strlen(" 28P01\n") && pg_is_refusal(state + 1);
    PQfinish(handle);
    return refused;
}

static void *connect_to_primary(void *owner)
{
    /* The URI comes last, so that it may override the rest. */
    static const char *const keys[] = {"connect_timeout",
                                       "keepalives_idle",
                                       "keepalives_interval",
                                       "keepalives_count",
                                       "target_session_attrs",
                                       "fallback_application_name",
                                       "dbname",
                                       NULL};
    pg_dial_t *dial = owner;
    const char *const values[] = {"5", "10", "5", "3", "primary", "masseyd", dial->uri, NULL};
    dial->handle = PQconnectdbParams(keys, values, 1);
    dial->away = PQstatus(dial->handle) != CONNECTION_OK &&
                 !PQconnectionNeedsPassword(dial->handle) &&
                 !(dial->diagnosed && is_refused(keys, values));
    dial->finished = true;
    eventfd_write(dial->signal, 1);
    pg_dial_release(dial);
    return NULL;
}

pg_dial_t *pg_dial_start(const char *uri, bool diagnosed)
{
    pg_dial_t *dial = mem_zeroed(1, sizeof *dial);
    *dial = (pg_dial_t){.uri = mem_string(uri, strlen(uri)),
                        .diagnosed = diagnosed,
                        .signal = eventfd(0, EFD_CLOEXEC),
                        .owners = 2};
    pthread_t thread;
    if (dial->signal >= 0 && pthread_create(&thread, NULL, connect_to_primary, dial) == 0) {
        pthread_detach(thread);
        return dial;
    }
    dial->owners = 1;
    pg_dial_release(dial);
    return NULL;
}

bool pg_dial_finished(PGconn **handle, bool *away, pg_dial_t *dial, int milliseconds)
{
    poll(&(struct pollfd){dial->signal, POLLIN, 0}, 1, milliseconds);
    if (!dial->finished)
        return false;
    *handle = dial->handle;
    *away = dial->away;
    dial->handle = NULL;
    return true;
}
