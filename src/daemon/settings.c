#include "daemon/settings.h"

#include <getopt.h>
#include <strings.h>

#include "base/budget.h"
#include "base/log.h"
#include "base/parallel.h"
#include "base/util.h"
#include "daemon/settings_file.h"
#include "http/access.h"
#include "store/store.h"

typedef enum {
    KIND_TEXT,
    KIND_ORIGINS,
    KIND_SWITCH,
    KIND_LEVEL,
    KIND_COUNT,
    KIND_SIZE,
    KIND_DURATION
} kind_t;

typedef struct {
    const char *name;
    size_t offset;
    kind_t kind;
    const char *value_name, *fallback;
    uint64_t least, most;
    const char *help;
} setting_t;

#define AT(member) offsetof(settings_t, member)
#define MAX_MS ((uint64_t)UINT32_MAX * 1000)
#define MAX_BYTES ((uint64_t)1 << 50)

static const setting_t table[] = {
    {"listen", AT(listen), KIND_TEXT, "HOST:PORT", "127.0.0.1:8469", 0, 0,
     "or unix:PATH; port 0 picks one"},
    {"store", AT(store), KIND_TEXT, "STORE", "memory", 0, 0,
     "memory, sqlite:PATH or postgresql://..."},
    {"token-file", AT(token_file), KIND_TEXT, "PATH", NULL, 0, 0,
     "lines of NAME TOKEN; read again on SIGHUP"},
    {"allow-anonymous", AT(allow_anonymous), KIND_SWITCH, NULL, NULL, 0, 1,
     "listen beyond loopback with no tokens"},
    {"tls-cert", AT(tls_cert), KIND_TEXT, "PATH", NULL, 0, 0,
     "serve HTTPS with this PEM certificate chain"},
    {"tls-key", AT(tls_key), KIND_TEXT, "PATH", NULL, 0, 0, "and this PEM key"},
    {"cors-origin", AT(cors_origins), KIND_ORIGINS, "ORIGIN", NULL, 0, 0,
     "a web origin that may call; repeatable"},
    {"session-ttl", AT(session_ttl), KIND_DURATION, "TIME", "7d", 0, MAX_MS,
     "idle time before expiry; 0 is never"},
    {"compute-timeout", AT(compute_timeout), KIND_DURATION, "TIME", "300s", 0, MAX_MS,
     "for one request; 0 is never"},
    {"request-timeout", AT(request_timeout), KIND_DURATION, "TIME", "30s", 100, MAX_MS,
     "for an idle or slow client"},
    {"drain-timeout", AT(drain_timeout), KIND_DURATION, "TIME", "10s", 0, MAX_MS,
     "for requests to finish on SIGTERM"},
    {"max-body", AT(max_body), KIND_SIZE, "SIZE", "256MiB", 1, MAX_BYTES, "of one request"},
    {"max-memory", AT(max_memory), KIND_SIZE, "SIZE", NULL, MIB, MAX_BYTES,
     "for sessions, bodies and work (half of all)"},
    {"max-name-memory", AT(max_name_memory), KIND_SIZE, "SIZE", "0", 0, MAX_BYTES,
     "for one name's sessions; 0 is no limit"},
    {"max-sessions", AT(max_sessions), KIND_COUNT, "N", "1000000", 0, MAX_BYTES,
     "of all names together"},
    {"max-term-digits", AT(max_term_digits), KIND_COUNT, "N", "1000000", 1, 100000000,
     "of one term"},
    {"max-nesting", AT(max_nesting), KIND_COUNT, "N", "64", 4, 500,
     "of JSON and of typed polynomials"},
    {"max-gaps", AT(max_gaps), KIND_COUNT, "N", "100000", 0, 10000000,
     "runs of pending terms in a session"},
    {"max-connections", AT(max_connections), KIND_COUNT, "N", "4096", 1, 1000000, "open at once"},
    {"max-queue", AT(max_queue), KIND_COUNT, "N", "256", 0, 1000000,
     "computations waiting for a thread"},
    {"compute-threads", AT(compute_threads), KIND_COUNT, "N", "0", 0, 1024,
     "0 is two for each CPU"},
    {"solve-threads", AT(solve_threads), KIND_COUNT, "N", "0", 0, CREW_MOST,
     "for one computation; 0 is one for each CPU"},
    {"parent", AT(parent), KIND_COUNT, "PID", NULL, 0, INT32_MAX,
     "stop once this is no longer the parent process"},
    {"kernel", AT(kernel), KIND_TEXT, "NAME", "auto", 0, 0, "auto, portable, avx2 or avx512"},
    {"log-level", AT(log_level), KIND_LEVEL, "LEVEL", "info", 0, 3,
     "error, warning, info or debug"},
};

