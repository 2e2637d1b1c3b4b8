#include "daemon/settings_file.h"

#include "base/util.h"
#include "input/bytes/decode.h"

#define MAX_FILE_SIZE MIB

static char *trimmed(char *text)
{
    text += strspn(text, " \t");
    for (char *end = text + strlen(text); end > text && is_space(end[-1]);)
        *--end = '\0';
    return text;
}

static bool read_line(char *line, setting_fn *take, void *owner, problem_t *problem)
{
    for (char *at = line; *at; at++) {
        if (is_one_of(*at, "#;") && (at == line || is_space(at[-1]))) {
            *at = '\0';
            break;
        }
    }
    line = trimmed(line);
    char *value = strpbrk(line, "=:");
    if (*line == '\0' || (*line == '[' && strchr(line, ']')))
        return true;
    if (!value)
        return problem_set(problem, INVALID_REQUEST, "write NAME = VALUE");
    *value++ = '\0';
    return take(owner, trimmed(line), trimmed(value), problem);
}

bool settings_file_read(const char *path, setting_fn *take, void *owner, problem_t *problem)
{
    buffer_t text = {0};
    bool ok = decode_file(&text, path, MAX_FILE_SIZE, problem);
    char *rest = text.data;
    for (size_t number = 1; ok && rest; number++)
        ok = read_line(decode_next_line(&rest), take, owner, problem) ||
             problem_prefix(problem, "%s, line %zu: ", path, number);
    buffer_clear(&text);
    return ok;
}
