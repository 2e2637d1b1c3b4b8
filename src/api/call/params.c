#include "api/call/params.h"

#include <ctype.h>

#include "api/call/grant.h"
#include "api/reply/extras.h"
#include "base/util.h"
#include "guess/guesses.h"
#include "input/binary.h"
#include "paper/algebra.h"
#include "paper/explain.h"
#include "session/append.h"

#define MAX_BOUND ((uint64_t)1 << 60) /* so that sums of a few do not overflow */

const param_info_t param_table[PARAM_TOTAL] = {
    [PARAM_FIELD] = {"field", TYPE_STRING, .help = "Q (the default), GF(p), GF(p^k) or Z/m."},
    [PARAM_MODULUS] = {"modulus", TYPE_STRING,
                       .help = "An extension field's polynomial in x; Conway's by default."},
    [PARAM_DEGREE_BOUND] = {"degree_bound", TYPE_INTEGER, .most = MAX_BOUND,
                            .help = "A known bound on the degree, which lets the state be proven."},
    [PARAM_CONFIRMATIONS] = {"confirmations", TYPE_INTEGER, .most = MAX_BOUND,
                             .help = "The surplus at which the state is stable."},
    [PARAM_ROWS] = {"rows", TYPE_INTEGER, .least = 1, .most = MAX_DIMENSION,
                    .help = "The rows of each term, if they are matrices."},
    [PARAM_COLUMNS] = {"columns", TYPE_INTEGER, .least = 1, .most = MAX_DIMENSION,
                       .help = "The columns of each term, if they are matrices."},
    [PARAM_RESIDUES] = {"residues", TYPE_BOOLEAN,
                        .help = "The session holds a sequence over Q only modulo primes."},
    [PARAM_PRIME] = {"prime", TYPE_WORD, .least = 2, .most = UINT64_MAX,
                     .help = "In a session of residues, the image modulo this prime."},
    [PARAM_TTL] = {"ttl", TYPE_INTEGER, .most = UINT32_MAX,
                   .help = "Idle seconds before a session expires, where 0 is never; or the "
                           "seconds that a grant lasts."},
    [PARAM_TERMS] = {"terms", TYPE_TERMS, .help = "The terms in order, or a text that holds them."},
    [PARAM_FORMAT] = {"format", TYPE_CHOICE, .choices = format_choices,
                      .help = "Forces a reading of the terms."},
    [PARAM_ENCODING] = {"encoding", TYPE_CHOICE, .choices = encoding_names,
                        .help = "The layout of a binary body or reply."},
    [PARAM_COUNT] = {"count", TYPE_INTEGER, .most = MAX_BOUND,
                     .help = "How many terms: in a binary body, or to return."},
    [PARAM_OFFSET] = {"offset", TYPE_INTEGER, .most = APPEND_MAX_OFFSET,
                      .help = "The index of the first term; makes the append safe to repeat."},
    [PARAM_COLUMN] = {"column", TYPE_INTEGER, .most = MAX_BOUND,
                      .help = "The first column that the append gives, from 0."},
    [PARAM_WIDTH] = {"width", TYPE_INTEGER, .least = 1, .most = MAX_DIMENSION,
                     .help = "How many columns it gives; 1 by default."},
    [PARAM_COEFFICIENTS] = {"coefficients", TYPE_BOOLEAN,
                            .help = "If false, only the degree is found."},
    [PARAM_EVALUATE] = {"evaluate", TYPE_BOOLEAN, .help = "Reply with the status."},
    [PARAM_INCLUDE] = {"include", TYPE_CHOICES, .choices = include_names,
                       .help = "Further keys for the reply."},
    [PARAM_NEXT] = {"next", TYPE_INTEGER, .most = MAX_BOUND,
                    .help = "How many of the following terms to add."},
    [PARAM_SEQUENCES] = {"sequences", TYPE_SEQUENCES, .help = "The sequences, of any lengths."},
    [PARAM_SPLIT] = {"split", TYPE_SPLIT, .least = 1, .most = MAX_BOUND,
                     .help = "The length of each sequence, or `lines` for one on each line."},
    [PARAM_RECURRENCE] = {"recurrence", TYPE_ELEMENTS,
                          .help = "c1 .. cL in a(n) = c1 a(n-1) + ... + cL a(n-L)."},
    [PARAM_EQUATION] = {"equation", TYPE_SEQUENCES,
                        .help = "In place of recurrence: the coefficients of a holonomic guess."},
    [PARAM_JUMP] = {"jump", TYPE_NUMBER, .most = MOST_JUMP_DIGITS,
                    .help = "Adds x^K modulo the polynomial, for this K."},
    [PARAM_BASE] = {"base", TYPE_NUMBER, .most = FIELD_MAX_BITS,
                    .help = "For sparse: the element whose powers the roots are; x by default."},
    [PARAM_EXPONENT_BOUND] = {"exponent_bound", TYPE_NUMBER, .most = FIELD_MAX_BITS,
                              .help = "For sparse: no exponent is greater."},
    [PARAM_KINDS] = {"kinds", TYPE_CHOICES, .choices = guess_kind_names,
                     .help = "What to look for: all, or some; by default the first six."},
    [PARAM_MAX_ORDER] = {"max_order", TYPE_INTEGER, .most = MAX_BOUND,
                         .help = "The greatest order to try."},
    [PARAM_MAX_DEGREE] = {"max_degree", TYPE_INTEGER, .most = MAX_BOUND,
                          .help = "The greatest degree of an equation's coefficients to try."},
    [PARAM_FIRST_INDEX] = {"first_index", TYPE_SIGNED, .most = MAX_BOUND,
                           .help = "The n of the first term: by default 0, or a b-file's own."},
    [PARAM_WAIT] = {"wait", TYPE_SECONDS, .most = UINT32_MAX,
                    .help = "Seconds to wait for terms_needed to reach 0."},
    [PARAM_RIGHTS] = {"rights", TYPE_CHOICE, .choices = right_names,
                      .help =
                          "What a grant allows: read, the default; or append, which includes it."},
    [PARAM_FROM] = {"from", TYPE_INDEX, .most = 1000, .help = "The index of the first term."},
    [PARAM_LIMIT] = {"limit", TYPE_INTEGER, .most = MAX_BOUND,
                     .help = "Sessions to a page: 100 by default, 1000 at most."},
    [PARAM_AFTER] = {"after", TYPE_STRING, .help = "The `next` of the page before."},
    [PARAM_ALGORITHM] = {"algorithm", TYPE_CHOICE, .choices = algorithm_names,
                         .help = "Which of the paper's algorithms; modified by default."},
    [PARAM_ELEMENT] = {"element", TYPE_STRING, .help = "A polynomial in the variables."},
    [PARAM_VARIABLES] = {"variables", TYPE_STRINGS, .help = "Their names, greatest first."},
    [PARAM_BASIS] =
        {"basis", TYPE_TEXTS,
         .help = "A zero-dimensional Groebner basis: its polynomials, or all of it as printed."},
    [PARAM_ORDER] = {"order", TYPE_CHOICE, .choices = monomial_order_names,
                     .help = "The order of monomials; degrevlex by default."},
    [PARAM_SPLITTING] = {"splitting", TYPE_STRING,
                         .help = "A polynomial in x, whose roots become x1 .. xn."},
    [PARAM_POINT] = {"point", TYPE_ELEMENTS, .help = "Where the first linear form evaluates."},
};

