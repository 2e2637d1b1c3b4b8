#include "cli/feed.h"

#include <errno.h>
#include <unistd.h>

#include "base/util.h"
#include "cli/report.h"
#include "input/decode.h"
#include "input/document.h"
#include "input/text.h"

#define READ_SIZE (64 * KIB)
#define KEPT_WHOLE (16 * KIB)
#define KEPT_LINES 4
#define MAX_INDEX_DIGITS 18

void feed_clear(feed_t *feed)
{
    buffer_clear(&feed->text);
    vec_clear(&feed->given);
}

static bool read_more(feed_t *feed, work_t *work)
{
    if (feed->text.size > work->budget->limit / 8)
        return fail(work, LIMIT_EXCEEDED,
                    "the input is too long to hold while its layout is unknown");
    size_t room = size_max(READ_SIZE, feed->text.size);
    ssize_t size = read(feed->descriptor, buffer_room(&feed->text, room), room);
    if (size < 0 && errno != EINTR)
        return fail(work, PROBLEM_NONE, "cannot read the terms: %s", strerror(errno));
    feed->ended = size == 0;
    feed->text.size += size > 0 ? (size_t)size : 0;
    return true;
}

static bool is_line_end(char c)
{
    return c == '\n' || c == '\r';
}

static size_t count_if(const buffer_t *text, size_t from, size_t to, const char *set)
{
    size_t count = 0;
    for (size_t i = from; i < to; i++)
        count += is_one_of(text->data[i], set);
    return count;
}

/* How much can be read without cutting a term or a row: whole lines, and of an open line that is
 * too long to be a row, its whole cells. UTF-16 and JSON objects wait for their end. */
static size_t whole_part(const feed_t *feed, const field_t *field)
{
    const buffer_t *text = &feed->text;
    if (feed->ended)
        return text->size;
    if (memchr(text->data, '\0', text->size) || memmem(text->data, text->size, "\":", 2))
        return 0;
    size_t line = text->size, cell = text->size;
    while (line > 0 && !is_line_end(text->data[line - 1]))
        line--;
    while (cell > line && !is_one_of(text->data[cell - 1], " \t,;"))
        cell--;
    size_t bits = strspn(text->data + line, "01");
    bool long_run =
        field->kind == FIELD_BINARY && feed->forced == FORMAT_DETECT && bits > MAX_INDEX_DIGITS;
    if (bits == text->size - line && (long_run || feed->forced == FORMAT_BITS))
        return text->size;
    bool listing = count_if(text, line, cell, " \t,;") > 4 && feed->format != FORMAT_INDEXED &&
                   !is_letter(text->data[line]);
    return listing ? cell : line;
}

/* A first line of two cells may be the start of a list or the first row of a table. */
static bool is_undecided(const feed_t *feed, const batch_t *batch)
{
    return !feed->ended && feed->forced == FORMAT_DETECT && feed->format == FORMAT_DETECT &&
           batch->format != FORMAT_INDEXED &&
           (batch->terms.length == 0 || batch->terms.length == 2);
}

static bool read_part(batch_t *batch, const feed_t *feed, size_t size, work_t *work)
{
    buffer_t copy = {0};
    document_t document = {0};
    size_t mark = work->reserved;
    buffer_add(&copy, feed->text.data, size);
    bool ok = feed->ended ? document_open(&document, &copy, false, "terms", work) &&
                                document_read_terms(batch, &document, feed->forced, work)
                          : decode_text(&copy, work) &&
                                text_read(batch, (span_t){copy.data, copy.data + copy.size},
                                          feed->forced, true, work);
    if (ok && json_object_size(document.settings) > 1)
        ok = fail(work, INVALID_REQUEST,
                  "stream takes its settings as flags, and only terms as input");
    document_clear(&document);
    buffer_clear(&copy);
    work_release_to(work, mark);
    if (!ok && feed->dropped_terms > 0)
        problem_prefix(&work->problem, "counting from line %zu and the term at index %zu: ",
                       feed->dropped_lines + 1, feed->dropped_terms);
    return ok;
}

/* Where to cut the first `size` bytes so that a few lines, or some cells of a long line, remain. */
static size_t tail_start(const buffer_t *text, size_t size)
{
    size_t start = size, lines = 0;
    while (start > 0 && size - start < KEPT_WHOLE / 4 && lines <= KEPT_LINES)
        lines += is_line_end(text->data[--start]);
    if (lines > 1) {
        while (!is_line_end(text->data[start]))
            start++;
        return start + 1;
    }
    size_t comment = start;
    while (comment > 0 && !is_line_end(text->data[comment]) && text->data[comment] != '#')
        comment--;
    if (text->data[comment] == '#')
        return 0;
    start += strcspn(text->data + start, " \t,;\r\n");
    return size_min(start + strspn(text->data + start, " \t,;"), size);
}

/* The layout is taken as known from here on. */
static bool drop_old_text(feed_t *feed, size_t size, const field_t *field, work_t *work)
{
    if (size < KEPT_WHOLE || feed->ended)
        return true;
    size_t start = tail_start(&feed->text, size);
    feed->dropped_lines += count_if(&feed->text, 0, start, "\n");
    feed->text.size -= start;
    memmove(feed->text.data, feed->text.data + start, feed->text.size);
    if (feed->format != FORMAT_LIST || count_if(&feed->text, 0, size - start, "\r\n") < 2)
        feed->forced = feed->format;
    batch_t kept = {.terms = vec_empty(field)};
    bool ok = read_part(&kept, feed, size - start, work);
    feed->dropped_terms += feed->given.length - kept.terms.length;
    vec_swap(&feed->given, &kept.terms);
    batch_clear(&kept);
    return ok;
}

static bool give_out(vec_t *terms, feed_t *feed, const batch_t *batch, work_t *work)
{
    size_t given = feed->given.length;
    if (batch->terms.length < given ||
        vec_agreement(&batch->terms, 0, &feed->given, 0, given) < given)
        return fail(work, AMBIGUOUS_INPUT,
                    "the layout of the input changed on the way; say which with --format");
    if (batch->warnings.size > feed->warned)
        report_warnings(&(buffer_t){batch->warnings.data + feed->warned,
                                    batch->warnings.size - feed->warned, 0});
    feed->warned = size_max(feed->warned, batch->warnings.size);
    vec_assign(terms, &batch->terms, given, batch->terms.length - given);
    vec_append(&feed->given, terms, 0, terms->length);
    feed->format = batch->format;
    return true;
}

bool feed_next(vec_t *terms, feed_t *feed, work_t *work)
{
    bool ok = true;
    for (vec_resize(terms, 0); ok && terms->length == 0 && !feed->ended;) {
        batch_t batch = {.terms = vec_empty(terms->field)};
        ok = read_more(feed, work);
        buffer_string(&feed->text);
        size_t size = whole_part(feed, terms->field);
        if (ok && size > 0 && (ok = read_part(&batch, feed, size, work)) &&
            !is_undecided(feed, &batch))
            ok = give_out(terms, feed, &batch, work) &&
                 (batch.bracketed || drop_old_text(feed, size, terms->field, work));
        batch_clear(&batch);
    }
    return ok;
}
