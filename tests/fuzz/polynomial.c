/* A polynomial as text. What is read must read the same once FLINT has written it out. */
#include "expression/parser.h"
#include "fuzz.h"

#define MAX_CHECKED_TERMS 200

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *names[] = {"x", "y", "x1", "xy", NULL};
    budget_t budget;
    work_t work, unlimited;
    start_work(&work, &budget);
    work_init(&unlimited, NULL);
    char *text = mem_string((const char *)data, size);
    fmpq_mpoly_ctx_t ctx;
    fmpq_mpoly_t read, again;
    fmpq_mpoly_ctx_init(ctx, COUNT_OF(names) - 1, ORD_DEGREVLEX);
    fmpq_mpoly_init(read, ctx);
    fmpq_mpoly_init(again, ctx);
    bool ok = expression_read(read, text, names, &(short_powers_t){.allowed = true}, ctx,
                              INVALID_ALGEBRA, &work);
    if (ok && fmpq_mpoly_length(read, ctx) <= MAX_CHECKED_TERMS) {
        char *written = fmpq_mpoly_get_str_pretty(read, names, ctx);
        REQUIRE(fmpq_mpoly_is_canonical(read, ctx));
        REQUIRE(expression_read(again, written, names, &(short_powers_t){.allowed = true}, ctx,
                                INVALID_ALGEBRA, &unlimited));
        REQUIRE(fmpq_mpoly_equal(read, again, ctx));
        flint_free(written);
    }
    fmpq_mpoly_clear(read, ctx);
    fmpq_mpoly_clear(again, ctx);
    fmpq_mpoly_ctx_clear(ctx);
    free(text);
    finish_work(&work, ok);
    return 0;
}