void params_clear(params_t *params)
{
    for (size_t i = 0; params->given && i < PARAM_TOTAL; i++) {
        free(params->text[i]);
        json_decref(params->list[i]);
    }
}

void params_copy(params_t *copy, const params_t *params)
{
    *copy = *params;
    for (size_t i = 0; i < PARAM_TOTAL; i++) {
        const char *text = params->text[i];
        copy->text[i] = text ? mem_string(text, strlen(text)) : NULL;
        copy->list[i] = json_deep_copy(params->list[i]);
    }
}

static void add_listed(buffer_t *list, const char *name)
{
    buffer_printf(list, list->size ? ", %s" : "%s", name);
}

static bool find_param(param_t *param, const char *name, param_set_t allowed, const char *kind,
                       work_t *work)
{
    for (*param = 0; *param < PARAM_TOTAL; ++*param) {
        if ((allowed >> *param & 1) && same_string(param_table[*param].name, name))
            return true;
    }
    buffer_t known = {0};
    for (size_t i = 0; i < PARAM_TOTAL; i++) {
        if (allowed >> i & 1)
            add_listed(&known, param_table[i].name);
    }
    fail(work, INVALID_REQUEST, "unknown %s \"%s\"; this route takes %s", kind,
         excerpt_string(name).text, known.size ? known.data : "none");
    buffer_clear(&known);
    return false;
}

