/* The parameters of requests, each declared once, from the query or from a JSON body. */
#ifndef API_CALL_PARAMS_H
#define API_CALL_PARAMS_H

#include <jansson.h>

#include "base/work.h"

typedef enum {
    PARAM_FIELD,
    PARAM_MODULUS,
    PARAM_DEGREE_BOUND,
    PARAM_CONFIRMATIONS,
    PARAM_ROWS,
    PARAM_COLUMNS,
    PARAM_RESIDUES,
    PARAM_TTL,
    PARAM_TERMS,
    PARAM_FORMAT,
    PARAM_ENCODING,
    PARAM_COUNT,
    PARAM_OFFSET,
    PARAM_PRIME,
    PARAM_COLUMN,
    PARAM_WIDTH,
    PARAM_EVALUATE,
    PARAM_COEFFICIENTS,
    PARAM_INCLUDE,
    PARAM_NEXT,
    PARAM_SEQUENCES,
    PARAM_SPLIT,
    PARAM_RECURRENCE,
    PARAM_EQUATION,
    PARAM_JUMP,
    PARAM_BASE,
    PARAM_EXPONENT_BOUND,
    PARAM_KINDS,
    PARAM_MAX_ORDER,
    PARAM_MAX_DEGREE,
    PARAM_FIRST_INDEX,
    PARAM_WAIT,
    PARAM_RIGHTS,
    PARAM_FROM,
    PARAM_LIMIT,
    PARAM_AFTER,
    PARAM_ALGORITHM,
    PARAM_ELEMENT,
    PARAM_VARIABLES,
    PARAM_BASIS,
    PARAM_ORDER,
    PARAM_SPLITTING,
    PARAM_POINT,
    PARAM_TOTAL,
} param_t;

typedef uint64_t param_set_t;
#define PARAM(name) ((param_set_t)1 << PARAM_##name)

typedef enum {
    TYPE_STRING,
    TYPE_INTEGER,
    TYPE_SIGNED,
    TYPE_SPLIT,   /* a length, or "lines", which is kept as 0 */
    TYPE_INDEX,   /* an integer that may not fit a word; kept as text */
    TYPE_NUMBER,  /* the same, or an expression such as 2^64 */
    TYPE_WORD,    /* an integer below 2^64, which JSON may not hold */
    TYPE_SECONDS, /* may have decimals; kept as milliseconds */
    TYPE_BOOLEAN,
    TYPE_CHOICE,   /* kept as the index of the choice */
    TYPE_CHOICES,  /* several, kept as a set of bits */
    TYPE_STRINGS,  /* in a body only */
    TYPE_TEXTS,    /* the same, or one string that lists them */
    TYPE_ELEMENTS, /* in a body the scanner has taken it, as it has the next two */
    TYPE_TERMS,
    TYPE_SEQUENCES,
} param_type_t;

typedef struct {
    const char *name;
    param_type_t type;
    const char *help;
    uint64_t most; /* the greatest value; for an index, the most digits */
    const char *const *choices;
    uint64_t least;
} param_info_t;

extern const param_info_t param_table[PARAM_TOTAL];

/* Zeroed is empty. Values are copies. */
typedef struct {
    param_set_t given;
    param_set_t fixed; /* a body does not change these */
    uint64_t number[PARAM_TOTAL];
    char *text[PARAM_TOTAL];
    json_t *list[PARAM_TOTAL];
} params_t;

/* Names outside `allowed` are refused. A parameter given twice must be given alike. */
bool params_read_query(params_t *params, const char *query, param_set_t allowed, work_t *work);
bool params_read_body(params_t *params, json_t *object, param_set_t allowed, work_t *work);
bool params_set(params_t *params, param_t param, const char *text, work_t *work);
void params_copy(params_t *copy, const params_t *params);
void params_clear(params_t *params);

static inline bool param_given(const params_t *params, param_t param)
{
    return params->given >> param & 1;
}

static inline int64_t param_or(const params_t *params, param_t param, int64_t fallback)
{
    return param_given(params, param) ? (int64_t)params->number[param] : fallback;
}

#endif
