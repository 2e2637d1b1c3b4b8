// Usage: far_terms derangements|factorial N. Prints the time, and term N.
#include <cstdint>
#include <gmp.h>
#include <string>

#include "timed.h"

static std::string derangements(uint64_t count)
{
    const uint64_t p = 998244353;
    uint64_t now = 1, next = 0;
    for (uint64_t n = 0; n < count; n++) {
        const uint64_t after = (n + 1) * (now + next) % p;
        now = next;
        next = after;
    }
    return std::to_string(now);
}

static std::string factorial(uint64_t n)
{
    mpz_t value;
    mpz_init(value);
    mpz_fac_ui(value, n);
    char *digits = mpz_get_str(nullptr, 10, value);
    std::string text = digits;
    free(digits);
    mpz_clear(value);
    return text;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    const auto find = std::string(argv[1]) == "factorial" ? factorial : derangements;
    std::string term;
    print_time([&] { term = find(strtoull(argv[2], nullptr, 10)); });
    std::cout << term << '\n';
}
