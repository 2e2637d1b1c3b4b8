/* Bearer tokens and the names that they stand for. Thread-safe. */
#ifndef HTTP_TOKENS_H
#define HTTP_TOKENS_H

#include <pthread.h>

#include "api/call/call.h"

#define MAX_TOKEN_SIZE 512

typedef struct {
    char name[MAX_OWNER_SIZE + 1];
    char token[MAX_TOKEN_SIZE + 1]; /* padded with zeros */
} credential_t;

typedef struct {
    pthread_mutex_t lock;
    credential_t *all;
    size_t count;
} tokens_t;

void tokens_init(tokens_t *tokens);
void tokens_clear(tokens_t *tokens);

/* Reads lines of NAME TOKEN. On failure the old tokens stay; no message quotes the file. */
bool tokens_load(tokens_t *tokens, const char *path, problem_t *problem);

/* The time that this takes tells nothing of the tokens but their number. */
bool tokens_identify(char name[MAX_OWNER_SIZE + 1], tokens_t *tokens, const char *token);
/* The same for a grant on the session of that id. */
bool tokens_read_grant(char name[MAX_OWNER_SIZE + 1], grant_t *grant, tokens_t *tokens,
                       const char *text, const char *session_id);

#endif
