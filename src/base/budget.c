#include "base/budget.h"

#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/util.h"

#define STACK_BYTES (72 * MIB) /* of the threads of a small, busy daemon */

size_t budget_ceiling(const budget_t *budget, share_t share)
{
    return budget->limit / 16 * share;
}

static bool add_below(budget_t *budget, atomic_size_t *counter, size_t bytes, share_t share)
{
    size_t ceiling = budget_ceiling(budget, share);
    if (bytes > ceiling)
        return false;
    for (size_t now = *counter;; now = *counter) {
        if (now > ceiling - bytes) {
            if (!budget->reclaim || !budget->reclaim(budget->owner)) {
                budget->refusals++;
                return false;
            }
        } else if (atomic_compare_exchange_weak(counter, &now, now + bytes)) {
            return true;
        }
    }
}

bool budget_take(budget_t *budget, size_t bytes, share_t share)
{
    const bool taken = add_below(budget, &budget->used, bytes, share);
    if (budget->used > budget->peak)
        budget->peak = budget->used;
    return taken;
}

void budget_give(budget_t *budget, size_t bytes)
{
    budget->used -= bytes;
}

bool budget_hold(budget_t *budget, size_t bytes, share_t share)
{
    return add_below(budget, &budget->held, bytes, share);
}

void budget_unhold(budget_t *budget, size_t bytes)
{
    budget->held -= bytes;
}

void budget_adjust(budget_t *budget, size_t held, size_t in_use)
{
    budget->held += in_use - held; /* wraps around to a subtraction */
    budget->used += in_use - held;
}

static size_t limit_in_file(const char *root, const char *group, const char *name)
{
    buffer_t path = {0}, text = {0};
    problem_t absent;
    uint64_t limit = SIZE_MAX;
    buffer_printf(&path, "%s%s/%s", root, group, name);
    if (buffer_add_file(&text, path.data, KIB, &absent) && text.size > 0) {
        text.size--; /* the line end */
        parse_count(&limit, buffer_string(&text), SIZE_MAX);
    }
    buffer_clear(&path);
    buffer_clear(&text);
    return limit;
}

/* A cgroup is bound by each of its ancestors, under either version of the hierarchy. */
static size_t limit_of_group(char *group)
{
    size_t limit = SIZE_MAX;
    for (char *end = group + strlen(group); end; end = strrchr(group, '/')) {
        *end = '\0';
        size_t unified = limit_in_file("/sys/fs/cgroup", group, "memory.max");
        size_t legacy = limit_in_file("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes");
        limit = size_min(limit, size_min(unified, legacy));
    }
    return limit;
}

static size_t cgroup_limit(void)
{
    size_t limit = SIZE_MAX;
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups)
        return limit;
    for (char line[1024]; fgets(line, sizeof line, groups);) {
        line[strcspn(line, "\n")] = '\0';
        char *group = strchr(line, '/');
        if (group && (strstr(line, "::/") || strstr(line, "memory:/")))
            limit = size_min(limit, limit_of_group(group));
    }
    fclose(groups);
    return limit;
}

/* These limits count what is merely mapped: libraries, stacks and the allocator's reserve. */
static size_t resource_limit(int resource, size_t mapped)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return SIZE_MAX;
    return size_max(size_minus(limit.rlim_cur, mapped + STACK_BYTES), limit.rlim_cur / 16);
}

static size_t bytes_mapped(void)
{
    buffer_t text = {0};
    problem_t absent;
    buffer_add_file(&text, "/proc/self/statm", KIB, &absent);
    const size_t pages = strtoul(buffer_string(&text), NULL, 10);
    buffer_clear(&text);
    return pages * (size_t)sysconf(_SC_PAGESIZE);
}

bool address_space_is_limited(void)
{
    return resource_limit(RLIMIT_AS, 0) != SIZE_MAX;
}

size_t system_memory_allowed(void)
{
    size_t machine = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
    size_t process =
        size_min(resource_limit(RLIMIT_AS, bytes_mapped()), resource_limit(RLIMIT_DATA, 0));
    return size_min(size_min(machine, process), cgroup_limit());
}
