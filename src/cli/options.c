#include "cli/options.h"

#include <getopt.h>

#include "api/routes.h"
#include "base/util.h"

#define DEFAULT_URL "http://127.0.0.1:8469"
#define DEFAULT_RETRY_SECONDS 60
#define DEFAULT_BLOCK_BITS "500"

#define MATRIX_FLAGS (PARAM(ROWS) | PARAM(COLUMNS))

static const struct {
    const char *name, *route, *help;
    param_set_t idle; /* flags that its route takes, and that are of no use to it */
} commands[] = {
    {"solve", "solve", "the shortest linear recurrence", 0},
    {"stream", "solve", "the recurrence of a pipe, through masseyd, as soon as it is stable", 0},
    {"guess", "guess", "equations of any kind, such as the Catalan numbers'",
     MATRIX_FLAGS | PARAM(DEGREE_BOUND)},
    {"solve-many", "solveMany", "the shortest linear recurrences of many sequences", MATRIX_FLAGS},
    {"randomness", "solveMany",
     "NIST's linear complexity test, on blocks of " DEFAULT_BLOCK_BITS " bits",
     ~(PARAM(SPLIT) | PARAM(FORMAT) | PARAM(ENCODING) | PARAM(COUNT)) &
         (((param_set_t)1 << PARAM_TOTAL) - 1)},
    {"predict", "predict", "far terms of a known recurrence, from its first terms", 0},
};

/* Flags that are no parameters of the API. */
enum {
    FLAG_JSON = PARAM_TOTAL,
    FLAG_HELP,
    FLAG_VERSION,
    FLAG_URL,
    FLAG_SESSION,
    FLAG_CA_FILE,
    FLAG_RETRY
};

typedef struct {
    const char *name, *value_name;
    int code;          /* a param_t, or one of the above */
    const char *scope; /* the commands that it is for, if they are few */
    const char *help;
} flag_t;

/* An abbreviation stands for the first flag that it fits, so new flags go last. */
static const flag_t flags[] = {
    {"field", "F", PARAM_FIELD, NULL, "Q (the default), GF(p), GF(p^k) or Z/m"},
    {"modulus", "POLY", PARAM_MODULUS, NULL, "the polynomial of an extension field"},
    {"degree-bound", "N", PARAM_DEGREE_BOUND, NULL, "a known bound on the degree"},
    {"confirmations", "N", PARAM_CONFIRMATIONS, NULL, "the surplus at which the answer is stable"},
    {"format", "NAME", PARAM_FORMAT, NULL, "list, indexed, bits, hex, hex-lsb, signs or digits"},
    {"include", "KEYS", PARAM_INCLUDE, NULL, "further keys, such as recurrence,closed_form"},
    {"next", "K", PARAM_NEXT, NULL, "also print the K terms that follow"},
    {"json", NULL, FLAG_JSON, NULL, "print the reply as JSON"},
    {"url", "URL", FLAG_URL, "stream", "the daemon ($MASSEY_URL, or " DEFAULT_URL ")"},
    {"session", "ID", FLAG_SESSION, "stream", "feed this session from its first term, and keep it"},
    {"ca-file", "PATH", FLAG_CA_FILE, "stream", "trust these certificates"},
    {"retry", "SECONDS", FLAG_RETRY, "stream", "how long to keep trying the daemon (60)"},
    {"encoding", "NAME", PARAM_ENCODING, NULL, "read binary: bits, bits-lsb, u8, u32le or u64le"},
    {"count", "N", PARAM_COUNT, NULL, "how many terms: in binary input, or to predict"},
    {"coefficients", "BOOL", PARAM_COEFFICIENTS, NULL,
     "false: the status alone; true: even an unconfirmed fit"},
    {"rows", "M", PARAM_ROWS, NULL, "the terms are matrices of M rows"},
    {"columns", "N", PARAM_COLUMNS, NULL, "and N columns"},
    {"column", "J", PARAM_COLUMN, "stream", "the input is only column J of each"},
    {"width", "W", PARAM_WIDTH, "stream", "or W columns from J on"},
    {"split", "M|lines", PARAM_SPLIT, "solve-many, randomness", "the length of each sequence"},
    {"kinds", "KINDS", PARAM_KINDS, "guess, stream",
     "such as holonomic,algebraic; or all, as guess does unless with --json"},
    {"max-order", "N", PARAM_MAX_ORDER, "guess", "the greatest order to try"},
    {"max-degree", "N", PARAM_MAX_DEGREE, "guess", "the greatest degree to try"},
    {"first-index", "N", PARAM_FIRST_INDEX, NULL, "the n of the first term"},
    {"recurrence", "C", PARAM_RECURRENCE, "predict",
     "c1,c2,... in a(n) = c1 a(n-1) + c2 a(n-2) + ..."},
    {"from", "N", PARAM_FROM, "predict", "the index of the first term to print"},
    {"equation", "ROWS", PARAM_EQUATION, "predict",
     "or a holonomic guess's coefficients: [[-1,-1],[1]]"},
    {"jump", "K", PARAM_JUMP, NULL, "also print x^K modulo the polynomial"},
    {"base", "B", PARAM_BASE, NULL, "for sparse: the element whose powers the roots are"},
    {"exponent-bound", "N", PARAM_EXPONENT_BOUND, NULL, "for sparse: no exponent is greater"},
    {"prime", "P", PARAM_PRIME, "stream",
     "the terms are residues modulo P, one image in --session"},
    {"help", NULL, FLAG_HELP, NULL, "print this"},
    {"version", NULL, FLAG_VERSION, NULL, "print the version"},
};

