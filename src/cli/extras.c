#include "cli/extras.h"

#include <stdio.h>

#include "api/reply/extras.h"

static const char *item(const json_t *strings, size_t i)
{
    const char *value = json_string_value(json_array_get(strings, i));
    return value ? value : "0";
}

static size_t count_terms(const json_t *coefficients)
{
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(coefficients); i++)
        count += !same_string(item(coefficients, i), "0");
    return count;
}

static void print_monomial(const char *size, size_t power)
{
    if (power == 0 || !same_string(size, "1"))
        printf(power ? "%s*" : "%s", size);
    if (power > 0)
        printf(power > 1 ? "x^%zu" : "x", power);
}

/* A series is written from its constant term up, and a polynomial from its highest power down. */
static void print_sum(const json_t *coefficients, bool rising, bool bracketed)
{
    const size_t length = json_array_size(coefficients), terms = count_terms(coefficients);
    bracketed &= terms > 1;
    fputs(terms == 0 ? "0" : bracketed ? "(" : "", stdout);
    for (size_t i = 0, printed = 0; i < length; i++) {
        const size_t power = rising ? i : length - 1 - i;
        const bool negative = *item(coefficients, power) == '-';
        const char *size = item(coefficients, power) + negative;
        if (same_string(size, "0"))
            continue;
        fputs(printed++ ? (negative ? " - " : " + ") : (negative ? "-" : ""), stdout);
        print_monomial(size, power);
    }
    fputs(bracketed ? ")" : "", stdout);
}

static void print_factors(const json_t *factors)
{
    const size_t count = json_array_size(factors);
    fputs(count ? "" : "1", stdout);
    for (size_t i = 0; i < count; i++) {
        const json_t *factor = json_array_get(factors, i);
        const long long times = number(factor, "multiplicity");
        fputs(i ? "*" : "", stdout);
        print_sum(json_object_get(factor, "coefficients"), false, count > 1 || times > 1);
        if (times > 1)
            printf("^%lld", times);
    }
}

static void print_fraction(const json_t *fraction)
{
    const json_t *denominator = json_object_get(fraction, "denominator");
    const bool whole = json_array_size(denominator) == 1;
    print_sum(json_object_get(fraction, "numerator"), true, !whole);
    if (!whole) {
        putchar('/');
        print_sum(denominator, true, true);
    }
}

static void print_register(const json_t *r)
{
    const json_t *taps = json_object_get(r, "taps"), *galois = json_object_get(r, "galois"),
                 *gnuradio = json_object_get(r, "gnuradio");
    printf("%s%sa(n) = %s", text(r, "name"), *text(r, "name") ? ": " : "",
           json_array_size(taps) ? "" : "0");
    for (size_t i = 0; i < json_array_size(taps); i++)
        printf(i ? " ^ a(n - %lld)" : "a(n - %lld)", json_integer_value(json_array_get(taps, i)));
    printf("\n  seed: %s, with the first term as its lowest bit", text(r, "seed"));
    printf("\n  galois: state = %s; out = state & 1; state >>= 1; if (out) state ^= %s",
           text(galois, "state"), text(galois, "mask"));
    printf("\n  gnuradio: lfsr(%s, %s, %lld)", text(gnuradio, "mask"), text(gnuradio, "seed"),
           number(gnuradio, "reg_len"));
}

static void print_places(const json_t *places)
{
    fputs(json_array_size(places) ? ""
          : json_is_array(places) ? "no places"
                                  : "none: the roots are not distinct powers of the base",
          stdout);
    for (size_t i = 0; i < json_array_size(places); i++) {
        const json_t *place = json_array_get(places, i);
        printf(i ? ", %s at %s" : "%s at %s", text(place, "weight"), text(place, "exponent"));
        if (!*text(place, "exponent"))
            printf("%lld", number(place, "exponent"));
    }
}

static void print_value(const json_t *value, const char *key)
{
    if (same_string(key, "factors")) {
        print_factors(value);
    } else if (same_string(key, "generating_function")) {
        print_fraction(value);
    } else if (same_string(key, "determinant")) {
        print_sum(value, false, false);
    } else if (same_string(key, "register")) {
        print_register(value);
    } else if (same_string(key, "sparse")) {
        print_places(value);
    } else if (same_string(key, "closed_form")) {
        fputs(text(value, "text"), stdout);
    } else if (json_is_string(value)) {
        fputs(json_string_value(value), stdout);
    } else if (json_is_string(json_array_get(value, 0))) {
        for (size_t i = 0; i < json_array_size(value); i++)
            printf(i ? ", %s" : "%s", item(value, i));
    } else {
        json_dumpf(value, stdout, JSON_ENCODE_ANY);
    }
}

void print_key(const json_t *object, const char *indent, const char *key)
{
    const json_t *value = json_object_get(object, key);
    if (!value)
        return;
    printf("%s%s: ", indent, key);
    print_value(value, key);
    if (json_object_get(value, "valid_from") && number(object, "preperiod") > 0)
        printf(", for n >= %lld", number(value, "valid_from"));
    putchar('\n');
}

void print_extras(const json_t *polynomial, const char *indent)
{
    for (size_t i = 1; include_names[i]; i++) /* the first is the text */
        print_key(polynomial, indent, include_names[i]);
    print_key(polynomial, indent, "jump");
    print_key(polynomial, indent, "next");
}
