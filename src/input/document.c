#include "input/document.h"

#include "base/util.h"
#include "input/bytes/decode.h"
#include "input/bytes/files.h"
#include "input/printout/rewrite.h"
#include "input/text.h"

/* As against a set such as {1, 2}, {"1", "2"}, {{1, 2}} or {True, False}. */
static bool is_object(span_t text)
{
    if (!span_take(&text, "{"))
        return false;
    if (span_size(span_take_any(&text, "\"'")) > 0)
        return !is_one_of(*text.at, DIGITS "+-.") && !printout_is_oeis_json(text);
    bool named = span_size(span_take_name(&text)) > 0;
    span_take(&text, "");
    return named ? *text.at == ':' : !is_one_of(*text.at, DIGITS "+-.{(/");
}

/* A string is read as a text body is. */
static bool find_terms(document_t *document, work_t *work)
{
    document->terms =
        document->members[document->members[MEMBER_POINT].at ? MEMBER_POINT : MEMBER_TERMS];
    const span_t string = document->terms;
    if (!string.at || *string.at != '"')
        return true;
    document->strict = false;
    if (!json_read_string(&document->string, string, work) || !decode_text(&document->string, work))
        return false;
    document->terms = span_of(&document->string);
    return true;
}

/* What a Markdown fence around the whole text holds; or else the text. */
static span_t unfenced(span_t text)
{
    span_t inside = text;
    const span_t fence = span_take_any(&inside, "`~");
    if (span_size(fence) < 3 || span_size(inside) < span_size(fence) ||
        memcmp(inside.end - span_size(fence), fence.at, span_size(fence)) != 0)
        return text;
    inside.end -= span_size(fence);
    span_take_any(&inside, " ");
    span_take_name(&inside); /* the language */
    inside = span_trimmed(inside);
    return span_size(inside) > 0 && is_object(inside) ? inside : text;
}

bool document_open(document_t *document, buffer_t *body, bool declared_json, work_t *work)
{
    document_clear(document);
    if ((file_is_gzip(body) && !file_gunzip(body, work)) || !file_check_kind(body, work))
        return false;
    if (!decode_text(body, work)) {
        if (declared_json && work->problem.code == INVALID_TERM)
            fail(work, INVALID_JSON, "the body is not text; send JSON in UTF-8");
        return false;
    }
    span_t text = {body->data, body->data + body->size}, trimmed = unfenced(span_trimmed(text));
    document->strict = declared_json || is_object(trimmed);
    if (span_size(trimmed) == 0)
        return true;
    if (document->strict && *trimmed.at == '{')
        return json_read_object(&document->settings, document->members, trimmed, work) &&
               find_terms(document, work);
    document->terms = text;
    return !declared_json || *trimmed.at == '[' ||
           fail(work, INVALID_JSON,
                "the body is declared as JSON, but is no object or array; send text as text/plain");
}

void document_clear(document_t *document)
{
    json_decref(document->settings);
    buffer_clear(&document->string);
    *document = (document_t){0};
}

bool document_read_terms(batch_t *batch, const document_t *document, format_t format, work_t *work)
{
    if (!document->terms.at) {
        batch->format = document->strict ? FORMAT_JSON : FORMAT_LIST;
        return true;
    }
    if (document->strict && format == FORMAT_INDEXED)
        return fail(work, INVALID_REQUEST, "format=%s is for text, and the body is JSON",
                    format_name(format));
    if (document->strict)
        return json_read_terms(batch, document->terms, format, work);
    if (format == FORMAT_DETECT && *span_trimmed(document->terms).at == '[') {
        size_t mark = work->reserved;
        if (json_read_terms(batch, document->terms, format, work))
            return true;
        if (work->problem.code != INVALID_JSON && work->problem.code != INVALID_TERM)
            return false;
        batch_reset(batch, batch->terms.field); /* it may be NumPy's [1 2], or end with ... */
        work_release_to(work, mark);
    }
    return text_read(batch, document->terms, (reading_t){format, false}, work);
}

size_t document_depth(const document_t *document)
{
    size_t depth = 0;
    for (span_t rest = span_trimmed(document->terms); span_take(&rest, "[");
         rest = span_trimmed(rest))
        depth++;
    return depth;
}

/* Rows may look like a table with an index, or begin with what looks like a count. So the layout
 * is not left to be detected. */
bool document_read_matrices(batch_t *batch, const document_t *document, dimensions_t dimensions,
                            format_t format, work_t *work)
{
    const span_t text = document->terms;
    if (format == FORMAT_INDEXED)
        return fail(work, INVALID_REQUEST, "format=indexed is for terms that are single numbers");
    if (text.at && (document->strict || document_depth(document) > 1))
        return json_read_matrices(batch, text, dimensions, format, work);
    if (text.at && format == FORMAT_DETECT)
        format = batch->terms.field->kind == FIELD_BINARY &&
                         span_run(text, "01" BLANKS) == span_size(text)
                     ? FORMAT_BITS
                     : FORMAT_LIST;
    return document_read_terms(batch, document, format, work);
}

bool document_read_value(batch_t *batch, span_t value, format_t format, work_t *work)
{
    document_t document = {.members[MEMBER_TERMS] = value, .strict = true};
    bool ok = find_terms(&document, work) && document_read_terms(batch, &document, format, work);
    document_clear(&document);
    return ok;
}
