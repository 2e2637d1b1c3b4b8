/* The memory budget behind max-memory. Thread-safe. */
#ifndef BASE_BUDGET_H
#define BASE_BUDGET_H

#include <stdatomic.h>

#include "base/problem.h"

/* Ceilings, in sixteenths of the limit. They are staggered so that a flood of new sessions cannot
 * stop old ones from growing, nor sessions stop work, nor large work stop small requests. */
typedef enum {
    SHARE_NEW_SESSIONS = 10,
    SHARE_SESSIONS = 12,
    SHARE_LARGE_WORK = 15,
    SHARE_SMALL_WORK = 16,
} share_t;

typedef struct {
    size_t limit;
    atomic_size_t used;
    atomic_size_t held;     /* the part of `used` that sessions hold */
    atomic_size_t peak;     /* of `used`, near enough */
    atomic_size_t refusals; /* how often something did not fit */
    /* Optional. Gives back some memory that can be rebuilt; false once there is none. */
    bool (*reclaim)(void *owner);
    void *owner;
} budget_t;

size_t budget_ceiling(const budget_t *budget, share_t share);

/* These count bytes as used, and as held, unless that would pass the share. */
bool budget_take(budget_t *budget, size_t bytes, share_t share);
void budget_give(budget_t *budget, size_t bytes);

bool budget_hold(budget_t *budget, size_t bytes, share_t share);
void budget_unhold(budget_t *budget, size_t bytes);

/* Turns what was both taken and held for a session into what is now known to be in use. */
void budget_adjust(budget_t *budget, size_t held, size_t in_use);

/* The memory that the machine, the cgroup and the resource limits allow this process. */
size_t system_memory_allowed(void);

bool address_space_is_limited(void);

#endif
