#include <stdio.h>

#include "support.h"

uint64_t test_seed;
const kernel_t *test_kernels[3];
int test_kernel_count;

static void find_kernels(void)
{
    static const char *const names[] = {"portable", "avx2", "avx512"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (kernel_named(names[i]))
            test_kernels[test_kernel_count++] = kernel_named(names[i]);
        else
            printf("kernel %s is not in this CPU or build, so its tests are left out\n", names[i]);
    }
}

int main(void)
{
    const char *seed = getenv("MASSEY_SEED");
    if (!seed || !parse_count(&test_seed, seed, UINT64_MAX))
        random_bytes(&test_seed, sizeof test_seed);
    printf("MASSEY_SEED=%ju\n", (uintmax_t)test_seed);
    find_kernels();
    fflush(stdout);

    Suite *suite = suite_create("masseyd");
    TCase *cases[] = {kernel_tests(),   product_tests(), engine_tests(), rational_tests(),
                      paper_tests(),    termlog_tests(), ring_tests(),   matrix_tests(),
                      analysis_tests(), check_tests()};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        tcase_set_timeout(cases[i], 300);
        tcase_add_checked_fixture(cases[i], NULL, flint_cleanup);
        suite_add_tcase(suite, cases[i]);
    }
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int failed = srunner_ntests_failed(runner), run = srunner_ntests_run(runner);
    srunner_free(runner);
    printf("unit: %d passed, %d failed, %d skipped\n", run - failed, failed, 3 - test_kernel_count);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
