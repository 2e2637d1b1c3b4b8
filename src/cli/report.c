#include "cli/report.h"

#include <unistd.h>

#include "api/reply/extras.h"
#include "cli/extras.h"
#include "cli/guesses.h"
#include "input/json/json.h"

static void print_polynomial(const json_t *reply)
{
    const json_t *coefficients = json_object_get(reply, "coefficients");
    if (*text(reply, "text"))
        puts(text(reply, "text"));
    print_key(reply, "", "degrees");
    for (size_t k = 0; number(reply, "rows") && k < json_array_size(coefficients); k++) {
        printf("F[%zu]: ", k);
        json_dumpf(json_array_get(coefficients, k), stdout, 0);
        putchar('\n');
    }
    print_extras(reply, "");
    fflush(stdout);
    FILE *out = coefficients ? stderr : stdout;
    fprintf(out, "%s: degree %lld from %lld terms over %s", text(reply, "state"),
            number(reply, "degree"), number(reply, "length"), text(reply, "field"));
    if (number(reply, "terms_needed") > 0)
        fprintf(out, "; at least %lld more are needed", number(reply, "terms_needed"));
    fputc('\n', out);
}

static void print_randomness(const json_t *test)
{
    const json_t *counts = json_object_get(test, "counts");
    puts("class    blocks    expected");
    for (size_t i = 0; i < json_array_size(counts); i++)
        printf("%5zu %9lld %11.1f\n", i, json_integer_value(json_array_get(counts, i)),
               json_number_value(json_array_get(json_object_get(test, "expected"), i)));
    printf("chi-square %.6f, p-value %.6f\n",
           json_number_value(json_object_get(test, "chi_square")),
           json_number_value(json_object_get(test, "p_value")));
}

static void print_many(const json_t *reply)
{
    const json_t *results = json_object_get(reply, "results"),
                 *degrees = json_object_get(reply, "degrees");
    const json_t *test = json_object_get(reply, "randomness");
    for (size_t i = 0; i < json_array_size(degrees); i++) {
        const json_t *result = json_array_get(results, i);
        if (result)
            printf("%s\t%s\n", text(result, "text"), text(result, "state"));
        else if (!test)
            printf("%lld\n", json_integer_value(json_array_get(degrees, i)));
        print_extras(result, "  ");
    }
    if (test)
        print_randomness(test);
}

static void print_for_people(const json_t *reply, command_t command)
{
    const json_t *warnings = json_object_get(reply, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        fprintf(stderr, "massey: warning: %s\n", json_string_value(json_array_get(warnings, i)));
    if (command == COMMAND_GUESS)
        print_guesses(reply);
    else if (command == COMMAND_SOLVE_MANY || command == COMMAND_RANDOMNESS)
        print_many(reply);
    else if (command != COMMAND_PREDICT)
        print_polynomial(reply);
    for (size_t i = 0; i < json_array_size(reply); i++)
        puts(json_string_value(json_array_get(reply, i)));
}

static bool is_settled(const json_t *answer)
{
    const char *state = text(answer, "state");
    return same_string(state, state_name(STATE_STABLE)) ||
           same_string(state, state_name(STATE_PROVEN));
}

static int exit_status(const json_t *reply, command_t command)
{
    const json_t *results = json_object_get(reply, "results");
    bool settled =
        command > COMMAND_GUESS ||
        is_settled(command == COMMAND_GUESS ? json_array_get(json_object_get(reply, "guesses"), 0)
                                            : reply);
    for (size_t i = 0; i < json_array_size(results); i++)
        settled &= is_settled(json_array_get(results, i));
    return settled ? EXIT_SETTLED : EXIT_UNSETTLED;
}

/* Of a prediction, only the terms: its index may be too long for Jansson. */
static json_t *parse(const buffer_t *reply, command_t command)
{
    span_t members[MEMBER_TOTAL] = {{reply->data, reply->data + reply->size}};
    if (command == COMMAND_PREDICT) {
        work_t work;
        json_t *rest = NULL;
        work_init(&work, NULL);
        json_read_object(&rest, members, members[MEMBER_TERMS], &work);
        json_decref(rest);
    }
    return json_loadb(members[MEMBER_TERMS].at, span_size(members[MEMBER_TERMS]), 0, NULL);
}

static void print_jump(const buffer_t *reply)
{
    const char *start = memmem(reply->data, reply->size, "\"jump\":", strlen("\"jump\":"));
    start = start ? start + strlen("\"jump\":") : reply->data + reply->size;
    json_t *holder = json_object();
    json_object_set_new(holder, "jump",
                        json_loadb(start, (size_t)(reply->data + reply->size - start),
                                   JSON_DISABLE_EOF_CHECK, NULL));
    print_key(holder, "", "jump");
    json_decref(holder);
}

int report_answer(const buffer_t *reply, const options_t *options)
{
    json_t *parsed = parse(reply, options->command);
    const command_t command = json_object_get(parsed, "guesses") ? COMMAND_GUESS : options->command;
    int status = exit_status(parsed, command);
    if (command == COMMAND_STREAM && *text(parsed, "state") == '\0')
        status = report_problem(
            &(problem_t){.detail = "the reply is not a polynomial; is that URL masseyd's?"});
    else if (options->json)
        fwrite(reply->data, 1, reply->size, stdout);
    else
        print_for_people(parsed, command);
    if (!options->json && options->command == COMMAND_PREDICT)
        print_jump(reply);
    json_decref(parsed);
    if (fflush(stdout) != 0 || ferror(stdout))
        return report_problem(&(problem_t){.detail = "cannot write the answer"});
    return status;
}

bool report_lack(const verdict_t *verdict, const options_t *options)
{
    const bool has_syndromes =
        verdict->surplus == 0 && options->params.number[PARAM_INCLUDE] & INCLUDE_SPARSE;
    if (options->json || has_syndromes || verdict->surplus > 0 || verdict->state <= STATE_STABLE)
        return false;
    const bool withheld =
        isatty(STDOUT_FILENO) && !param_given(&options->params, PARAM_COEFFICIENTS);
    fprintf(stderr,
            "massey: no recurrence was found: the shortest that fits has degree %jd, and no term "
            "is left to confirm it\n",
            (intmax_t)verdict->degree);
    if (withheld)
        fputs("massey: try massey guess for other kinds of equation, or --coefficients=true to "
              "print the fit\n",
              stderr);
    return withheld;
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
