// Times NTL or FLINT in process, without parsing.
//
// Usage: peers METHOD PARAMETER [NUMBER] < TERMS
// PARAMETER is the prime, or for ntl-gf2e the modulus as an integer. NUMBER is a block length or an
// index. Prints the wall and CPU seconds of a warm run, and then the answer: by default the
// coefficients of the minimal polynomial in ascending order.
#include <NTL/GF2EX.h>
#include <NTL/ZZ_pX.h>
#include <NTL/lzz_pXFactoring.h>
#include <flint/nmod_poly.h>

#include <string>
#include <vector>

#include "timed.h"

using namespace NTL;
using Terms = std::vector<ZZ>;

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

// Prints the degrees.
template <class Element, class Polynomial> static void run_blocks(const Terms &terms, long length)
{
    std::vector<Vec<Element>> blocks(terms.size() / length);
    for (size_t i = 0; i < terms.size(); i++)
        blocks[i / length].append(element_of<Element>(terms[i]));
    std::vector<Polynomial> found(blocks.size());
    print_time([&] {
        for (size_t i = 0; i < blocks.size(); i++)
            MinPolySeq(found[i], blocks[i], length / 2);
    });
    for (const Polynomial &p : found)
        print(deg(p));
}

static zz_pX polynomial_of(const Terms &terms, size_t count)
{
    zz_pX p;
    for (size_t i = count; i-- > 0;)
        SetCoeff(p, long(i), conv<zz_p>(terms[i]));
    return p;
}

// Takes a polynomial, and prints its roots.
static void run_roots(const Terms &terms)
{
    const zz_pX p = polynomial_of(terms, terms.size());
    vec_zz_p roots;
    print_time([&] { FindRoots(roots, p); });
    for (const zz_p &root : roots)
        print(root);
}

// Takes a polynomial and then its first terms, and prints a far one.
static void run_power(const Terms &terms, const ZZ &index)
{
    const size_t order = terms.size() / 2;
    const zz_pX p = polynomial_of(terms, order + 1);
    zz_pX power;
    print_time([&] { PowerXMod(power, index, zz_pXModulus(p)); });
    zz_p term;
    for (size_t i = 0; i < order; i++)
        term += coeff(power, long(i)) * conv<zz_p>(terms[order + 1 + i]);
    print(term);
}

static bool run_in_fft_prime(const std::string &method, const Terms &terms, const ZZ &number)
{
    if (method == "ntl-fft")
        run_ntl<zz_p, zz_pX>(terms);
    else if (method == "ntl-fft-blocks")
        run_blocks<zz_p, zz_pX>(terms, to_long(number));
    else if (method == "ntl-fft-roots")
        run_roots(terms);
    else if (method == "ntl-fft-power")
        run_power(terms, number);
    else
        return false;
    return true;
}

int main(int argc, char **argv)
{
    if (argc < 3)
        return 2;
    std::string method = argv[1];
    ZZ parameter = conv<ZZ>(argv[2]);
    ZZ number = conv<ZZ>(argc > 3 ? argv[3] : "0");
    Terms terms;
    for (std::string term; std::cin >> term;)
        terms.push_back(conv<ZZ>(term.c_str()));

    if (method.find("ntl-fft") == 0) {
        zz_p::UserFFTInit(to_long(parameter));
        return run_in_fft_prime(method, terms, number) ? 0 : 2;
    }
    if (method == "ntl-gf2-blocks") {
        run_blocks<GF2, GF2X>(terms, to_long(number));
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
