/* A line on a terminal that counts the seconds of long work. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>

/* Zeroed is hidden. */
typedef struct {
    const char *doing;
    pthread_t thread;
    sem_t done;
} progress_t;

/* Does nothing unless standard error is a terminal. */
void progress_show(progress_t *progress, const char *doing);
/* Stops it, and clears the line. */
void progress_hide(progress_t *progress);

#endif
