// Times NTL or FLINT in process, without parsing.
//
// Usage: peers METHOD PARAMETER < TERMS
// PARAMETER is the prime, or for ntl-gf2e the modulus as an integer. Prints the wall and CPU
// seconds of a warm run, and then the coefficients of the minimal polynomial in ascending order.
#include <NTL/GF2EX.h>
#include <NTL/ZZ_pX.h>
#include <NTL/lzz_pX.h>
#include <flint/nmod_poly.h>

#include <chrono>
#include <ctime>
#include <iostream>
#include <string>
#include <vector>

using namespace NTL;
using Terms = std::vector<ZZ>;

// A first run builds the library's tables, unless it is long enough for that not to matter.
template <class Work> static void print_time(Work work)
{
    double wall = 0, cpu = 0;
    for (int run = 0; run < 2 && wall < 5; run++) {
        auto start = std::chrono::steady_clock::now();
        std::clock_t cpu_start = std::clock();
        work();
        wall = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
        cpu = double(std::clock() - cpu_start) / CLOCKS_PER_SEC;
    }
    std::cout << wall << ' ' << cpu << '\n';
}

static GF2X bits_of(const ZZ &n)
{
    GF2X bits;
    for (long i = 0; i < NumBits(n); i++)
        SetCoeff(bits, i, bit(n, i));
    return bits;
}

template <class Element> static Element element_of(const ZZ &n)
{
    return conv<Element>(n);
}

template <> GF2E element_of<GF2E>(const ZZ &n)
{
    return conv<GF2E>(bits_of(n));
}

template <class Element> static void print(const Element &c)
{
    std::cout << c << '\n';
}

static void print(const GF2E &c)
{
    std::cout << (IsZero(c) ? 0 : rep(c).xrep[0]) << '\n';
}

template <class Element, class Polynomial> static void run_ntl(const Terms &terms)
{
    Vec<Element> sequence;
    for (const ZZ &term : terms)
        sequence.append(element_of<Element>(term));
    Polynomial p;
    print_time([&] { MinPolySeq(p, sequence, sequence.length() / 2); });
    for (long i = 0; i <= deg(p); i++)
        print(Element(coeff(p, i)));
}

static void run_flint(const Terms &terms, ulong prime, size_t batch)
{
    std::vector<ulong> words;
    for (const ZZ &term : terms)
        words.push_back(to_ulong(term));
    nmod_berlekamp_massey_t state;
    nmod_berlekamp_massey_init(state, prime);
    print_time([&] {
        nmod_berlekamp_massey_start_over(state);
        for (size_t at = 0; at < words.size(); at += batch) {
            nmod_berlekamp_massey_add_points(state, &words[at], slong(batch));
            nmod_berlekamp_massey_reduce(state);
        }
    });
    nmod_poly_make_monic(state->V1, state->V1);
    for (slong i = 0; i < state->V1->length; i++)
        print(state->V1->coeffs[i]);
    nmod_berlekamp_massey_clear(state);
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    std::string method = argv[1];
    ZZ parameter = conv<ZZ>(argv[2]);
    Terms terms;
    for (std::string term; std::cin >> term;)
        terms.push_back(conv<ZZ>(term.c_str()));

    if (method == "ntl-fft") {
        zz_p::UserFFTInit(to_long(parameter));
        run_ntl<zz_p, zz_pX>(terms);
    } else if (method == "ntl") {
        zz_p::init(to_long(parameter));
        run_ntl<zz_p, zz_pX>(terms);
    } else if (method == "ntl-large") {
        ZZ_p::init(parameter);
        run_ntl<ZZ_p, ZZ_pX>(terms);
    } else if (method == "ntl-gf2") {
        run_ntl<GF2, GF2X>(terms);
    } else if (method == "ntl-gf2e") {
        GF2E::init(bits_of(parameter));
        run_ntl<GF2E, GF2EX>(terms);
    } else if (method == "flint" || method == "flint-stream") {
        run_flint(terms, to_ulong(parameter), method == "flint" ? terms.size() : 100);
    } else {
        return 2;
    }
}
