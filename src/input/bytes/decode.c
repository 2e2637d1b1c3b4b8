#include "input/bytes/decode.h"

#include <errno.h>
#include <iconv.h>

#include "base/util.h"

static const struct {
    uint32_t first, last;
    const char *ascii;
} counterparts[] = {
    {0x001A, 0x001A, ""},    /* the end-of-file mark of DOS */
    {0x0085, 0x0085, "\n"},  /* next line */
    {0x00A0, 0x00A0, " "},   /* no-break space */
    {0x2000, 0x200A, " "},   /* spaces of fixed widths */
    {0x200B, 0x200F, ""},    /* marks with no width */
    {0x2010, 0x2013, "-"},   /* hyphens and short dashes */
    {0x2018, 0x201E, "'"},   /* curly quotes */
    {0x2026, 0x2026, "..."}, /* ellipsis */
    {0x2028, 0x2029, "\n"},  /* line and paragraph separators */
    {0x202F, 0x202F, " "},   /* narrow no-break space */
    {0x205F, 0x205F, " "},   /* mathematical space */
    {0x2060, 0x2060, ""},    /* word joiner */
    {0x2212, 0x2212, "-"},   /* minus */
    {0x22EF, 0x22EF, "..."}, /* midline ellipsis */
    {0x3000, 0x3000, " "},   /* ideographic space */
    {0xFEFF, 0xFEFF, ""},    /* byte-order mark */
};

/* The full-width forms of numbers and their separators, from U+FF0B. */
#define FIRST_FULL_WIDTH 0xFF0B
static const char full_width[][2] = {"+", ",", "-", ".", "/", "0", "1", "2", "3",
                                     "4", "5", "6", "7", "8", "9", ":", ";"};

const char *decode_counterpart(uint32_t point)
{
    if (point - FIRST_FULL_WIDTH < COUNT_OF(full_width))
        return full_width[point - FIRST_FULL_WIDTH];
    for (size_t i = 0; i < COUNT_OF(counterparts); i++) {
        if (point >= counterparts[i].first && point <= counterparts[i].last)
            return counterparts[i].ascii;
    }
    return NULL;
}

static bool is_plain(const buffer_t *text)
{
    unsigned char odd = 0;
    for (size_t i = 0; i < text->size; i++) {
        unsigned char c = (unsigned char)text->data[i];
        odd |= (unsigned char)((c >= 0x80) | (c == 0) | (c == 0x1A));
    }
    return !odd;
}

static bool is_utf8(const buffer_t *text)
{
    for (size_t i = 0, step; i < text->size; i += step) {
        step = 1;
        if ((text->data[i] & 0x80) && (step = utf8_length(text->data + i, text->size - i)) == 0)
            return false;
    }
    return true;
}

static bool starts_with(const buffer_t *text, const char *mark, size_t size)
{
    return text->size >= size && memcmp(text->data, mark, size) == 0;
}

/* NULL for UTF-8. With no mark, UTF-16 shows in the zero half of its first character. */
static const char *encoding_of(const buffer_t *text)
{
    if (starts_with(text, "\xFF\xFE\0\0", 4) || starts_with(text, "\0\0\xFE\xFF", 4))
        return "UTF-32";
    if (starts_with(text, "\xFF\xFE", 2) || starts_with(text, "\xFE\xFF", 2))
        return "UTF-16";
    if (text->size >= 2 && (text->data[0] == '\0') != (text->data[1] == '\0'))
        return text->data[0] ? "UTF-16LE" : "UTF-16BE";
    return is_utf8(text) ? NULL : "WINDOWS-1252";
}

static bool transcode(buffer_t *text, const char *encoding, work_t *work)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    buffer_t converted = {0};
    size_t left = text->size, room = 3 * text->size;
    char *from = text->data, *to = buffer_room(&converted, room);
    bool ok = true;
    while (ok && left > 0) { /* in parts, which may end within a character */
        size_t part = size_min(left, 4 * KIB), rest = left - part;
        ok = (iconv(converter, &from, &part, &to, &room) != (size_t)-1 ||
              (errno == EINVAL && rest > 0)) &&
             work_tick(work);
        left = rest + part;
    }
    iconv_close(converter);
    converted.size = (size_t)(to - converted.data);
    buffer_clear(text);
    *text = converted;
    return ok;
}

static uint32_t code_point(const char *text, size_t length)
{
    uint32_t point = (unsigned char)text[0] & (length == 1 ? 0x7FU : 0x7FU >> length);
    for (size_t i = 1; i < length; i++)
        point = point << 6 | (text[i] & 0x3F);
    return point;
}

/* No counterpart is longer than its character. */
static void replace_typography(buffer_t *text, work_t *work)
{
    char *to = text->data;
    for (size_t i = 0, step; i < text->size && work_tick(work); i += step) {
        const char *from = text->data + i, *ascii = NULL;
        step = utf8_length(from, text->size - i);
        if (step > 1 || *from < ' ')
            ascii = decode_counterpart(code_point(from, step));
        if (ascii)
            to = mempcpy(to, ascii, strlen(ascii));
        else
            to = (char *)memmove(to, from, step) + step;
    }
    text->size = (size_t)(to - text->data);
}

static bool convert_to_utf8(buffer_t *text, work_t *work)
{
    const char *encoding = encoding_of(text);
    return (!encoding || transcode(text, encoding, work)) &&
           !memchr(text->data, '\0', text->size) && is_utf8(text);
}

/* Paths and tokens may be in no encoding at all, so only UTF-16 and UTF-32 are converted. */
bool decode_file(buffer_t *text, const char *path, size_t most, problem_t *problem)
{
    work_t work;
    work_init(&work, NULL);
    if (!buffer_add_file(text, path, most, problem))
        return false;
    if (memchr(buffer_string(text), '\0', text->size) && !convert_to_utf8(text, &work))
        return problem_set(problem, INVALID_REQUEST, "%s is not text in UTF-8 or UTF-16", path);
    if (starts_with(text, "\xEF\xBB\xBF", 3))
        memset(text->data, ' ', 3);
    buffer_string(text);
    return true;
}

char *decode_next_line(char **rest)
{
    char *line = *rest, *end = line + strcspn(line, "\r\n");
    *rest = *end ? end + 1 + (end[0] == '\r' && end[1] == '\n') : NULL;
    *end = '\0';
    return line;
}

bool decode_text(buffer_t *text, work_t *work)
{
    buffer_string(text);
    if (!work_spend(work, 0.2 * (double)text->size))
        return false;
    if (is_plain(text))
        return true;
    if (!work_spend(work, 10 * (double)text->size) || !work_reserve(work, 3 * (double)text->size))
        return false;
    if (!convert_to_utf8(text, work))
        return work_tick(work) &&
               fail(work, INVALID_TERM,
                    "the body is not text in UTF-8, UTF-16 or Windows-1252; send binary terms as "
                    "application/octet-stream with encoding=");
    replace_typography(text, work);
    buffer_string(text);
    return work_tick(work);
}
