/* Allocation, clocks, randomness and small arithmetic. */
#ifndef BASE_UTIL_H
#define BASE_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
/* For an array that may be NULL while it is empty, since nothing may be added to NULL. */
#define END_OF(array, count) ((count) > 0 ? (array) + (count) : (array))
#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)

/* These never return NULL: like GMP and FLINT they abort when the system has no memory left.
 * Any size that a client controls is therefore reserved from the budget first (work_reserve). */
void *mem_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));
void *mem_resize(void *block, size_t count, size_t size) __attribute__((returns_nonnull));
char *mem_string(const char *text, size_t size) __attribute__((returns_nonnull));
/* Uninitialised words on a cache-line boundary. */
uint64_t *mem_aligned_words(size_t count) __attribute__((returns_nonnull));

int64_t clock_steady_ns(void);
int64_t clock_steady_us(void);
int64_t clock_steady_ms(void);
int64_t clock_unix_ms(void);
/* The CPU time of this thread. */
int64_t clock_thread_us(void);
/* A moment to come, as the timed waits of pthreads want it. */
struct timespec clock_wall_after(long microseconds);

/* From the kernel's generator: fit for session ids. */
void random_bytes(void *out, size_t size);
/* SplitMix64: fast and seedable, not secret. */
uint64_t random_next(uint64_t *state);

/* Reads a whole decimal string; false if it is anything else or exceeds `most`. */
bool parse_count(uint64_t *out, const char *text, uint64_t most);

static inline size_t size_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t size_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* a - b, or 0 where that would be negative. */
static inline size_t size_minus(size_t a, size_t b)
{
    return a > b ? a - b : 0;
}

static inline size_t ceil_div(size_t a, size_t b)
{
    return (a + b - 1) / b;
}

static inline unsigned bit_length(uint64_t value)
{
    return value ? 64 - (unsigned)__builtin_clzll(value) : 0;
}

static inline bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline bool is_letter(char c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

/* The value of a hexadecimal digit, or 16. */
static inline unsigned hex_value(char c)
{
    if (is_digit(c))
        return (unsigned)(c - '0');
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (unsigned)((c | 0x20) - 'a' + 10) : 16;
}

static inline bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool is_one_of(char c, const char *set)
{
    return c != '\0' && strchr(set, c) != NULL;
}

static inline bool same_string(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

static inline void word_swap(uint64_t *a, uint64_t *b)
{
    uint64_t held = *a;
    *a = *b;
    *b = held;
}

/* Of a list that ends with NULL. */
static inline size_t list_length(const char *const *list)
{
    size_t length = 0;
    while (list[length])
        length++;
    return length;
}

/* What follows `prefix` in `text`, whatever its case; NULL if it does not start so. */
static inline const char *after_prefix(const char *text, const char *prefix)
{
    return strncasecmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

/* memmove and memset for words, defined for empty ranges at NULL too. */
static inline void words_copy(uint64_t *to, const uint64_t *from, size_t count)
{
    if (count > 0)
        memmove(to, from, count * sizeof *to);
}

static inline void words_zero(uint64_t *words, size_t count)
{
    if (count > 0)
        memset(words, 0, count * sizeof *words);
}

#endif
