/* What the fuzz targets share. Each checks a property of what it read, besides not crashing. */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "base/buffer.h"
#include "base/util.h"
#include "base/work.h"

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Limits like a small daemon's, so that going past one is a finding. */
static inline void start_work(work_t *work, budget_t *budget)
{
    *budget = (budget_t){.limit = 64 * MIB};
    work_init(work, budget);
    work->max_digits = 2000;
    work->deadline = clock_steady_ms() + 100;
    work_start_timing(work);
}

static inline void finish_work(work_t *work, bool ok)
{
    REQUIRE(ok || (work->problem.code != PROBLEM_NONE && work->problem.code < RETRY_ON_LANE &&
                   work->problem.detail[0] != '\0'));
    work_stop_timing(work);
    REQUIRE(work->longest_stretch_us < 1000L * WORK_LONG_STRETCH_MS);
    work_clear(work);
    REQUIRE(work->budget->used == 0);
}

#endif