/* Flags that are no settings. They follow the table in getopt's list. */
enum { FLAG_CONFIG = COUNT_OF(table), FLAG_CHECK, FLAG_HELP, FLAG_VERSION, FLAG_COUNT };

typedef struct {
    const char *names; /* each between spaces */
    double factor;
} unit_t;

static const unit_t size_units[] = {{"  b bytes ", 1},   {" k kib ", 0x1p10},
                                    {" m mib ", 0x1p20}, {" g gib ", 0x1p30},
                                    {" t tib ", 0x1p40}, {" kb ", 1e3},
                                    {" mb ", 1e6},       {" gb ", 1e9},
                                    {" tb ", 1e12},      {NULL, 0}};
static const unit_t time_units[] = {{" ms ", 1},
                                    {"  s sec second seconds ", 1e3},
                                    {" m min minute minutes ", 6e4},
                                    {" h hour hours ", 36e5},
                                    {" d day days ", 864e5},
                                    {NULL, 0}};

static bool read_quantity(uint64_t *out, const char *text, const unit_t *units)
{
    char *end, word[16];
    double number = strtod(text, &end);
    if (end == text || end != text + strspn(text, "0123456789."))
        return false;
    snprintf(word, sizeof word, " %s ", end + strspn(end, " "));
    for (; units->names; units++) {
        double value = number * units->factor;
        if (strcasestr(units->names, word) && value < 0x1p62 && (value == 0 || value >= 1)) {
            *out = (uint64_t)value;
            return true;
        }
    }
    return false;
}

static bool read_word(uint64_t *out, const char *text, const char *const *words)
{
    for (*out = 0; words[*out]; ++*out) {
        if (strcasecmp(words[*out], text) == 0)
            return true;
    }
    return false;
}

/* Returns what was expected, or NULL if the text is good. */
static const char *read_number(uint64_t *out, const char *text, kind_t kind)
{
    static const char *const switches[] = {"off",  "on", "no", "yes", "false",
                                           "true", "0",  "1",  NULL};
    switch (kind) {
    case KIND_SWITCH: {
        bool known = read_word(out, text, switches);
        *out %= 2;
        return known ? NULL : "on or off";
    }
    case KIND_LEVEL:
        return read_word(out, text, log_level_names) ? NULL : "error, warning, info or debug";
    case KIND_SIZE:
        return read_quantity(out, text, size_units) ? NULL : "a size such as 65536, 64MiB or 2GiB";
    case KIND_DURATION:
        return read_quantity(out, text, time_units) ? NULL
                                                    : "a time such as 30, 500ms, 5m, 2h or 7d";
    default:
        return parse_count(out, text, UINT64_MAX) ? NULL : "a whole number";
    }
}

static void add_origin(char ***list, const char *origin)
{
    size_t count = 0;
    while ((*list)[count])
        count++;
    *list = (char **)mem_resize((void *)*list, count + 2, sizeof(char *));
    (*list)[count] = mem_string(origin, strlen(origin));
    (*list)[count + 1] = NULL;
}

static bool set(settings_t *settings, const setting_t *s, const char *text, problem_t *problem)
{
    void *member = (char *)settings + s->offset;
    if (s->kind == KIND_TEXT) {
        free(*(char **)member);
        *(char **)member = mem_string(text, strlen(text));
        return *text || problem_set(problem, INVALID_REQUEST, "%s is empty", s->name);
    }
    const char *wanted =
        s->kind == KIND_ORIGINS
            ? origin_is_valid(text) ? NULL : "an origin such as https://example.org"
            : read_number(member, text, s->kind);
    if (wanted)
        return problem_set(problem, INVALID_REQUEST, "%s must be %s, not \"%s\"", s->name, wanted,
                           excerpt_string(text).text);
    if (s->kind == KIND_ORIGINS)
        add_origin(member, text);
    else if (*(uint64_t *)member < s->least || *(uint64_t *)member > s->most)
        return problem_set(problem, INVALID_REQUEST, "%s must be from %ju to %ju%s", s->name,
                           (uintmax_t)s->least, (uintmax_t)s->most,
                           s->kind == KIND_DURATION ? " ms" : "");
    return true;
}

