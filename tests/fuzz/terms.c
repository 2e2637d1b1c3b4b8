/* A body of any bytes. The first picks the field and the reading.
 * Whatever is read must read the same once it is written out. */
#include "field/element.h"
#include "field/open.h"
#include "fuzz.h"
#include "input/binary.h"
#include "input/bytes/decode.h"
#include "input/document.h"
#include "input/text.h"

static const field_t *field_numbered(size_t number)
{
    static const char *const names[] = {"Q",       "GF(2)", "GF(7)", "GF(2^127-1)",
                                        "GF(2^8)", "GF(9)", "Z/12"};
    static field_t fields[COUNT_OF(names)];
    number %= COUNT_OF(names);
    work_t work;
    work_init(&work, NULL);
    REQUIRE(fields[number].name ||
            field_open(&fields[number], names[number], NULL, kernel_named("auto"), &work));
    return &fields[number];
}

static void check_round_trip(const vec_t *terms)
{
    work_t work;
    work_init(&work, NULL);
    buffer_t text = {0};
    batch_t again = {.terms = vec_empty(terms->field)};
    for (size_t i = 0; i < terms->length; i++) {
        element_write(&text, terms, i);
        buffer_add_char(&text, '\n');
    }
    const char *start = buffer_string(&text);
    REQUIRE(text_read(&again, (span_t){start, start + text.size}, (reading_t){FORMAT_DETECT, false},
                      &work));
    REQUIRE(vec_equal(&again.terms, terms));
    batch_clear(&again);
    buffer_clear(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    budget_t budget;
    work_t work;
    start_work(&work, &budget);
    size_t reading = data[0] % 16;
    batch_t batch = {.terms = vec_empty(field_numbered(data[0] / 16))};
    /* No spare room, so that the sanitizer sees a read past the terminator. */
    buffer_t body = {mem_string((const char *)data + 1, size - 1), size - 1, size};
    document_t document = {0};
    work.max_body = MIB;
    bool ok;
    if (reading > 10) {
        ok = binary_read(&batch, &body, (encoding_t)(reading - 11), BINARY_ALL, &work);
    } else if (reading == 10) {
        ok = decode_text(&body, &work) &&
             text_read(&batch, span_of(&body), (reading_t){FORMAT_DETECT, true}, &work);
    } else {
        ok = document_open(&document, &body, reading == 9, &work) &&
             document_read_terms(&batch, &document, (format_t)(reading % 8), &work);
    }
    if (ok)
        check_round_trip(&batch.terms);
    document_clear(&document);
    buffer_clear(&body);
    batch_clear(&batch);
    finish_work(&work, ok);
    return 0;
}
