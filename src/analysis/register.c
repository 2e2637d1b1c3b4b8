#include "analysis/register.h"

#include "analysis/forms.h"
#include "analysis/probe.h"
#include "base/util.h"

#define CHECKED_TERMS 256

/* a(n) is the XOR of the a(n - t). Where `start` is not 0, the stream begins with those 16 bits,
 * from the highest. The first row that fits gives the name. */
static const struct {
    const char *name;
    uint8_t taps[4];
    uint16_t start;
} standards[] = {
    {"PRBS15 (DVB scrambler)", {15, 14}, 0x03F6},
    {"PRBS7", {7, 6}, 0},
    {"PRBS9", {9, 5}, 0},
    {"PRBS10", {10, 7}, 0},
    {"PRBS11", {11, 9}, 0},
    {"PRBS13", {13, 12, 2, 1}, 0},
    {"PRBS15", {15, 14}, 0},
    {"PRBS20", {20, 3}, 0},
    {"PRBS23", {23, 18}, 0},
    {"PRBS29", {29, 27}, 0},
    {"PRBS31", {31, 28}, 0},
    {"PN9 (PRBS9 reversed)", {9, 4}, 0},
    {"CCSDS randomizer", {8, 5, 3, 1}, 0},
    {"CCSDS long randomizer", {17, 3}, 0},
    {"802.11 scrambler", {7, 4}, 0},
    {"Bluetooth whitening (802.11 reversed)", {7, 3}, 0},
};

/* With bit t set for each tap t, and bit 0. */
static uint64_t connection_of(size_t standard, bool reversed)
{
    const uint8_t *taps = standards[standard].taps;
    uint64_t bits = 1 | (uint64_t)1 << taps[0];
    for (size_t i = 1; i < COUNT_OF(standards->taps) && taps[i]; i++)
        bits |= (uint64_t)1 << (reversed ? taps[0] - taps[i] : taps[i]);
    return bits;
}

static bool starts_with(const vec_t *terms, uint16_t start, bool inverted)
{
    bool same = terms->length >= 16;
    for (size_t i = 0; same && i < 16; i++)
        same = (vec_word(terms, i) ^ inverted) == (start >> (15 - i) & 1U);
    return same;
}

/* An inverted stream has a further factor x + 1. */
static void find_name(buffer_t *name, const vec_t *mask, const vec_t *terms)
{
    const uint64_t connection =
        mask->length > 0 && mask->length < 63 && vec_word(mask, mask->length - 1)
            ? mask->words[0] << 1 | 1
            : 0;
    for (size_t i = 0; name->size == 0 && i < 4 * COUNT_OF(standards); i++) {
        const size_t row = i % COUNT_OF(standards);
        const bool inverted = i / COUNT_OF(standards) % 2, reversed = i / COUNT_OF(standards) / 2;
        const uint64_t own = connection_of(row, reversed);
        if (connection == (inverted ? own ^ own << 1 : own) &&
            (!standards[row].start ||
             (!reversed && starts_with(terms, standards[row].start, inverted))))
            buffer_printf(name, "%s%s%s", standards[row].name, inverted ? ", inverted" : "",
                          reversed ? ", reversed" : "");
    }
}

/* The state is not shifted, but read from further on. */
static bool check_galois(const shift_register_t *r, const vec_t *terms, work_t *work)
{
    const size_t order = r->mask.length,
                 count = size_min(terms->length, order > 16 * (size_t)CHECKED_TERMS
                                                     ? CHECKED_TERMS
                                                     : 2 * order + CHECKED_TERMS);
    vec_t state = vec_empty(terms->field);
    vec_assign(&state, &r->state, 0, order + count + 1);
    for (size_t i = 0; i < count; i++) {
        if (vec_word(&state, i))
            bits_xor(state.words, i + 1, r->mask.words, 0, order);
    }
    const bool holds = vec_agreement(&state, 0, terms, 0, count) == count;
    vec_clear(&state);
    return check_holds(holds, "the register", work);
}

bool register_find(shift_register_t *r, const vec_t *p, const vec_t *terms, multiplier_t *m)
{
    const size_t order = p->length - 1;
    vec_t connection = vec_empty(p->field);
    *r = (shift_register_t){connection, connection, connection, connection, {0}};
    vec_assign(&r->seed, terms, 0, order);
    vec_assign(&r->feedback, p, 0, order);
    form_connection(&connection, p);
    vec_assign(&r->mask, &connection, 1, order);
    bool ok =
        form_fraction(&r->state, &connection, p, terms, 0, m) && check_galois(r, terms, m->work);
    find_name(&r->name, &r->mask, terms);
    vec_clear(&connection);
    return ok;
}

void register_clear(shift_register_t *r)
{
    vec_clear(&r->seed);
    vec_clear(&r->feedback);
    vec_clear(&r->mask);
    vec_clear(&r->state);
    buffer_clear(&r->name);
}
