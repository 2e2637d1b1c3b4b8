#include "cli/feed.h"

#include <errno.h>
#include <unistd.h>

#include "base/util.h"
#include "cli/report.h"
#include "input/binary.h"
#include "input/bytes/decode.h"
#include "input/bytes/files.h"
#include "input/document.h"
#include "input/text.h"

#define READ_SIZE (64 * KIB)
#define KEPT_WHOLE (16 * KIB)
#define KEPT_LINES 4
#define MAX_INDEX_DIGITS 18
#define LONGEST_DOUBT (4 * KIB) /* of text after which a layout is given up as ambiguous */
#define LONGEST_HELD (256 * MIB)

void feed_clear(feed_t *feed)
{
    buffer_clear(&feed->text);
    buffer_clear(&feed->warned);
    vec_clear(&feed->given);
}

static bool read_more(feed_t *feed, work_t *work)
{
    if (feed->text.size > size_min(work->budget->limit / 8, LONGEST_HELD))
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

/* How much of the first `size` bytes can be read without cutting a term or a row: whole lines, and
 * of an open line that is too long to be a row, its whole cells. UTF-16, gzip and JSON objects wait
 * for their end. */
static size_t whole_part(const feed_t *feed, size_t size, const field_t *field)
{
    const char *text = feed->text.data;
    if (memchr(text, '\0', size) || memmem(text, size, "\":", 2) || file_is_gzip(&feed->text))
        return 0;
    size_t line = size, cell = size;
    while (line > 0 && !is_line_end(text[line - 1]))
        line--;
    while (cell > line && !is_one_of(text[cell - 1], " \t,;"))
        cell--;
    size_t run = strspn(text + line, feed->forced == FORMAT_DIGITS ? DIGITS : "01");
    bool long_run = field->kind == FIELD_BINARY && feed->forced == FORMAT_DETECT &&
                    size - line > MAX_INDEX_DIGITS;
    bool of_runs =
        feed->forced == FORMAT_DIGITS || (feed->forced == FORMAT_BITS && size - line > 1);
    if (run >= size - line && (long_run || of_runs))
        return size;
    bool listing = count_if(&feed->text, line, cell, " \t,;") > 4 &&
                   feed->format != FORMAT_INDEXED &&
                   cells_estimate((span_t){text + line, text + cell}) > 4 && !is_letter(text[line]);
    return listing ? cell : line;
}

static bool read_part(batch_t *batch, const feed_t *feed, size_t size, work_t *work)
{
    bool whole = feed->ended && size == feed->text.size;
    batch_reset(batch, batch->terms.field);
    buffer_t copy = {0};
    document_t document = {0};
    size_t mark = work->reserved;
    buffer_add(&copy, feed->text.data, size);
    bool ok = whole ? document_open(&document, &copy, false, work) &&
                          document_read_terms(batch, &document, feed->forced, work)
                    : decode_text(&copy, work) &&
                          text_read(batch, span_of(&copy), (reading_t){feed->forced, true}, work);
    batch->certain = whole ? SIZE_MAX : batch->certain;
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

/* Whether it has one term on each line. Other tails could be taken for a count or for rows. */
static bool is_one_column(const buffer_t *text, size_t size)
{
    return count_if(text, 0, size, " \t,;") == 0;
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
    if (feed->format != FORMAT_LIST || count_if(&feed->text, 0, size - start, "\r\n") < 2 ||
        !is_one_column(&feed->text, size - start))
        feed->forced = feed->format;
    batch_t kept = {.terms = vec_empty(field)};
    feed->read_size = feed->tried_size = size - start;
    bool ok = read_part(&kept, feed, size - start, work);
    feed->dropped_terms += feed->given.length - kept.terms.length;
    vec_swap(&feed->given, &kept.terms);
    batch_clear(&kept);
    return ok;
}

/* Each kind of warning is printed once, though its numbers may change as the text grows. */
static void warn(feed_t *feed, batch_t *batch)
{
    for (span_t rest = span_of(&batch->warnings); rest.at < rest.end;) {
        span_t warning = span_take_line(&rest);
        buffer_t kind = {0};
        for (const char *at = warning.at; at <= warning.end; at++)
            buffer_add(&kind, at, !is_digit(*at));
        if (!strstr(buffer_string(&feed->warned), buffer_string(&kind))) {
            buffer_add(&feed->warned, kind.data, kind.size);
            report_warnings(&(buffer_t){(char *)warning.at, span_size(warning) + 1, 0});
        }
        buffer_clear(&kind);
    }
}

static bool give_out(vec_t *terms, feed_t *feed, batch_t *batch, work_t *work)
{
    size_t given = feed->given.length, certain = size_min(batch->certain, batch->terms.length);
    if (batch->terms.length < given ||
        vec_agreement(&batch->terms, 0, &feed->given, 0, given) < given)
        return fail(work, AMBIGUOUS_INPUT,
                    "the layout of the input changed on the way; say which with --format");
    if (certain > given || batch->certain == SIZE_MAX)
        warn(feed, batch);
    if (certain <= given)
        return true;
    vec_assign(terms, &batch->terms, given, certain - given);
    vec_append(&feed->given, terms, 0, terms->length);
    feed->format = batch->format;
    feed->first_index = feed->dropped_terms ? feed->first_index : batch->first_index;
    return true;
}

/* Gives out what a slower producer would have had read before the fault at or below `size`. */
static void give_before_fault(vec_t *terms, feed_t *feed, size_t size, work_t *work)
{
    batch_t batch = {.terms = vec_empty(terms->field)};
    size_t good = feed->read_size;
    while (size - good > 1) {
        size_t middle = good + (size - good) / 2, cut = whole_part(feed, middle, terms->field);
        if (cut <= feed->read_size || read_part(&batch, feed, cut, work))
            good = middle;
        else
            size = middle;
    }
    good = whole_part(feed, good, terms->field);
    if (good > feed->read_size && read_part(&batch, feed, good, work) &&
        give_out(terms, feed, &batch, work))
        feed->read_size = good;
    batch_clear(&batch);
}

/* More text may settle a doubt, or close a printout that has given no term yet. */
static bool may_mend(const feed_t *feed, problem_code_t code, size_t size)
{
    if (feed->ended || code == LIMIT_EXCEEDED)
        return false;
    bool begun = feed->given.length + feed->dropped_terms > 0,
         wrapped = strpbrk(feed->text.data, "[{(%") != NULL;
    return wrapped ||
           ((!begun || code == AMBIGUOUS_INPUT) && size - feed->read_size < LONGEST_DOUBT);
}

static bool read_text(vec_t *terms, feed_t *feed, work_t *work)
{
    buffer_string(&feed->text);
    size_t size = feed->ended ? feed->text.size : whole_part(feed, feed->text.size, terms->field);
    size_t spacing =
        size > READ_SIZE ? feed->tried_size / 4 : 0; /* so that long texts stay linear */
    if (size == 0 || (!feed->ended && size <= feed->tried_size + spacing))
        return true;
    feed->tried_size = size;
    batch_t batch = {.terms = vec_empty(terms->field)};
    bool ok = true;
    if (read_part(&batch, feed, size, work)) {
        feed->read_size = size;
        bool settled = !batch.needs_start && batch.certain >= batch.terms.length;
        ok = give_out(terms, feed, &batch, work) &&
             (!settled || drop_old_text(feed, size, terms->field, work));
    } else {
        const problem_t fault = work->problem;
        give_before_fault(terms, feed, size, work);
        if (!may_mend(feed, fault.code, size))
            feed->fault = fault;
    }
    batch_clear(&batch);
    return ok;
}

static bool may_be_gzip(const buffer_t *start)
{
    return memcmp(start->data, "\x1F\x8B\x08", size_min(start->size, 3)) == 0;
}

static bool read_binary(vec_t *terms, feed_t *feed, work_t *work)
{
    bool unpacked = false;
    const bool at_start = feed->dropped_terms == 0;
    if (at_start && !feed->ended && (feed->text.size == 0 || may_be_gzip(&feed->text)))
        return true; /* gzip waits for its end */
    if (at_start && !binary_unpack(&unpacked, &feed->text, work))
        return false;
    buffer_t whole = feed->text;
    size_t unit = ceil_div(encoding_width((encoding_t)feed->encoding), 8), mark = work->reserved;
    whole.size -= feed->ended ? 0 : whole.size % unit;
    batch_t batch = {.terms = vec_empty(terms->field)};
    if (at_start)
        binary_doubt_kind(&batch, &whole, unpacked);
    bool ok = binary_read(&batch, &whole, (encoding_t)feed->encoding, BINARY_ALL, work);
    warn(feed, &batch);
    feed->dropped_terms += batch.terms.length;
    feed->text.size -= whole.size;
    memmove(feed->text.data, feed->text.data + whole.size, feed->text.size);
    vec_swap(terms, &batch.terms);
    batch_clear(&batch);
    work_release_to(work, mark);
    return ok;
}

bool feed_next(vec_t *terms, feed_t *feed, work_t *work)
{
    bool ok = true;
    for (vec_resize(terms, 0); ok && terms->length == 0 && !feed_is_spent(feed);) {
        if (feed->fault.code != PROBLEM_NONE) {
            work->problem = feed->fault;
            return false;
        }
        ok = read_more(feed, work) &&
             (feed->encoding < 0 ? read_text(terms, feed, work) : read_binary(terms, feed, work));
    }
    return ok;
}