static bool find_choice(uint64_t *index, const char *text, size_t size, const param_info_t *info,
                        work_t *work)
{
    for (*index = 0; info->choices[*index]; ++*index) {
        if (strlen(info->choices[*index]) == size && memcmp(info->choices[*index], text, size) == 0)
            return true;
    }
    buffer_t known = {0};
    for (const char *const *choice = info->choices; *choice; choice++)
        add_listed(&known, *choice);
    fail(work, INVALID_REQUEST, "%s cannot be \"%s\"; it takes %s", info->name,
         excerpt(text, size).text, buffer_string(&known));
    buffer_clear(&known);
    return false;
}

/* Adds the choices named in a list such as "text,latex" to *set. */
static bool choices_read(uint64_t *set, const char *text, const param_info_t *info, work_t *work)
{
    for (size_t size; *(text += strspn(text, ", +")); text += size) {
        uint64_t index;
        size = strcspn(text, ", +");
        if (!find_choice(&index, text, size, info, work))
            return false;
        *set |= (uint64_t)1 << index;
    }
    return true;
}

static bool read_seconds(uint64_t *milliseconds, const char *text, uint64_t most)
{
    char *end;
    double seconds = strtod(text, &end);
    bool ok = end > text && strspn(text, "0123456789.") == strlen(text) && *end == '\0' &&
              seconds <= (double)most;
    *milliseconds = ok ? (uint64_t)(seconds * 1000) : 0;
    return ok;
}

static bool read_integer(uint64_t *number, const char *text, const param_info_t *info, work_t *work)
{
    const bool is_signed = info->type == TYPE_SIGNED, negative = is_signed && *text == '-';
    if (info->type == TYPE_SPLIT && same_string(text, "lines"))
        return true;
    if (!parse_count(number, text + negative, info->most) || *number < info->least)
        return fail(work, INVALID_REQUEST,
                    "%s must be %sa whole number from %jd to %ju, not \"%s\"", info->name,
                    info->type == TYPE_SPLIT ? "lines, or " : "",
                    is_signed ? -(intmax_t)info->most : (intmax_t)info->least,
                    (uintmax_t)info->most, excerpt_string(text).text);
    *number = negative ? -*number : *number;
    return true;
}

static bool read_value(uint64_t *number, const char *text, const param_info_t *info, work_t *work)
{
    const char *name = info->name;
    switch (info->type) {
    case TYPE_INTEGER:
    case TYPE_SIGNED:
    case TYPE_SPLIT:
    case TYPE_WORD:
        return read_integer(number, text, info, work);
    case TYPE_INDEX:
        text += *text == '-';
        if (*text == '\0' || strspn(text, "0123456789") != strlen(text))
            return fail(work, INVALID_REQUEST, "%s must be a whole number in plain digits", name);
        return strlen(text) <= info->most ||
               fail(work, LIMIT_EXCEEDED, "%s has at most %ju digits", name, (uintmax_t)info->most);
    case TYPE_NUMBER:
        return strlen(text) <= info->most ||
               fail(work, LIMIT_EXCEEDED, "%s has at most %ju digits", name, (uintmax_t)info->most);
    case TYPE_SECONDS:
        return read_seconds(number, text, info->most) ||
               fail(work, INVALID_REQUEST, "%s must be a number of seconds, such as 30", name);
    case TYPE_BOOLEAN:
        *number = same_string(text, "true") || same_string(text, "1");
        return *number || same_string(text, "false") || same_string(text, "0") ||
               fail(work, INVALID_REQUEST, "%s must be true or false", name);
    case TYPE_CHOICE:
        return find_choice(number, text, strlen(text), info, work);
    case TYPE_CHOICES:
        return choices_read(number, text, info, work);
    default:
        return true;
    }
}

bool params_set(params_t *params, param_t param, const char *text, work_t *work)
{
    const param_info_t *info = &param_table[param];
    if (params->fixed >> param & 1 && info->type != TYPE_CHOICES)
        return true;
    if (params->text[param] && info->type != TYPE_CHOICES &&
        !same_string(params->text[param], text))
        return fail(work, INVALID_REQUEST, "%s is given twice, with different values", info->name);
    if (!read_value(&params->number[param], text, info, work))
        return false;
    free(params->text[param]);
    params->text[param] = mem_string(text, strlen(text));
    params->given |= (param_set_t)1 << param;
    return true;
}

static bool ends_with_variable(const buffer_t *text)
{
    size_t letters = 0;
    while (letters < text->size && is_letter(text->data[text->size - 1 - letters]))
        letters++;
    return letters == 1 || (letters > 1 && is_one_of(text->data[text->size - 1], "xX"));
}

