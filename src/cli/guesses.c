#include "cli/guesses.h"

#include "base/util.h"
#include "cli/extras.h"

#define MOST_LISTED 12

static bool could_go_further(const json_t *reply, const char *way)
{
    const char *kind;
    const json_t *reach;
    bool could = false;
    json_object_foreach (json_object_get(reply, "searched"), kind, reach) {
        const json_t *ways = json_object_get(reach, "limited_by");
        for (size_t i = 0; i < json_array_size(ways); i++)
            could |= strstr(json_string_value(json_array_get(ways, i)), way) != NULL;
    }
    return could;
}

static void print_corrections(const json_t *corrections, long long length)
{
    const size_t count = json_array_size(corrections);
    size_t wrong = 0;
    for (size_t j = 0; j < count; j++) {
        const json_t *term = json_array_get(corrections, j);
        const bool known = *text(term, "given") != '\0';
        wrong += known;
        if (j < MOST_LISTED && known)
            printf("  a(%lld) should be %s, not %s\n", number(term, "index"), text(term, "implied"),
                   text(term, "given"));
        else if (j < MOST_LISTED)
            printf("  a(%lld) is %s\n", number(term, "index"), text(term, "implied"));
    }
    if (count > MOST_LISTED)
        printf("  and %zu more, which --json lists: %zu of %lld terms are wrong, an error rate of "
               "%.2g%%\n",
               count - MOST_LISTED, wrong, length, 100 * (double)wrong / (double)length);
}

static void print_segments(const json_t *segments)
{
    const size_t count = json_array_size(segments);
    for (size_t j = 0; j < size_min(count, MOST_LISTED); j++) {
        const json_t *ends = json_array_get(segments, j);
        printf("  from a(%lld) to a(%lld)\n", json_integer_value(json_array_get(ends, 0)),
               json_integer_value(json_array_get(ends, 1)) - 1);
    }
    if (count > MOST_LISTED)
        printf("  and %zu more stretches, which --json lists\n", count - MOST_LISTED);
}

void print_guesses(const json_t *reply)
{
    const json_t *guesses = json_object_get(reply, "guesses");
    const char *field = same_string(text(reply, "field"), "Q") ? "" : text(reply, "field");
    for (size_t i = 0; i < json_array_size(guesses); i++) {
        const json_t *guess = json_array_get(guesses, i);
        printf("%s\n  %s, %s: confirmed by %lld of %lld terms%s%s%s\n", text(guess, "equation"),
               text(guess, "kind"), text(guess, "state"), number(guess, "surplus"),
               number(reply, "length"), *field ? " in " : "", field,
               same_string(text(guess, "state"), "tentative") ? ", which is thin evidence" : "");
        print_corrections(json_object_get(guess, "corrections"), number(reply, "length"));
        print_segments(json_object_get(guess, "segments"));
        print_key(guess, "  ", "next");
        if (json_object_get(guess, "undetermined"))
            printf("  a(%lld) is not determined\n", number(guess, "undetermined"));
    }
    if (json_array_size(guesses) == 0)
        fprintf(stderr,
                "massey: no equation was found in %lld terms; more terms%s%s may show one\n",
                number(reply, "length"), could_go_further(reply, "order") ? " or --max-order" : "",
                could_go_further(reply, "degree") ? " or --max-degree" : "");
}
