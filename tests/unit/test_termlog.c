/* The log of terms against a plain array of flags, with every batch passing through the codec. */
#include "session/termlog.h"
#include "store/codec.h"
#include "support.h"

#define SPAN 300

static const char *const names[] = {"Q", "GF(2)", "GF(101)", "GF(2^127-1)",
                                    "GF(2^128) x^128+x^7+x^2+x+1"};

static void through_codec(vec_t *terms)
{
    entries_t entries = {0};
    vec_t part = vec_empty(terms->field);
    entries_add(&entries, (block_t){.length = terms->length, .width = 1}, terms);
    vec_resize(terms, 0);
    for (size_t i = 0; i < entries.count; i++) {
        ck_assert(entries.all[i].block.start == terms->length &&
                  entry_decode(&part, &entries.all[i], 1));
        vec_append(terms, &part, 0, part.length);
        entries.all[i].bytes.size--;
        ck_assert(!entry_decode(&part, &entries.all[i], 1));
    }
    vec_clear(&part);
    entries_clear(&entries);
}

static void check_model(const termlog_t *log, const bool *held, const vec_t *truth)
{
    extent_t extent;
    termlog_extent(&extent, log);
    const gap_range_t *gaps = extent.gaps;
    size_t length = 0, count = 0, gap_count = extent.gap_count, gap = 0;
    while (held[length])
        length++;
    for (size_t i = 0, from = length; i < SPAN; i++) {
        count += held[i];
        if (i > length && held[i] && !held[i - 1]) {
            ck_assert(gap < gap_count && gaps[gap].from == from && gaps[gap].to == i);
            gap++;
        }
        from = held[i] ? i + 1 : from;
    }
    ck_assert(log->length == length && log->pending == count - length && gap == gap_count);
    vec_t read = vec_empty(truth->field);
    termlog_read(&read, log, 0, length);
    ck_assert(read.length == length && vec_agreement(&read, 0, truth, 0, length) == length);
    vec_clear(&read);
}

static void insert_random(termlog_t *log, bool *held, const vec_t *truth, bench_t *b)
{
    size_t start = random_below(b, 4) ? random_below(b, SPAN) : size_min(log->length, SPAN - 1);
    size_t count = 1 + random_below(b, size_min(SPAN - start, 12)), expected = 0, fresh, conflict;
    vec_t batch = vec_empty(&b->field), one = vec_empty(&b->field);
    vec_assign(&batch, truth, start, count);
    through_codec(&batch);
    for (size_t i = start; i < start + count; i++) {
        expected += !held[i];
        held[i] = true;
    }
    ck_assert(termlog_compare(&fresh, &conflict, log, start, &batch) && fresh == expected);
    termlog_insert(log, start, &batch);

    size_t spoiled = random_below(b, count);
    poly_monomial(&one, spoiled);
    poly_add(&batch, &one);
    vec_resize(&batch, count);
    ck_assert(!termlog_compare(&fresh, &conflict, log, start, &batch) &&
              conflict == start + spoiled);
    vec_clear(&batch);
    vec_clear(&one);
}

START_TEST(matches_a_plain_array)
{
    bench_t b;
    termlog_t log;
    bool held[SPAN + 1] = {false};
    bench_open(&b, names[_i], test_kernels[0], _i);
    termlog_init(&log, &b.field, 1);
    vec_t truth = vec_empty(&b.field);
    push_random(&truth, SPAN, &b);
    while (log.length < SPAN) {
        if (random_below(&b, 4) == 0)
            termlog_set_frozen(&log, !log.frozen);
        const vec_t before = log.settled;
        insert_random(&log, held, &truth, &b);
        ck_assert(log.frozen
                      ? log.settled.words == before.words && log.settled.length == before.length
                      : log.settled.length == log.length);
        check_model(&log, held, &truth);
    }
    vec_clear(&truth);
    termlog_clear(&log);
    bench_close(&b);
}
END_TEST

START_TEST(long_batches_span_several_entries)
{
    bench_t b;
    bench_open(&b, names[_i], test_kernels[0], _i);
    vec_t truth = vec_empty(&b.field), copy = vec_empty(&b.field);
    push_random(&copy, 997, &b);
    while (field_vector_bytes(&b.field, (double)truth.length) < (_i ? 3 : 12) * (double)MIB)
        vec_append(&truth, &copy, 0, copy.length);
    poly_set(&copy, &truth);
    through_codec(&copy);
    ck_assert(vec_equal(&copy, &truth));
    vec_clear(&truth);
    vec_clear(&copy);
    bench_close(&b);
}
END_TEST

TCase *termlog_tests(void)
{
    TCase *tests = tcase_create("termlog");
    tcase_add_loop_test(tests, matches_a_plain_array, 0, (int)COUNT_OF(names));
    tcase_add_loop_test(tests, long_batches_span_several_entries, 0, (int)COUNT_OF(names));
    return tests;
}
