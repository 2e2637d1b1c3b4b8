#include "cli/report.h"

#include <jansson.h>

#include "base/util.h"

static long long number(const json_t *reply, const char *key)
{
    return json_integer_value(json_object_get(reply, key));
}

static const char *text(const json_t *reply, const char *key)
{
    const char *value = json_string_value(json_object_get(reply, key));
    return value ? value : "";
}

static void print_key(const json_t *reply, const char *key)
{
    const json_t *value = json_object_get(reply, key);
    printf("%s:", key);
    if (json_is_string(value)) {
        printf(" %s", json_string_value(value));
    } else if (json_is_string(json_array_get(value, 0))) {
        for (size_t i = 0; i < json_array_size(value); i++)
            printf(i ? ", %s" : " %s", json_string_value(json_array_get(value, i)));
    } else {
        putchar(' ');
        json_dumpf(value, stdout, JSON_ENCODE_ANY);
    }
    putchar('\n');
}

static void print_for_people(const json_t *reply, const options_t *options)
{
    puts(text(reply, "text"));
    for (size_t i = 1; include_names[i]; i++) { /* the first is the text */
        if (options->extras.includes >> i & 1)
            print_key(reply, include_names[i]);
    }
    if (options->extras.next >= 0)
        print_key(reply, "next");
    fflush(stdout);
    fprintf(stderr, "%s: degree %lld from %lld terms over %s", text(reply, "state"),
            number(reply, "degree"), number(reply, "length"), text(reply, "field"));
    if (number(reply, "terms_needed") > 0)
        fprintf(stderr, "; at least %lld more are needed", number(reply, "terms_needed"));
    fputc('\n', stderr);
}

int report_answer(const buffer_t *reply, const options_t *options)
{
    json_t *parsed = json_loadb(reply->data, reply->size, 0, NULL);
    const char *state = text(parsed, "state");
    bool settled = same_string(state, state_name(STATE_STABLE)) ||
                   same_string(state, state_name(STATE_PROVEN));
    int status = settled ? EXIT_SETTLED : EXIT_UNSETTLED;
    if (*state == '\0')
        status = report_problem(
            &(problem_t){.detail = "the reply is not a polynomial; is that URL masseyd's?"});
    else if (options->json)
        fwrite(reply->data, 1, reply->size, stdout);
    else
        print_for_people(parsed, options);
    json_decref(parsed);
    if (fflush(stdout) != 0 || ferror(stdout))
        return report_problem(&(problem_t){.detail = "cannot write the answer"});
    return status;
}

void report_warnings(const buffer_t *warnings)
{
    for (size_t at = 0; at < warnings->size; at++) {
        if (at == 0 || warnings->data[at - 1] == '\n')
            fputs("massey: warning: ", stderr);
        fputc(warnings->data[at], stderr);
    }
}

int report_problem(const problem_t *problem)
{
    if (problem->code == PROBLEM_NONE)
        fprintf(stderr, "massey: %s\n", problem->detail);
    else
        fprintf(stderr, "massey: %s: %s\n", problem_name(problem->code), problem->detail);
    return EXIT_ERROR;
}
