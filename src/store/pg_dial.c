#include "store/pg_dial.h"

#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/util.h"

struct pg_dial {
    char *uri;
    PGconn *handle;
    bool away;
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
    if (PQstatus(dial->handle) != CONNECTION_OK) {
        const char *why = PQerrorMessage(dial->handle);
        dial->away = !(strstr(why, "FATAL") || PQconnectionNeedsPassword(dial->handle)) ||
                     strstr(why, "the database system is") || strstr(why, "too many");
    }
    dial->finished = true;
    eventfd_write(dial->signal, 1);
    pg_dial_release(dial);
    return NULL;
}

pg_dial_t *pg_dial_start(const char *uri)
{
    pg_dial_t *dial = mem_zeroed(1, sizeof *dial);
    *dial = (pg_dial_t){
        .uri = mem_string(uri, strlen(uri)), .signal = eventfd(0, EFD_CLOEXEC), .owners = 2};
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
