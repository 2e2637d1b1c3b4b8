"""Damaged and disguised streams, with nothing told; and how often a random stream gets a guess."""

import json
import random

from streams import packed, primitive_taps, register, twister, with_errors, xorshift32
from timing import Wire, heading, random_terms, request, row, start, text_of

TRIALS = 20


def noisy(length, taps_of, rate):
    def make(draw):
        bits = register(taps_of(draw), length + 16, draw)
        given = with_errors(bits[:-16], rate, draw)
        return "GF(2)", text_of(given, 2), "linear" if given == bits[:-16] else "corrected", bits[-16:]
    return make


def primitive(degree):
    return lambda draw: primitive_taps(degree, draw)


def trinomial(draw):
    return [64, draw.randrange(1, 64)]


def slipped(draw):
    bits = register(primitive_taps(23, draw), 2016, draw)
    del bits[draw.randrange(200, 1800)]
    return "GF(2)", "0" * 1000 + text_of(bits[:-16], 2), "segments", bits[-16:]


def with_unknown(draw):
    bits = register(primitive_taps(31, draw), 10_016, draw)
    given = ["?" if draw.random() < 0.2 and not 5000 <= i < 5062 else bit for i, bit in enumerate(bits[:-16])]
    return "GF(2)", text_of(given, 2), "corrected", bits[-16:]


def words(kind, generate):
    def make(draw):
        terms = generate(draw)
        return "Q", text_of(terms[:-16]), kind, terms[-16:]
    return make


def trials(wire, make, count=TRIALS):
    """How many give the right next terms, and the longest time."""
    right, longest = 0, 0
    for seed in range(count):
        field, body, kind, following = make(random.Random(seed))
        time, reply = wire.timed([request("POST", f"/v1/guess?kinds=all&next=16&field={field}", body)])
        best, = json.loads(reply)["guesses"][:1] or [{}]
        right += (best.get("next"), best.get("kind")) == (list(map(str, following)), kind) and \
            best["state"] != "tentative"
        longest = max(longest, time.wall)
    return right, longest


def case_rows(wire):
    unit = wire.best([request("POST", "/v1/solve?field=GF(2)", text_of(random_terms(10**6, 2), 2))])[0].wall
    heading("Stream", "Right, of 20", "Longest, in plain solves of a million bits")
    for name, make in [
            ("100,000 bits, degree 32, 8% wrong", noisy(100_000, primitive(32), 0.08)),
            ("100,000 bits, a trinomial of degree 64, 20% wrong", noisy(100_000, trinomial, 0.2)),
            ("300 bits, degree 17, 4% wrong", noisy(300, primitive(17), 0.04)),
            ("Idle bits, then 2,000 with one dropped", slipped), ("10,000 bits, a fifth unknown", with_unknown),
            ("1,000 bytes of a register", words("packed", lambda draw: packed(
                register(primitive_taps(31, draw), 8128, draw), draw.random() < 0.5))),
            ("100 outputs of xorshift32", words("xor", lambda draw: xorshift32(draw.getrandbits(32) | 1, 116))),
            ("21,000 of the Mersenne Twister", words("xor", lambda draw: twister(draw.random(), 21_016)))]:
        right, longest = trials(wire, make)
        row(name, right, f"{longest / unit:.0f}")


def reach_rows(wire):
    lengths = (300, 3000, 100_000)
    heading("Greatest share of wrong bits, in 19 trials of 20", *(f"{length:,} bits" for length in lengths))
    for name, taps_of in [("Degree 17", primitive(17)), ("Degree 32", primitive(32)),
                          ("A trinomial of degree 64", trinomial)]:
        cells = []
        for length in lengths:
            reached = 0
            for percent in (0.5, 1, 2, 4, 6, 8, 10, 15, 20, 25, 30):
                if trials(wire, noisy(length, taps_of, percent / 100))[0] < TRIALS - 1:
                    break
                reached = percent
            cells.append(f"{reached}%")
        row(name, *cells)


def noise_row(wire, count=10_000):
    draw, believed = random.Random(1), 0
    for seed in range(count):
        size = draw.choice([2, 2, 3, 256])
        body = ",".join(map(str, random_terms(int(2**draw.uniform(3, 11 if size == 2 else 8)), size, seed)))
        reply = wire.json("POST", f"/v1/guess?kinds=all&field={'Q' if size == 256 else f'GF({size})'}", body)
        believed += any(each["state"] != "tentative" for each in reply["guesses"])
    heading("Random streams of 8 to 2,048 bits, or to 256 trits or bytes", "With a guess that is not tentative")
    row(f"{count:,}", believed)


def captures():
    with start() as daemon:
        for rows in (case_rows, reach_rows, noise_row):
            rows(Wire(daemon))
