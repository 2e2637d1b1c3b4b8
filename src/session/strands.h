/* The terms of a session of residues: a log for each prime. Not thread-safe. */
#ifndef SESSION_STRANDS_H
#define SESSION_STRANDS_H

#include "residues/survey.h"
#include "session/termlog.h"

#define MAX_PRIMES 16384

typedef struct {
    shadow_t shadow; /* belongs to the session's borrower, but for its prime and field */
    termlog_t log;
} strand_t;

typedef struct {
    strand_t **all; /* by falling prime; each stays where it is */
    size_t count;
    survey_t survey; /* belongs to the borrower */
} strands_t;

/* What a strand takes with no terms. */
#define STRAND_BYTES (sizeof(strand_t) + 128)

strands_t *strands_new(const field_t *rationals, quest_t quest);
/* Takes NULL too. */
void strands_free(strands_t *strands);
/* But for the survey's. */
size_t strands_bytes(const strands_t *strands);

/* NULL if there is none. */
strand_t *strands_find(const strands_t *strands, uint64_t prime);
strand_t *strands_add(strands_t *strands, uint64_t prime, const kernel_t *kernel);

/* Freezes the logs and shows their terms to the survey; or lets them move again. */
void strands_set_lent(strands_t *strands, bool lent);

#endif
