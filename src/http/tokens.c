#include "http/tokens.h"

#include "base/util.h"
#include "input/bytes/decode.h"

#define MAX_FILE_SIZE MIB

void tokens_init(tokens_t *tokens)
{
    *tokens = (tokens_t){.lock = PTHREAD_MUTEX_INITIALIZER};
}

void tokens_clear(tokens_t *tokens)
{
    free(tokens->all);
}

/* Returns what is wrong with the line, or NULL. */
static const char *add_line(tokens_t *tokens, char *line)
{
    char *rest;
    const char *name = strtok_r(line, " \t\r", &rest);
    if (!name || *name == '#')
        return NULL;
    const char *token = strtok_r(NULL, " \t\r", &rest), *extra = strtok_r(NULL, " \t\r", &rest);
    if (!token || (extra && *extra != '#'))
        return "write a name, a space and a token";
    if (strlen(name) > MAX_OWNER_SIZE || strlen(token) > MAX_TOKEN_SIZE)
        return "a name has at most 64 characters, and a token 512";
    for (const char *at = name; *at; at++) {
        if (!is_letter(*at) && !is_digit(*at) && !is_one_of(*at, "_-.@"))
            return "a name is letters, digits and _-.@";
    }
    for (size_t i = 0; i < tokens->count; i++) {
        if (same_string(tokens->all[i].token, token))
            return "an earlier line has the same token";
    }
    tokens->all = mem_resize(tokens->all, tokens->count + 1, sizeof *tokens->all);
    credential_t *added = memset(&tokens->all[tokens->count++], 0, sizeof *added);
    memcpy(added->name, name, strlen(name));
    memcpy(added->token, token, strlen(token));
    return NULL;
}

bool tokens_load(tokens_t *tokens, const char *path, problem_t *problem)
{
    buffer_t text = {0};
    tokens_t read = {0};
    bool ok = decode_file(&text, path, MAX_FILE_SIZE, problem);
    char *rest = text.data;
    for (size_t number = 1; ok && rest; number++) {
        const char *fault = add_line(&read, decode_next_line(&rest));
        ok = !fault ||
             problem_set(problem, INVALID_REQUEST, "%s, line %zu: %s", path, number, fault);
    }
    buffer_clear(&text);
    if (ok) {
        pthread_mutex_lock(&tokens->lock);
        credential_t *old = tokens->all;
        tokens->all = read.all;
        tokens->count = read.count;
        read.all = old;
        pthread_mutex_unlock(&tokens->lock);
    }
    tokens_clear(&read);
    return ok;
}

bool tokens_identify(char name[MAX_OWNER_SIZE + 1], tokens_t *tokens, const char *token)
{
    size_t size = strlen(token), found = 0; /* an index plus one */
    if (size > MAX_TOKEN_SIZE)
        return false;
    pthread_mutex_lock(&tokens->lock);
    for (size_t i = 0; i < tokens->count; i++) {
        volatile unsigned char difference = 0;
        for (size_t j = 0; j <= size; j++)
            difference |= (unsigned char)(tokens->all[i].token[j] ^ token[j]);
        found |= (i + 1) & -(size_t)(difference == 0);
    }
    if (found)
        memcpy(name, tokens->all[found - 1].name, MAX_OWNER_SIZE + 1);
    pthread_mutex_unlock(&tokens->lock);
    return found != 0;
}

bool tokens_read_grant(char name[MAX_OWNER_SIZE + 1], grant_t *grant, tokens_t *tokens,
                       const char *text, const char *session_id)
{
    bool found = false;
    pthread_mutex_lock(&tokens->lock);
    for (const credential_t *c = tokens->all; !found && c != END_OF(tokens->all, tokens->count);
         c++) {
        found = grant_read(grant, text, (grantor_t){c->name, c->token, session_id});
        if (found)
            memcpy(name, c->name, MAX_OWNER_SIZE + 1);
    }
    pthread_mutex_unlock(&tokens->lock);
    return found;
}
