#include "cli/options.h"

#include <getopt.h>

#include "api/params.h"
#include "base/util.h"

#define DEFAULT_URL "http://127.0.0.1:8469"
#define DEFAULT_RETRY_SECONDS 60

typedef struct {
    const char *name, *value_name;
    char code;
    bool streams; /* only for `stream` */
    const char *help;
} flag_t;

static const flag_t flags[] = {
    {"field", "F", 'f', false, "Q (the default), GF(p) or GF(p^k)"},
    {"modulus", "POLY", 'm', false, "the polynomial of an extension field"},
    {"degree-bound", "N", 'b', false, "a known bound on the degree"},
    {"confirmations", "N", 'c', false, "the surplus at which the answer is stable"},
    {"format", "NAME", 't', false, "read the text as list, indexed or bits"},
    {"include", "KEYS", 'i', false, "further keys, such as recurrence,factors"},
    {"next", "K", 'n', false, "also print the K terms that follow"},
    {"json", NULL, 'j', false, "print the reply as JSON"},
    {"url", "URL", 'u', true, "the daemon ($MASSEY_URL, or " DEFAULT_URL ")"},
    {"session", "ID", 's', true, "feed this session from its first term, and keep it"},
    {"ca-file", "PATH", 'a', true, "trust these certificates"},
    {"retry", "SECONDS", 'r', true, "how long to keep trying the daemon (60)"},
    {"help", NULL, 'h', false, "print this"},
    {"version", NULL, 'V', false, "print the version"},
};

static bool read_number(int64_t *out, const flag_t *flag, const char *text, work_t *work)
{
    uint64_t value = 0;
    bool ok = parse_count(&value, text, (uint64_t)1 << 40);
    *out = (int64_t)value;
    return ok || fail(work, INVALID_REQUEST, "--%s takes a whole number", flag->name);
}

static bool read_format(format_t *format, const char *text, work_t *work)
{
    uint64_t set = 0;
    if (!choices_read(&set, text, &param_table[PARAM_FORMAT], work))
        return false;
    *format = (format_t)size_minus(bit_length(set), 1);
    return true;
}

static bool set(options_t *o, const flag_t *flag, const char *value, work_t *work)
{
    const char **texts[] = {
        ['f'] = &o->field,   ['m'] = &o->modulus, ['u'] = &o->url, ['s'] = &o->session,
        ['a'] = &o->ca_file, ['i'] = &o->include, ['z'] = NULL};
    int64_t *numbers[] = {['b'] = &o->degree_bound,
                          ['c'] = &o->confirmations,
                          ['n'] = &o->extras.next,
                          ['r'] = &o->retry_seconds,
                          ['z'] = NULL};
    size_t code = (size_t)flag->code;
    if (texts[code])
        *texts[code] = value;
    if (code == 'h' || code == 'V')
        o->command = code == 'h' ? COMMAND_HELP : COMMAND_VERSION;
    o->json |= code == 'j';
    if (code == 't')
        return read_format(&o->format, value, work);
    return !numbers[code] || read_number(numbers[code], flag, value, work);
}

static bool read_operands(options_t *o, int count, char **operands, const flag_t *streaming,
                          work_t *work)
{
    if (count == 0 || (!same_string(operands[0], "solve") && !same_string(operands[0], "stream")))
        return fail(work, INVALID_REQUEST, "the command is solve or stream");
    o->command = same_string(operands[0], "solve") ? COMMAND_SOLVE : COMMAND_STREAM;
    if (o->command == COMMAND_SOLVE && streaming)
        return fail(work, INVALID_REQUEST, "--%s is for stream; solve uses no daemon",
                    streaming->name);
    if (count > (o->command == COMMAND_SOLVE ? 2 : 1))
        return fail(work, INVALID_REQUEST, "unexpected argument %.40s", operands[count - 1]);
    o->path = count == 2 ? operands[1] : "-";
    return !o->include ||
           choices_read(&o->extras.includes, o->include, &param_table[PARAM_INCLUDE], work);
}

bool options_read(options_t *options, int argc, char **argv, work_t *work)
{
    *options = (options_t){.url = getenv("MASSEY_URL") ? getenv("MASSEY_URL") : DEFAULT_URL,
                           .token = getenv("MASSEY_TOKEN"),
                           .degree_bound = NO_DEGREE_BOUND,
                           .confirmations = -1,
                           .retry_seconds = DEFAULT_RETRY_SECONDS,
                           .extras.next = -1};
    struct option known[COUNT_OF(flags) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        known[i] = (struct option){flags[i].name, flags[i].value_name != NULL, NULL, flags[i].code};
    const flag_t *streaming = NULL;
    for (int code; (code = getopt_long(argc, argv, ":h", known, NULL)) != -1;) {
        const flag_t *flag = flags;
        while (flag < flags + COUNT_OF(flags) && flag->code != code)
            flag++;
        if (flag == flags + COUNT_OF(flags))
            return fail(work, INVALID_REQUEST,
                        code == ':' ? "%s needs a value" : "unknown flag %.40s", argv[optind - 1]);
        if (!set(options, flag, optarg, work))
            return false;
        streaming = flag->streams ? flag : streaming;
    }
    return options->command >= COMMAND_HELP ||
           read_operands(options, argc - optind, argv + optind, streaming, work);
}

void options_print_help(FILE *out)
{
    fputs("Usage: massey solve [FLAG]... [FILE]\n"
          "       PRODUCER | massey stream [FLAG]...\n"
          "Find the shortest linear recurrence of a sequence. solve reads it all and needs no "
          "daemon.\n"
          "stream feeds a session of masseyd, and stops as soon as the answer is stable.\n\n",
          out);
    for (const flag_t *flag = flags; flag < flags + COUNT_OF(flags); flag++)
        fprintf(out, "  --%s %-*s %s%s\n", flag->name, 15 - (int)strlen(flag->name),
                flag->value_name ? flag->value_name : "", flag->streams ? "stream: " : "",
                flag->help);
    fputs("\nstream sends $MASSEY_TOKEN as its token.\n"
          "Exit status: 0 stable or proven, 1 error, 2 bad usage, 3 not yet stable.\n",
          out);
}
