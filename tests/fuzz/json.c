/* A JSON object. Where Jansson finds an array of integers under "terms", the scanner must too. */
#include "input/json/json.h"
#include "fuzz.h"

static bool is_integers(const json_t *array)
{
    bool integers = json_is_array(array);
    for (size_t i = 0; i < json_array_size(array); i++)
        integers &= json_is_integer(json_array_get(array, i));
    return integers;
}

static void compare_with_jansson(const char *text, size_t size, const vec_t *terms,
                                 problem_code_t code)
{
    json_t *object = json_loadb(text, size, JSON_REJECT_DUPLICATES, NULL);
    const json_t *array = json_object_get(object, "terms");
    bool escaped =
        strstr(text, "\\u") != NULL; /* such a key is left to the API, which refuses it */
    if (is_integers(array) && !escaped && code != LIMIT_EXCEEDED &&
        (code != INVALID_REQUEST || json_object_size(object) == 1) && code != COMPUTE_TIMEOUT) {
        REQUIRE(code == PROBLEM_NONE && terms->length == json_array_size(array));
        for (size_t i = 0; i < terms->length; i++)
            REQUIRE(fmpq_equal_si(vec_rational(terms, i),
                                  json_integer_value(json_array_get(array, i))));
    }
    json_decref(object);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    budget_t budget;
    work_t work;
    start_work(&work, &budget);
    char *text = mem_string((const char *)data, size);
    json_t *settings = NULL;
    span_t members[MEMBER_TOTAL];
    batch_t batch = {.terms = vec_empty(&field_of_rationals)};
    bool ok = json_read_object(&settings, members, (span_t){text, text + size}, &work) &&
              (!members[MEMBER_TERMS].at ||
               json_read_terms(&batch, members[MEMBER_TERMS], FORMAT_DETECT, &work));
    if (!memchr(text, '\0', size)) /* which decoding refuses, and Jansson may pass over */
        compare_with_jansson(text, size, &batch.terms, ok ? PROBLEM_NONE : work.problem.code);
    json_decref(settings);
    batch_clear(&batch);
    free(text);
    finish_work(&work, ok);
    return 0;
}
