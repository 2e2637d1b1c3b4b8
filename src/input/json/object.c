/* The outline of a JSON body: its settings, and where its elements are. */
#include "input/json/json.h"
#include "input/json/scanner.h"

#define JANSSON_SWELL 80 /* bytes of memory for a byte of JSON, at worst */

static const char *const member_names[MEMBER_TOTAL] = {
    "terms", "point", "sequences", "recurrence", "equation", "from", "jump", "prime"};

static bool is_exactly(span_t span, const char *text)
{
    return span_size(span) == strlen(text) && memcmp(span.at, text, span_size(span)) == 0;
}

static bool add_settings(buffer_t *settings, span_t text, work_t *work)
{
    const size_t size = span_size(text);
    if (settings->size + size > JSON_MAX_SETTINGS)
        return fail(work, LIMIT_EXCEEDED, "apart from its terms, a JSON body has at most %d bytes",
                    JSON_MAX_SETTINGS);
    if (!work_spend(work, 100 * (double)size) || !work_reserve(work, JANSSON_SWELL * (double)size))
        return false;
    buffer_add_span(settings, text);
    return true;
}

/* `settings` gets all the text, with null in place of each member. */
static bool locate_members(span_t *members, buffer_t *settings, scanner_t *s)
{
    const char *copied = s->rest.at;
    scan_take(s, '{');
    for (bool more = !scan_take(s, '}'); more; more = !scan_take(s, '}')) {
        span_t key;
        bool escaped;
        if (scan_peek(s) != '"')
            return scan_expected(s, "a key in double quotes");
        if (!scan_string(&key, &escaped, s) || !(scan_take(s, ':') || scan_expected(s, "a colon")))
            return false;
        scan_peek(s);
        span_t value = s->rest;
        if (!scan_skip_value(s))
            return false;
        value.end = s->rest.at;
        for (member_t member = 0; member < MEMBER_TOTAL; member++) {
            if (!is_exactly(key, member_names[member]) || is_exactly(value, "null"))
                continue;
            if (!add_settings(settings, (span_t){copied, value.at}, s->work))
                return false;
            buffer_add_string(settings, "null");
            members[member] = value;
            copied = value.end;
        }
        if (scan_peek(s) != '}' && !scan_take(s, ','))
            return scan_expected(s, "a comma or }");
    }
    return add_settings(settings, (span_t){copied, s->rest.end}, s->work);
}

static bool check_arrays(const span_t *members, work_t *work)
{
    for (member_t member = 0; member < MEMBER_FROM; member++) {
        const char *at = members[member].at;
        if (at && *at != '[' &&
            !(*at == '"' && (member == MEMBER_TERMS || member == MEMBER_RECURRENCE)))
            return fail(work, INVALID_REQUEST, "%s must be an array, such as %s",
                        member_names[member],
                        member == MEMBER_SEQUENCES || member == MEMBER_EQUATION ? "[[1, 2], [3]]"
                                                                                : "[1, \"3/4\"]");
    }
    return true;
}

bool json_read_object(json_t **settings, span_t members[MEMBER_TOTAL], span_t text, work_t *work)
{
    scanner_t s = {text, .work = work};
    buffer_t rest = {0};
    json_error_t error;
    memset(members, 0, MEMBER_TOTAL * sizeof *members);
    bool ok = work_spend(work, (double)span_size(text)) && locate_members(members, &rest, &s);
    if (ok && !(*settings = json_loadb(rest.data, rest.size, JSON_REJECT_DUPLICATES, &error)))
        ok = fail(work,
                  json_error_code(&error) == json_error_numeric_overflow ? INVALID_REQUEST
                                                                         : INVALID_JSON,
                  "%s", error.text);
    buffer_clear(&rest);
    return ok && check_arrays(members, work);
}

bool json_take_item(span_t *item, span_t *rest, work_t *work)
{
    scanner_t s = {*rest, .work = work};
    const bool first = !item->at && scan_take(&s, '[');
    *item = (span_t){0};
    if (scan_take(&s, ']'))
        return scan_peek(&s) == '\0' || scan_expected(&s, "nothing after the array");
    if (!first && !scan_take(&s, ','))
        return scan_expected(&s, "a comma or ]");
    scan_peek(&s);
    item->at = s.rest.at;
    bool ok = scan_skip_value(&s);
    item->end = s.rest.at;
    *rest = s.rest;
    return ok;
}
