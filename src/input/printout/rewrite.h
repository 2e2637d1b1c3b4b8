/* A printout on its way to plain text. Each rule reads the text and writes it anew, keeping its
 * lines, and leaves alone whatever it does not know. So the plain reader still refuses that. */
#ifndef INPUT_PRINTOUT_REWRITE_H
#define INPUT_PRINTOUT_REWRITE_H

#include "input/plain/surroundings.h"

typedef struct {
    batch_t *batch; /* for the field, and the warnings */
    reading_t reading;
    work_t *work;

    buffer_t text;
    bool changed;
    bool by_lines; /* each line was rewritten without regard to those after it */
    size_t count;  /* of terms, as the text announces it; or 0 */
} printout_t;

typedef bool rewrite_fn(buffer_t *out, span_t text, printout_t *p);

/* Says how the text is laid out, unless the client has. */
void rewrite_imply(printout_t *p, format_t format);
/* Refuses terms that say that they belong to another field or ring, of `size`. */
bool rewrite_claim(printout_t *p, span_t size, bool of_field);
/* Writes only the line ends of `text`. */
void rewrite_blank(buffer_t *out, span_t text);

/* The rules, in the order that they are applied. */
rewrite_fn rewrite_oeis;       /* the OEIS's own formats */
rewrite_fn rewrite_terms;      /* a wrapper around each term: np.int64(2), Mod(1, 11), 2UL, True */
rewrite_fn rewrite_series;     /* 1 + x + x^2/2 + O(x^3) */
rewrite_fn rewrite_generators; /* an element as a polynomial in one name: a^2 + 1 */
rewrite_fn rewrite_lines;      /* a prompt, a label or an index at the start of a line */
rewrite_fn rewrite_lists;      /* a wrapper around the whole list, and lists within it */

/* Whether a JSON text is an answer of the OEIS, and so no request. */
bool printout_is_oeis_json(span_t text);
/* Whether a name is that of a type of numbers, or of lists: one that changes no value. */
bool printout_is_number_type(span_t name);
bool printout_is_list_type(span_t name);

#endif