typedef struct {
    settings_t *settings;
    bool flagged[COUNT_OF(table)];
    const char *path;
    problem_t *problem;
} reader_t;

static bool take_setting(void *owner, const char *name, const char *value, problem_t *problem)
{
    reader_t *r = owner;
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if (same_string(table[i].name, name))
            return r->flagged[i] || set(r->settings, &table[i], value, problem);
    }
    return problem_set(problem, INVALID_REQUEST, "there is no setting \"%s\"",
                       excerpt_string(name).text);
}

static bool read_flags(reader_t *r, int argc, char **argv)
{
    const int base = 256; /* above any character that getopt may return */
    struct option flags[FLAG_COUNT + 1] = {
        [FLAG_CONFIG] = {"config", required_argument, NULL, base + FLAG_CONFIG},
        [FLAG_CHECK] = {"check-config", no_argument, NULL, base + FLAG_CHECK},
        [FLAG_HELP] = {"help", no_argument, NULL, base + FLAG_HELP},
        [FLAG_VERSION] = {"version", no_argument, NULL, base + FLAG_VERSION}};
    for (int i = 0; i < (int)COUNT_OF(table); i++)
        flags[i] = (struct option){table[i].name,
                                   table[i].value_name ? required_argument : optional_argument,
                                   NULL, base + i};
    for (int flag; (flag = getopt_long(argc, argv, ":h", flags, NULL)) != -1;) {
        int i = flag == 'h' ? FLAG_HELP : flag - base;
        if (i < 0)
            return problem_set(r->problem, INVALID_REQUEST,
                               flag == ':' ? "%s needs a value" : "unknown flag %.40s",
                               argv[optind - 1]);
        if (i == FLAG_CONFIG)
            r->path = optarg;
        else if (i > FLAG_CONFIG)
            r->settings->action = (action_t)(ACTION_CHECK + i - FLAG_CHECK);
        else if (!(r->flagged[i] = set(r->settings, &table[i], optarg ? optarg : "on", r->problem)))
            return false;
    }
    return optind == argc ||
           problem_set(r->problem, INVALID_REQUEST, "unexpected argument %.40s", argv[optind]);
}

bool settings_read(settings_t *settings, int argc, char **argv, problem_t *problem)
{
    *settings = (settings_t){.cors_origins = (char **)mem_zeroed(1, sizeof(char *)),
                             .max_memory = system_memory_allowed() / 2};
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if (table[i].fallback)
            set(settings, &table[i], table[i].fallback, problem);
    }
    reader_t reader = {.settings = settings, .problem = problem};
    if (!read_flags(&reader, argc, argv) ||
        (reader.path && !settings_file_read(reader.path, take_setting, &reader, problem)))
        return false;
    if (!settings->tls_cert != !settings->tls_key)
        return problem_set(problem, INVALID_REQUEST, "tls-cert and tls-key go together");
    if (!kernel_named(settings->kernel))
        return problem_set(
            problem, INVALID_REQUEST,
            "kernel must be auto, portable, or one of avx2 and avx512 that this CPU has");
    return store_check_location(settings->store, problem) || problem_prefix(problem, "store: ");
}

void settings_clear(settings_t *settings)
{
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if (table[i].kind == KIND_TEXT)
            free(*(char **)((char *)settings + table[i].offset));
    }
    for (char **origin = settings->cors_origins; *origin; origin++)
        free(*origin);
    free((void *)settings->cors_origins);
}

void settings_print_help(FILE *out)
{
    fputs("Usage: masseyd [FLAG]...\n"
          "Find the shortest linear recurrence of sequences that clients stream over HTTP.\n\n"
          "  --config PATH             read settings from a file of NAME = VALUE; flags win\n"
          "  --check-config            check the settings and exit\n"
          "  --help, --version\n\n",
          out);
    for (const setting_t *s = table; s < table + COUNT_OF(table); s++) {
        fprintf(out, "  --%s %-*s %s", s->name, 22 - (int)strlen(s->name),
                s->value_name ? s->value_name : "", s->help);
        fprintf(out, s->fallback ? " (%s)\n" : "\n", s->fallback);
    }
}
