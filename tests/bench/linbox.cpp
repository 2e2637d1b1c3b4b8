// Times LinBox's matrix Berlekamp-Massey in process, without parsing.
//
// Usage: linbox PRIME SIZE < ENTRIES
// The terms are square. Prints the wall and CPU seconds, and the degrees of the right generator.
#include <givaro/modular.h>
#include <linbox/algorithms/block-massey-domain.h>
#include <linbox/matrix/dense-matrix.h>

#include <string>
#include <vector>

#include "timed.h"

using Field = Givaro::Modular<double>;
using Matrix = LinBox::BlasMatrix<Field>;

// What LinBox asks of a sequence.
struct Sequence {
    using const_iterator = std::vector<Matrix>::const_iterator;
    const Field &numbers;
    std::vector<Matrix> terms;

    const Field &field() const
    {
        return numbers;
    }
    const_iterator begin() const
    {
        return terms.begin();
    }
    size_t size() const
    {
        return terms.size();
    }
    size_t rowdim() const
    {
        return terms[0].rowdim();
    }
    size_t coldim() const
    {
        return terms[0].coldim();
    }
};

static Sequence read_sequence(const Field &field, size_t n)
{
    Sequence sequence{field, {}};
    size_t at = 0;
    for (double entry; std::cin >> entry; at++) {
        if (at % (n * n) == 0)
            sequence.terms.emplace_back(field, n, n);
        // Transposed, since LinBox's generator is a left one.
        sequence.terms.back().setEntry(at % n, at / n % n, entry);
    }
    return sequence;
}

int main(int argc, char **argv)
try {
    if (argc != 3)
        return 2;
    const Field field(std::stod(argv[1]));
    Sequence sequence = read_sequence(field, std::stoul(argv[2]));
    std::vector<size_t> degrees;
    print_time([&] {
        std::vector<Matrix> generator;
        LinBox::BlockMasseyDomain<Field, Sequence>(&sequence).left_minpoly_rec(generator, degrees);
    });
    for (size_t degree : degrees)
        std::cout << degree << '\n';
} catch (...) { // LinBox's errors are no std::exception
    std::cerr << "LinBox failed\n";
    return 1;
}
