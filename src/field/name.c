#include "field/name.h"

#include <ctype.h>

#include "base/util.h"
#include "expression/parser.h"

#define MAX_NAME_SIZE 4096

static const char *const rationals[] = {"q",
                                        "qq",
                                        "z",
                                        "zz",
                                        "rationals",
                                        "rationals()",
                                        "rationalfield",
                                        "rationalfield()",
                                        "integers",
                                        "integers()",
                                        "integerring",
                                        "ℚ",
                                        "ℤ"};

/* What comes before the size. Of two that begin alike, the longer is first. */
static const struct {
    const char *prefix;
    named_t named;
} openings[] = {
    {"gf_", NAMED_FIELD},
    {"gf", NAMED_FIELD},
    {"finitefieldofsize", NAMED_FIELD},
    {"finitefield", NAMED_FIELD},
    {"galoisfield", NAMED_FIELD},
    {"ff", NAMED_FIELD},
    {"f_", NAMED_FIELD},
    {"f", NAMED_FIELD},
    {"𝔽_", NAMED_FIELD},
    {"𝔽", NAMED_FIELD},
    {"zmod", NAMED_RESIDUES},
    {"zz/", NAMED_RESIDUES},
    {"z/", NAMED_RESIDUES},
    {"ℤ/", NAMED_RESIDUES},
    {"z_", NAMED_RESIDUES},
    {"integermodring", NAMED_RESIDUES},
    {"integersmod", NAMED_RESIDUES},
    {"integers", NAMED_RESIDUES},
    {"ringofintegersmodulo", NAMED_RESIDUES},
    {"modulo", NAMED_RESIDUES},
    {"mod", NAMED_RESIDUES},
    {"", NAMED_BARE_SIZE},
};

char *name_squeezed(const char *name)
{
    char *copy = mem_string(name, strlen(name)), *end = copy;
    for (; *name; name++) {
        if (!is_space(*name))
            *end++ = (char)tolower((unsigned char)*name);
    }
    *end = '\0';
    return copy;
}

static void cut_suffix(char *text, const char *suffix)
{
    size_t size = strlen(text), cut = strlen(suffix);
    if (size > cut && same_string(text + size - cut, suffix))
        text[size - cut] = '\0';
}

/* Rewrites {2^8}, (2,8) and (2^8,'a') as expressions. */
static void write_size(buffer_t *out, char *text)
{
    for (char *at = text; (at = strpbrk(at, "{}[]"));)
        *at = is_one_of(*at, "{[") ? '(' : ')';
    char *comma = strchr(text, ',');
    if (!comma || *text != '(' || text[strlen(text) - 1] != ')') {
        buffer_printf(out, "%s", text);
        return;
    }
    *comma++ = '\0';
    bool names_generator = is_one_of(*comma, "'\"") || after_prefix(comma, "name=");
    if (names_generator && !strchr(comma, ','))
        buffer_printf(out, "%s)", text);
    else
        buffer_printf(out, "%s)^(%s", text, comma);
}

static bool read_size(fmpz_t size, char *text, work_t *work)
{
    buffer_t expression = {0};
    write_size(&expression, text);
    bool ok = expression_read_integer(size, expression.data, INVALID_FIELD, work);
    buffer_clear(&expression);
    if (!ok && work->problem.code == LIMIT_EXCEEDED)
        fail(work, INVALID_FIELD, "it has more than %d bits, or nests too deep", FIELD_MAX_BITS);
    if (!ok)
        return problem_prefix(&work->problem, "the size of the field: ");
    return fmpz_bits(size) <= FIELD_MAX_BITS ||
           fail(work, INVALID_FIELD, "the size of the field has %lu bits, and the most is %d",
                fmpz_bits(size), FIELD_MAX_BITS);
}

/* As against GF(2)^8, which is a vector space. */
static bool is_one_group(const char *text)
{
    int depth = 0;
    do
        depth += is_one_of(*text, "({[") - is_one_of(*text, ")}]");
    while (*++text && depth > 0);
    return *text == '\0';
}

static bool read_squeezed(named_t *named, fmpz_t size, bool *as_number, char *name, work_t *work)
{
    *named = NAMED_RATIONALS;
    for (size_t i = 0; i < COUNT_OF(rationals); i++) {
        if (same_string(name, rationals[i]))
            return true;
    }
    size_t i = 0;
    while (!after_prefix(name, openings[i].prefix))
        i++;
    char *text = name + strlen(openings[i].prefix);
    *named = openings[i].named;
    bool enclosed = is_one_of(*text, "({[");
    if (enclosed ? *named == NAMED_FIELD && !is_one_group(text) : !is_digit(*text))
        return fail(work, INVALID_FIELD,
                    "\"%s\" is not a field; write Q, GF(p), GF(p^k) or Z/m, such as GF(998244353)",
                    excerpt_string(name).text);
    if (strchr(openings[i].prefix, '/')) {
        cut_suffix(text, "zz");
        cut_suffix(text, "z");
        cut_suffix(text, "ℤ");
    }
    *as_number = !strpbrk(text, "^*,");
    return read_size(size, text, work);
}

bool name_read(named_t *named, fmpz_t size, bool *as_number, const char *name, work_t *work)
{
    if (strlen(name) > MAX_NAME_SIZE)
        return fail(work, INVALID_FIELD, "a field's name has at most %d characters", MAX_NAME_SIZE);
    char *lower = name_squeezed(name);
    bool ok = read_squeezed(named, size, as_number, lower, work);
    free(lower);
    return ok;
}
