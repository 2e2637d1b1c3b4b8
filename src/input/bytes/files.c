#include "input/bytes/files.h"

#define ZLIB_CONST
#include <zlib.h>

#include "base/util.h"

#define STEP (256 * KIB)
#define GZIP_WINDOW (16 + MAX_WBITS)

/* The first that matches is the kind. */
static const struct {
    const char *start, *holds, *name, *mend;
} kinds[] = {
    {"PK\3\4", "xl/", "an Excel workbook (.xlsx)", "save the column as CSV"},
    {"PK\3\4", "opendocument", "an OpenDocument file (.ods)", "save the column as CSV"},
    {"PK\3\4", "word/", "a Word document (.docx)", "copy the terms out as text"},
    {"PK\3\4", "", "a ZIP archive (.zip)", "unpack it, or use gzip"},
    {"PK\5\6", "", "an empty ZIP archive (.zip)", "send the terms as text"},
    {"\xD0\xCF\x11\xE0", "", "an old Office file (.xls or .doc)", "save the column as CSV"},
    {"%PDF-", "", "a PDF", "copy the terms out as text"},
    {"{\\rtf", "", "rich text (.rtf)", "save it as plain text"},
    {"\x93NUMPY", "", "a NumPy array (.npy)", "use savetxt with fmt='%d', or tofile and encoding="},
    {"BZh", "1AY&SY", "a bzip2 file", "unpack it, or use gzip"},
    {"\xFD\x37zXZ", "", "an xz file", "unpack it, or use gzip"},
    {"\x28\xB5\x2F\xFD", "", "a Zstandard file", "unpack it, or use gzip"},
    {"7z\xBC\xAF", "", "a 7-Zip archive", "unpack it, or use gzip"},
    {"\x1F\x8B\x08", "", "a gzip file", "unpack it"},
    {"\x89PNG", "", "a PNG image", "send the terms as text"},
    {"\xFF\xD8\xFF", "", "a JPEG image", "send the terms as text"},
};

static bool starts_with(const buffer_t *body, const char *mark)
{
    return body->size >= strlen(mark) && memcmp(body->data, mark, strlen(mark)) == 0;
}

static size_t find_kind(const buffer_t *body)
{
    size_t i = 0;
    while (i < COUNT_OF(kinds) &&
           !(starts_with(body, kinds[i].start) &&
             memmem(body->data, body->size, kinds[i].holds, strlen(kinds[i].holds))))
        i++;
    return i;
}

const char *file_kind(const buffer_t *body)
{
    const size_t i = find_kind(body);
    return i < COUNT_OF(kinds) ? kinds[i].name : NULL;
}

bool file_check_kind(const buffer_t *body, work_t *work)
{
    const size_t i = find_kind(body);
    return i == COUNT_OF(kinds) ||
           fail(work, INVALID_TERM, "this is %s, not text; %s", kinds[i].name, kinds[i].mend);
}

bool file_is_gzip(const buffer_t *body)
{
    return starts_with(body, "\x1F\x8B");
}

/* A file may be several members, one after another. */
static bool inflate_all(buffer_t *out, z_stream *z, const buffer_t *body, work_t *work)
{
    for (size_t taken = 0;;) {
        if (!work_spend(work, 4 * (double)STEP) || !work_reserve(work, 1.5 * STEP))
            return false;
        z->next_in = (const Bytef *)body->data + taken;
        z->avail_in = (uInt)size_min(body->size - taken, STEP);
        z->next_out = (Bytef *)buffer_room(out, STEP);
        z->avail_out = STEP;
        int status = inflate(z, Z_NO_FLUSH);
        taken = (size_t)((const char *)z->next_in - body->data);
        out->size += STEP - z->avail_out;
        work_release_to(work, size_minus(work->reserved, (size_t)(1.5 * z->avail_out)));
        if (out->size > work->max_body)
            return fail(work, BODY_TOO_LARGE,
                        "unpacked, the body is larger than max-body (%zu bytes); send the terms in "
                        "several batches",
                        work->max_body);
        if (status == Z_STREAM_END && taken == body->size)
            return true;
        if (status == Z_STREAM_END)
            inflateReset(z);
        else if (status != Z_OK)
            return fail(work, INVALID_REQUEST, "the body is not whole gzip (%s); send it again",
                        z->msg ? z->msg : "it is cut short");
    }
}

bool file_gunzip(buffer_t *body, work_t *work)
{
    buffer_t out = {0};
    z_stream z = {0};
    buffer_string(body);
    bool ok =
        (inflateInit2(&z, GZIP_WINDOW) == Z_OK || fail(work, OVERLOADED, "zlib cannot start")) &&
        inflate_all(&out, &z, body, work);
    inflateEnd(&z);
    if (ok)
        buffer_swap(body, &out);
    buffer_clear(&out);
    return ok;
}
