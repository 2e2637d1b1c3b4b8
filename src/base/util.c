#include "base/util.h"

#include <malloc.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/random.h>

static _Noreturn void die(const char *why)
{
    fprintf(stderr, "fatal: %s\n", why);
    abort();
}

static void *checked(void *block)
{
    if (!block)
        die("the system is out of memory; set max-memory lower");
    return block;
}

void *mem_zeroed(size_t count, size_t size)
{
    return checked(calloc(size_max(count, 1), size));
}

/* glibc's realloc takes a lock, where its malloc and free of small blocks take none. */
void *mem_resize(void *block, size_t count, size_t size)
{
    const size_t small = 512;
    if (!block || count > small || size > small || count * size > small)
        return checked(reallocarray(block, size_max(count, 1), size));
    void *moved = checked(malloc(size_max(count * size, 1)));
    memcpy(moved, block, size_min(count * size, malloc_usable_size(block)));
    free(block);
    return moved;
}

char *mem_string(const char *text, size_t size)
{
    char *copy = mem_resize(NULL, size + 1, 1);
    memcpy(copy, text, size);
    copy[size] = '\0';
    return copy;
}

uint64_t *mem_aligned_words(size_t count)
{
    const size_t huge_page = 2 * MIB;
    size_t bytes = (count + 1) * sizeof(uint64_t), unit = bytes >= 4 * huge_page ? huge_page : 64;
    void *block = checked(aligned_alloc(unit, ceil_div(bytes, unit) * unit));
    if (unit == huge_page) /* long strides through small pages miss the TLB at every step */
        madvise(block, bytes, MADV_HUGEPAGE);
    return block;
}

static int64_t clock_ns(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static int64_t clock_us(clockid_t clock)
{
    return clock_ns(clock) / 1000;
}

int64_t clock_steady_ns(void)
{
    return clock_ns(CLOCK_MONOTONIC);
}

int64_t clock_steady_us(void)
{
    return clock_us(CLOCK_MONOTONIC);
}

int64_t clock_thread_us(void)
{
    return clock_us(CLOCK_THREAD_CPUTIME_ID);
}

int64_t clock_steady_ms(void)
{
    return clock_steady_us() / 1000;
}

int64_t clock_unix_ms(void)
{
    return clock_us(CLOCK_REALTIME) / 1000;
}

struct timespec clock_wall_after(long microseconds)
{
    int64_t then = clock_us(CLOCK_REALTIME) + microseconds;
    return (struct timespec){then / 1000000, then % 1000000 * 1000};
}

void random_bytes(void *out, size_t size)
{
    if (getentropy(out, size) != 0)
        die("the system has no source of randomness");
}

uint64_t random_next(uint64_t *state)
{
    uint64_t z = (*state += 0x9E3779B97F4A7C15U);
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31);
}

bool parse_count(uint64_t *out, const char *text, uint64_t most)
{
    uint64_t value = 0;
    for (const char *at = text; *at; at++) {
        if (!is_digit(*at) || __builtin_mul_overflow(value, 10, &value) ||
            __builtin_add_overflow(value, *at - '0', &value))
            return false;
    }
    if (*text == '\0' || value > most)
        return false;
    *out = value;
    return true;
}
