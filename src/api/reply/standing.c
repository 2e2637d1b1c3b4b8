#include "api/reply/standing.h"

#include <stdio.h>

#include "api/reply/members.h"
#include "api/reply/writer.h"

static void write_prime(buffer_t *out, const char *key, uint64_t prime)
{
    write_open(out, key, '"');
    buffer_add_number(out, prime);
    write_close(out, '"');
}

static void write_settings(buffer_t *out, const summary_t *summary)
{
    char image[32];
    if (summary->prime)
        snprintf(image, sizeof image, "GF(%ju)", (uintmax_t)summary->prime);
    answer_settings(out, summary->prime ? image : summary->field, summary->modulus,
                    summary->dimensions, summary->criteria);
    if (summary->has_residues)
        write_boolean(out, "residues", true);
    if (summary->prime)
        write_prime(out, "prime", summary->prime);
    if (!summary->kinds)
        return;
    write_open(out, "kinds", '[');
    for (size_t kind = 0; guess_kind_names[kind]; kind++) {
        if (summary->kinds >> kind & 1)
            write_string(out, NULL, guess_kind_names[kind]);
    }
    write_close(out, ']');
}

void write_summary(buffer_t *out, const summary_t *summary)
{
    write_string(out, "id", summary->id);
    write_settings(out, summary);
    write_integer(out, "length", (int64_t)summary->length);
    if (!is_scalar(summary->dimensions))
        write_sizes(out, "column_lengths", summary->column_lengths, summary->dimensions.columns);
    write_integer(out, "ttl", summary->ttl);
    write_integer(out, "pending", (int64_t)summary->pending);
    write_open(out, "missing", '[');
    for (size_t i = 0; i < summary->gap_count; i++)
        write_sizes(out, NULL, (size_t[]){summary->gaps[i].from, summary->gaps[i].to}, 2);
    write_close(out, ']');
}

static void write_if_known(buffer_t *out, const char *key, int64_t value)
{
    if (value < 0)
        write_literal(out, key, "null");
    else
        write_integer(out, key, value);
}

static void write_outlook(buffer_t *out, const outlook_t *guess)
{
    if (guess->state == STATE_UNDERDETERMINED) {
        write_literal(out, "guess", "null");
        return;
    }
    write_open(out, "guess", '{');
    write_string(out, "kind", guess_kind_names[guess->kind]);
    write_if_known(out, "order", guess->order);
    write_if_known(out, "degree", guess->degree);
    write_integer(out, "surplus", (int64_t)guess->surplus);
    write_close(out, '}');
}

static void write_images(buffer_t *out, const image_status_t *images, size_t count)
{
    write_open(out, "images", '[');
    for (const image_status_t *image = images; image != END_OF(images, count); image++) {
        write_open(out, NULL, '{');
        write_prime(out, "prime", image->prime);
        write_integer(out, "length", image->verdict.length);
        write_integer(out, "degree", image->verdict.degree);
        write_string(out, "state", state_name(image->verdict.state));
        write_integer(out, "terms_needed", image->verdict.terms_needed);
        write_close(out, '}');
    }
    write_close(out, ']');
    write_open(out, "discarded", '[');
    for (const image_status_t *image = images; image != END_OF(images, count); image++) {
        if (image->is_discarded)
            write_prime(out, NULL, image->prime);
    }
    write_close(out, ']');
}

void write_standing(buffer_t *out, const standing_t *standing, const summary_t *summary)
{
    answer_status(out, &standing->status, summary->dimensions);
    if (summary->kinds)
        write_outlook(out, &standing->guess);
    if (summary->has_residues && !summary->prime) {
        write_integer(out, "primes_needed", (int64_t)standing->primes_needed);
        write_images(out, standing->images, standing->image_count);
    }
}
