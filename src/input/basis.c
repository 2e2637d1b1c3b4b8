#include "input/basis.h"

#include "input/terms/doubts.h"

static void add_string(json_t *list, span_t text)
{
    json_array_append_new(list, json_stringn(text.at, span_size(text)));
}

static bool read_header(json_t *variables, span_t line, const field_t *field, work_t *work)
{
    excerpt_t name = {"Q"};
    if (span_take(&line, "#field characteristic:")) {
        bool same = span_is_one_of(line, " 0 ") ? !field_is_finite(field)
                                                : size_matches(&name, line, true, field, work);
        return same || fail(work, INVALID_ALGEBRA,
                            "the basis says that it is over %s, and the field is %s; say field=%s",
                            name.text, excerpt_string(field->name).text, name.text);
    }
    if (span_take(&line, "#variable order:") && json_array_size(variables) == 0) {
        for (span_t variable; span_size(variable = span_take_name(&line)) > 0;
             span_take_any(&line, ", "))
            add_string(variables, variable);
    }
    return true;
}

/* Without a label such as _[1]= and the list's brackets. */
static span_t bare(span_t text)
{
    const char *label = memrchr(text.at, '=', span_size(text));
    if (label && memchr(text.at, '[', (size_t)(label - text.at)))
        text.at = label + 1;
    span_take_any(&text, BLANKS "[{");
    text = span_trimmed(text);
    while (span_take_suffix(&text, ":") || span_take_suffix(&text, ";") ||
           span_take_suffix(&text, "]") || span_take_suffix(&text, "}"))
        continue;
    return text;
}

/* A line end parts two polynomials unless commas do, or an operator stands beside it. */
static const char *find_end(span_t text, bool commas)
{
    for (const char *at = text.at;; at++) {
        at += strcspn(at, commas ? "," : "\r\n");
        span_t before = span_trimmed((span_t){text.at, at});
        if (commas || *at == '\0' || span_size(before) == 0 ||
            (!is_one_of(before.end[-1], "+-*^/(") && !is_one_of(at[strspn(at, BLANKS)], "+*")))
            return at;
    }
}

bool basis_split(json_t *basis, json_t *variables, const char *text, const field_t *field,
                 work_t *work)
{
    span_t rest = span_trimmed((span_t){text, text + strlen(text)});
    while (rest.at < rest.end && *rest.at == '#') {
        if (!read_header(variables, span_trimmed(span_take_line(&rest)), field, work))
            return false;
        rest = span_trimmed(rest);
    }
    const bool commas = strchr(rest.at, ',') != NULL;
    const size_t before = json_array_size(basis);
    while (rest.at < rest.end) {
        span_t polynomial = {rest.at, find_end(rest, commas)};
        rest.at = polynomial.end + (*polynomial.end != '\0');
        polynomial = bare(polynomial);
        if (span_size(polynomial) > 0)
            add_string(basis, polynomial);
    }
    if (json_array_size(basis) == before) /* for the parser to refuse */
        add_string(basis, (span_t){text, text});
    return true;
}