/* The last value of a flag wins. */
static bool set(options_t *o, const flag_t *flag, const char *value, work_t *work)
{
    const char **texts[] = {[FLAG_URL] = &o->url,
                            [FLAG_SESSION] = &o->session,
                            [FLAG_CA_FILE] = &o->ca_file,
                            [FLAG_RETRY] = NULL};
    if (flag->code < PARAM_TOTAL) {
        free(o->params.text[flag->code]);
        o->params.text[flag->code] = NULL;
        return params_set(&o->params, (param_t)flag->code, value, work) ||
               problem_prefix(&work->problem, "--%s: ", flag->name);
    }
    if (texts[flag->code])
        *texts[flag->code] = value;
    if (flag->code == FLAG_HELP || flag->code == FLAG_VERSION)
        o->command = flag->code == FLAG_HELP ? COMMAND_HELP : COMMAND_VERSION;
    o->json |= flag->code == FLAG_JSON;
    return flag->code != FLAG_RETRY || parse_count(&o->retry_seconds, value, (uint64_t)1 << 40) ||
           fail(work, INVALID_REQUEST, "--retry takes a whole number");
}

static uint64_t flags_of(command_t command)
{
    const uint64_t own = route_named(commands[command].route)->query | (uint64_t)1 << FLAG_JSON;
    if (command != COMMAND_STREAM)
        return own;
    return (own | PARAM(COLUMN) | PARAM(WIDTH) | PARAM(KINDS) | PARAM(PRIME) |
            UINT64_MAX << FLAG_URL) &
           ~PARAM(COUNT);
}

static bool check_flags(const options_t *o, uint64_t used, work_t *work)
{
    if (o->command == COMMAND_STREAM && used & PARAM(KINDS) &&
        used & (PARAM(INCLUDE) | PARAM(JUMP) | PARAM(BASE) | PARAM(EXPONENT_BOUND)))
        return fail(work, INVALID_REQUEST, "--kinds gives a guess, which has no extras but --next");
    const uint64_t allowed = flags_of(o->command);
    for (const flag_t *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        if ((used & ~allowed) >> flag->code & 1)
            return fail(work, INVALID_REQUEST,
                        flag->code >= FLAG_URL ? "--%s is for stream; %s uses no daemon"
                                               : "--%s is not for %s",
                        flag->name, commands[o->command].name);
    }
    return true;
}

static bool set_default(params_t *params, param_t param, const char *value, work_t *work)
{
    return param_given(params, param) || params_set(params, param, value, work);
}

/* COUNT_OF(commands) for none. */
static command_t command_named(int count, char **operands)
{
    command_t command = 0;
    while (command < COUNT_OF(commands) &&
           (count == 0 || !same_string(operands[0], commands[command].name)))
        command++;
    return command;
}

