#include "cli/progress.h"

#include <stdio.h>
#include <unistd.h>

#include "base/util.h"

static void *count_seconds(void *argument)
{
    progress_t *progress = argument;
    for (unsigned seconds = 1;; seconds++) {
        const struct timespec until = clock_wall_after(1000000);
        if (sem_timedwait(&progress->done, &until) == 0) {
            fputs(seconds > 1 ? "\r\033[K" : "", stderr);
            return NULL;
        }
        fprintf(stderr, "\rmassey: %s, %u s\033[K", progress->doing, seconds);
    }
}

void progress_show(progress_t *progress, const char *doing)
{
    if (!isatty(STDERR_FILENO))
        return;
    sem_init(&progress->done, 0, 0);
    progress->doing = doing;
    if (pthread_create(&progress->thread, NULL, count_seconds, progress) != 0)
        progress->doing = NULL;
}

void progress_hide(progress_t *progress)
{
    if (!progress->doing)
        return;
    sem_post(&progress->done);
    pthread_join(progress->thread, NULL);
    sem_destroy(&progress->done);
    progress->doing = NULL;
}
