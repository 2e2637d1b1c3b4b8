#include "input/printout/rewrite.h"

#include "input/terms/doubts.h"

void rewrite_imply(printout_t *p, format_t format)
{
    if (p->reading.format == FORMAT_DETECT)
        p->reading.format = format;
}

bool rewrite_claim(printout_t *p, span_t size, bool of_field)
{
    const field_t *field = p->batch->terms.field;
    excerpt_t other;
    return work_spend(p->work, 3e3) &&
           (size_matches(&other, size, of_field, field, p->work) ||
            fail(p->work, INVALID_TERM,
                 "these terms say that they are in %s, and the field is %s; say field=%s",
                 other.text, excerpt_string(field->name).text, other.text));
}

void rewrite_blank(buffer_t *out, span_t text)
{
    for (; text.at < text.end; text.at++) {
        if (*text.at == '\n' || *text.at == '\r')
            buffer_add_char(out, *text.at);
    }
}