/* In a form a plus is a space, but people type GF(10^9+7) as it stands. So a plus between two
 * operands stays, unless the value shows by a %2B that it was properly encoded. */
static bool is_sum(const buffer_t *before, char next)
{
    char last = (char)(before->size ? before->data[before->size - 1] : ' ');
    bool after_operand = is_digit(last) || last == ')' || ends_with_variable(before);
    return after_operand && (isalnum((unsigned char)next) || is_one_of(next, "(%"));
}

static bool percent_decode(buffer_t *out, const char *text, size_t size, work_t *work)
{
    bool encoded = memmem(text, size, "%2B", 3) || memmem(text, size, "%2b", 3);
    out->size = 0;
    for (size_t i = 0; i < size; i++) {
        char c = text[i];
        if (c == '%') {
            if (i + 2 >= size || !isxdigit((unsigned char)text[i + 1]) ||
                !isxdigit((unsigned char)text[i + 2]) || (text[i + 1] == '0' && text[i + 2] == '0'))
                return fail(work, INVALID_REQUEST, "the query has a bad percent escape");
            c = (char)strtoul((char[]){text[i + 1], text[i + 2], '\0'}, NULL, 16);
            i += 2;
        } else if (c == '+' &&
                   (encoded || !is_sum(out, text[i + 1]) || !strncmp(text + i, "+%29", 4))) {
            c = ' ';
        }
        buffer_add_char(out, c);
    }
    buffer_string(out);
    return true;
}

bool params_read_query(params_t *params, const char *query, param_set_t allowed, work_t *work)
{
    buffer_t decoded = {0};
    bool ok = true;
    for (size_t size; ok && *(query += strspn(query, "&")); query += size) {
        size = strcspn(query, "&");
        size_t name_size = strcspn(query, "=&"), skip = size_min(name_size + 1, size);
        param_t param;
        ok = percent_decode(&decoded, query, name_size, work) &&
             find_param(&param, decoded.data, allowed, "query parameter", work) &&
             percent_decode(&decoded, query + skip, size - skip, work) &&
             params_set(params, param, decoded.data, work);
    }
    buffer_clear(&decoded);
    return ok;
}

static bool is_strings(const json_t *value)
{
    bool strings = json_is_array(value);
    for (size_t i = 0; strings && i < json_array_size(value); i++)
        strings = json_is_string(json_array_get(value, i));
    return strings;
}

static bool set_list(params_t *params, param_t param, json_t *value, work_t *work)
{
    if (!is_strings(value) && !(param_table[param].type == TYPE_TEXTS && json_is_string(value) &&
                                strpbrk(json_string_value(value), ",[\r\n")))
        return fail(work, INVALID_REQUEST, "%s must be an array of strings",
                    param_table[param].name);
    for (size_t i = 0; param_table[param].type == TYPE_CHOICES && i < json_array_size(value); i++) {
        if (!params_set(params, param, json_string_value(json_array_get(value, i)), work))
            return false;
    }
    json_decref(params->list[param]);
    params->list[param] = json_incref(value);
    params->given |= (param_set_t)1 << param;
    return true;
}

static bool set_json(params_t *params, param_t param, json_t *value, work_t *work)
{
    const param_info_t *info = &param_table[param];
    if (info->type >= TYPE_ELEMENTS || info->type == TYPE_INDEX)
        return fail(work, INVALID_REQUEST, "write the key %s without escapes", info->name);
    if (info->type == TYPE_STRINGS || info->type == TYPE_TEXTS ||
        (info->type == TYPE_CHOICES && !json_is_string(value)))
        return set_list(params, param, value, work);
    if (info->type != TYPE_INTEGER && info->type != TYPE_SIGNED && info->type != TYPE_BOOLEAN &&
        ((info->type != TYPE_SPLIT && info->type != TYPE_NUMBER) || json_is_string(value)))
        return json_is_string(value)
                   ? params_set(params, param, json_string_value(value), work)
                   : fail(work, INVALID_REQUEST, "%s must be a string", info->name);
    char *text = json_dumps(value, JSON_ENCODE_ANY);
    bool ok = params_set(params, param, text ? text : "", work);
    free(text);
    return ok;
}

bool params_read_body(params_t *params, json_t *object, param_set_t allowed, work_t *work)
{
    const char *key;
    json_t *value;
    json_object_foreach (object, key, value) {
        param_t param;
        if (!find_param(&param, key, allowed, "key", work) ||
            (!json_is_null(value) && !set_json(params, param, value, work)))
            return false;
    }
    return true;
}