static bool read_operands(options_t *o, int count, char **operands, work_t *work)
{
    o->command = command_named(count, operands);
    if (o->command == COUNT_OF(commands))
        return fail(work, INVALID_REQUEST,
                    "the command is solve or stream, guess, solve-many, randomness or predict");
    if (count > (o->command == COMMAND_STREAM ? 1 : 2))
        return fail(work, INVALID_REQUEST, "unexpected argument %.40s", operands[count - 1]);
    o->route = commands[o->command].route;
    o->path = count == 2 ? operands[1] : "-";
    params_t *params = &o->params;
    if (o->command == COMMAND_GUESS && !o->json)
        return set_default(params, PARAM_KINDS, "all", work);
    return o->command != COMMAND_RANDOMNESS ||
           (set_default(params, PARAM_FIELD, "GF(2)", work) &&
            set_default(params, PARAM_SPLIT, DEFAULT_BLOCK_BITS, work) &&
            set_default(params, PARAM_COEFFICIENTS, "false", work) &&
            params_set(params, PARAM_INCLUDE, "randomness", work));
}

bool options_read(options_t *options, int argc, char **argv, work_t *work)
{
    *options = (options_t){.url = getenv("MASSEY_URL") ? getenv("MASSEY_URL") : DEFAULT_URL,
                           .token = getenv("MASSEY_TOKEN"),
                           .retry_seconds = DEFAULT_RETRY_SECONDS};
    struct option known[COUNT_OF(flags) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        known[i] = (struct option){flags[i].name, flags[i].value_name != NULL, NULL, 0};
    for (int i = 1; i < argc; i++) /* getopt takes the first fit only among flags of one sort */
        argv[i] = same_string(argv[i], "--j") ? "--json" : argv[i];
    uint64_t used = 0;
    for (int code, which = 0; (code = getopt_long(argc, argv, ":h", known, &which)) != -1;) {
        if (code != 0 && code != 'h')
            return fail(work, INVALID_REQUEST,
                        code == ':' ? "%s needs a value" : "unknown flag %.40s", argv[optind - 1]);
        const flag_t *flag = code == 'h' ? &(flag_t){.code = FLAG_HELP} : &flags[which];
        if (!set(options, flag, optarg, work))
            return false;
        used |= (uint64_t)1 << flag->code;
    }
    options->topic = command_named(argc - optind, argv + optind);
    return options->command >= COMMAND_HELP ||
           (read_operands(options, argc - optind, argv + optind, work) &&
            check_flags(options, used, work));
}

static void print_flags(FILE *out, uint64_t which, bool of_one_command)
{
    for (const flag_t *flag = flags; flag < flags + COUNT_OF(flags); flag++) {
        if (which >> flag->code & 1)
            fprintf(out, "  --%s %-*s %s%s%s\n", flag->name, 16 - (int)strlen(flag->name),
                    flag->value_name ? flag->value_name : "",
                    flag->scope && !of_one_command ? flag->scope : "",
                    flag->scope && !of_one_command ? ": " : "", flag->help);
    }
}

void options_print_help(FILE *out, command_t topic)
{
    if (topic < COUNT_OF(commands)) {
        fprintf(out, "Usage: %smassey %s [FLAG]...%s\nPrints %s.\n\n",
                topic == COMMAND_STREAM ? "PRODUCER | " : "", commands[topic].name,
                topic == COMMAND_STREAM ? "" : " [FILE]", commands[topic].help);
        print_flags(out,
                    (flags_of(topic) & ~commands[topic].idle & ~((uint64_t)1 << FLAG_VERSION)) |
                        (uint64_t)1 << FLAG_HELP,
                    true);
    } else {
        fputs("Usage: massey COMMAND [FLAG]... [FILE]\n"
              "       PRODUCER | massey stream [FLAG]...\n"
              "Find the recurrence of a sequence. Only stream needs a daemon.\n\n",
              out);
        for (size_t i = 0; i < COUNT_OF(commands); i++)
            fprintf(out, "  %-19s %s\n", commands[i].name, commands[i].help);
        fputc('\n', out);
        print_flags(out, UINT64_MAX, false);
    }
    fprintf(out, "\n%sExit status: 0 stable or proven, 1 error, 2 bad usage, 3 not yet stable.\n",
            topic == COMMAND_STREAM || topic >= COUNT_OF(commands)
                ? "stream sends $MASSEY_TOKEN as its token.\n"
                : "");
}
