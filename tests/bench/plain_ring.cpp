// Times Reeds and Sloane's algorithm modulo 2^32, as their paper gives it.
//
// Usage: plain_ring < TERMS   Prints the wall and CPU seconds, and the least degree.
#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "timed.h"

using Polynomial = std::vector<uint32_t>;
constexpr int BITS = 32;

// S a = b up to the present step, where the discrepancy is unit 2^power.
struct Pair {
    Polynomial a, b;
    uint32_t unit = 1;
    int power = BITS;
    size_t step = 0;

    size_t length() const
    {
        return std::max(a.size() - 1, b.size());
    }
};

static uint32_t inverse(uint32_t odd)
{
    uint32_t x = odd;
    for (int i = 0; i < 4; i++)
        x *= 2 - odd * x;
    return x;
}

static void subtract(Polynomial &to, const Polynomial &from, uint32_t factor, size_t shift)
{
    to.resize(std::max(to.size(), from.size() + shift));
    for (size_t i = 0; i < from.size(); i++)
        to[i + shift] -= factor * from[i];
    while (!to.empty() && to.back() == 0)
        to.pop_back();
}

static void measure(Pair &pair, const Polynomial &terms, size_t k)
{
    uint32_t sum = 0;
    for (size_t i = 0; i < pair.a.size() && i <= k; i++)
        sum += pair.a[i] * terms[k - i];
    pair.power = sum ? __builtin_ctz(sum) : BITS;
    pair.unit = sum ? sum >> pair.power : 1;
    pair.step = k;
}

static size_t least_degree(const Polynomial &terms)
{
    std::array<Pair, BITS> now, next, old;
    for (int level = 0; level < BITS; level++)
        now[level].a = {uint32_t(1) << level};
    for (size_t k = 0; k < terms.size(); k++) {
        for (int level = 0; level < BITS; level++) {
            measure(now[level], terms, k);
            Pair &pair = next[level] = now[level];
            if (pair.power == BITS)
                continue;
            const int partner = BITS - 1 - pair.power;
            const Pair &last = old[partner];
            if (now[partner].length() == 0) {
                subtract(pair.b, {1}, -(pair.unit << pair.power), k);
                continue;
            }
            const uint32_t factor = pair.unit * inverse(last.unit) << (pair.power - last.power);
            subtract(pair.a, last.a, factor, k - last.step);
            subtract(pair.b, last.b, factor, k - last.step);
        }
        for (int level = 0; level < BITS; level++) {
            if (next[level].length() > now[level].length())
                old[level] = now[BITS - 1 - now[level].power];
        }
        now.swap(next);
    }
    return now[0].length();
}

int main()
{
    Polynomial terms;
    for (uint32_t term; std::cin >> term;)
        terms.push_back(term);
    size_t degree = 0;
    print_time([&] { degree = least_degree(terms); });
    std::cout << degree << '\n';
}
