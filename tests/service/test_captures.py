"""From a capture to the register, and from syndromes to the errors."""

import hashlib
import json
import random

import pytest
import scipy.signal

import massey
from algebra_systems import gp
from sequences import FIELD, P, extend, fibonacci, strings
from streams import coefficients_of, packed, primitive_taps, register, twister, with_errors, xorshift32
from test_meaning import run


def text_of(bits):
    return "".join(map(str, bits))


def guesses(http, body, query="field=GF(2)"):
    return http.post(f"/v1/guess?kinds=all&next=16&{query}", body)["guesses"]


@pytest.mark.parametrize("degree", [0, 1, 2, 7, 31, 63, 64, 65, 200])
def test_each_form_of_a_register_gives_the_terms(http, degree):
    draw = random.Random(degree)
    for preperiod in (0, 3):
        taps = sorted({degree, *draw.sample(range(1, degree + 1), degree // 2)}, reverse=True)
        bits = [1] * preperiod + (register(taps, 3 * degree + 80, draw) if degree else [0] * 80)
        reply = http.solve(bits, field="GF(2)", include="register")
        found, length = reply["register"], reply["degree"]
        made = [int(found["seed"], 16) >> i & 1 for i in range(length)]
        while len(made) < len(bits):
            made.append(sum(made[-t] for t in found["taps"]) % 2)
        assert made == bits and found["taps"] == sorted(found["taps"], reverse=True)
        state, mask = (int(found["galois"][key], 16) for key in ("state", "mask"))
        shifted, feedback = (int(found["gnuradio"][key], 16) for key in ("seed", "mask"))
        for bit in bits:
            assert state & 1 == shifted & 1 == bit
            state = state >> 1 ^ mask * bit
            shifted = shifted >> 1 | ((shifted & feedback).bit_count() & 1) << max(found["gnuradio"]["reg_len"], 0)


@pytest.mark.parametrize("length", [3, 8, 16, 23, 32])
def test_taps_and_seed_against_scipy(http, length):
    state = [1] + [random.Random(length + i).randrange(2) for i in range(length - 1)]
    bits = scipy.signal.max_len_seq(length, state, 200)[0].tolist()
    found = http.solve(bits, field="GF(2)", include="register")["register"]
    again = scipy.signal.max_len_seq(length, [int(found["seed"], 16) >> i & 1 for i in range(length)], 200,
                                     [length - t for t in found["taps"][1:]])
    assert again[0].tolist() == bits


@pytest.mark.parametrize("start, layout, name", [
    ("FF480EC09A", "hex", "CCSDS randomizer"), ("1C71B91BA9", "hex", "CCSDS long randomizer"),
    ("0EF2C902", "hex", "802.11 scrambler"), ("FFE11D9AED85", "hex-lsb", "PN9 (PRBS9 reversed)"),
    ("03F6083430B8", "hex", "PRBS15 (DVB scrambler)"), ("8DD257A1", "hex-lsb", "Bluetooth whitening (802.11 reversed)"),
    ("FC09F7CBCF47", "hex", "PRBS15 (DVB scrambler), inverted")])
def test_the_scramblers_of_the_standards(http, start, layout, name):
    assert http.post(f"/v1/solve?field=GF(2)&format={layout}&include=register", start)["register"]["name"] == name


@pytest.mark.parametrize("taps", [[7, 6], [11, 9], [13, 12, 2, 1], [15, 14], [20, 3], [23, 18], [31, 28]], ids=str)
def test_the_names_of_test_patterns(http, taps):
    bits = register(taps, 200, random.Random(1))
    for given, how in [(bits, ""), ([1 - b for b in bits], ", inverted"), (bits[::-1], ", reversed"),
                       ([1 - b for b in bits[::-1]], ", inverted, reversed")]:
        assert http.solve(given, field="GF(2)", include="register")["register"]["name"] == f"PRBS{taps[0]}{how}"
    assert http.solve([1 - bits[taps[0] - 1] ^ sum(bits[taps[0] - 1 - t] for t in taps[1:]) % 2] + bits,
                      field="GF(2)", include="register")["register"]["name"] is None
    assert http.solve([1, 2], include="register").problem == (400, "invalid_request")


@pytest.mark.parametrize("field, modulus", [("Q", 0), ("GF(2)", 2), (FIELD, P), ("Z/1000", 1000)])
def test_jumps_and_terms_before_the_first(http, field, modulus):
    terms = extend([1, 0, 1], [1, 0, 1], 400, modulus)
    for distance in (0, 2, 3, 300, "2^8"):
        jump = [int(c) for c in http.solve(terms[:40], field=field, jump=distance)["jump"]]
        total = sum(c * term for c, term in zip(jump, terms[7:10], strict=True))
        assert (total % modulus if modulus else total) == terms[7 + (256 if distance == "2^8" else distance)]
    known = {"field": field, "recurrence": [1, 0, 1], "terms": terms[90:93]}
    assert http.post("/v1/predict", known | {"from": -90, "count": 4})["terms"] == strings(terms[:4])
    far = http.post("/v1/predict", known | {"jump": 10**999})
    assert far.status == (200 if modulus else 422)
    for bad, status in (("-1", 400), ("x", 400), ("10^1000", 422), ("1" * 1001, 422)):
        assert http.solve(terms[:40], field=field, jump=bad).status == status


@pytest.mark.parametrize("p, degree, base, bound", [
    (2, 4, None, None), (2, 8, None, None), (2, 8, 8, None), (2, 64, None, None), (3, 5, None, 200), (929, 1, 3, None),
    (P, 1, 9, None), (2**61 - 1, 1, 37, None), (2**127 - 1, 1, 43, 2**70), (2**255 - 19, 1, 2, 10**7)])
def test_places_and_values(http, p, degree, base, bound):
    draw, field = random.Random(p + degree), f"GF({p}^{degree})"
    modulus = http.solve([], field=field)["modulus"]
    setup = f"z = ffgen(Mod(1, {p}) * ({modulus or 'x'}));\n" \
            f"e(v) = subst(Pol(digits(v, {p})), x, z) * z^0;\nw(t) = subst(t.pol, x, {p});\ng = e({base or p});\n"
    order = bound or int(gp(setup + "print(fforder(g))")[0])
    for count, first in ((1, 0), (3, 1), (5, -2), (0, 0)):
        places = sorted({draw.randrange(order): draw.randrange(1, p**degree) for _ in range(count)}.items())
        total = "+".join(["0*z"] + [f"e({weight}) * g^({place} * n)" for place, weight in places])
        terms = gp(setup + f"for(n = {first}, {first + 2 * count - 1}, print(w({total})))")
        found = http.solve(terms, field=field, include="sparse", first_index=first, base=base,
                           exponent_bound=bound and str(bound))["sparse"]
        assert [(int(each["exponent"]), int(each["weight"])) for each in found] == places


def test_terms_that_are_not_sparse(http):
    def sparse(terms, field="GF(101)", **settings):
        return http.solve(terms, field=field, include="sparse", **settings)

    powers = [pow(2, 50 * n, 101) + pow(2, 7 * n, 101) for n in range(6)]
    assert [each["exponent"] for each in sparse(powers, base=2, exponent_bound=50)["sparse"]] == [7, 50]
    assert sparse(powers, base=2, exponent_bound=49)["sparse"] is sparse(powers, base=4)["sparse"] is None
    for terms in (range(9), [5, 1, 2, 4, 8, 16], fibonacci(9)):  # a repeated root, the root 0, and no roots
        assert sparse(terms, "GF(103)", base=5)["sparse"] is None
    assert sparse(powers).status == sparse(powers, base=0).status == sparse(powers, "Q", base=2).status == 400
    refusal = sparse([1, 3, 9], "GF(2^255-19)", base=2)
    assert refusal.problem == (422, "limit_exceeded") and "exponent_bound" in refusal["detail"]


def mends(http, bits, rate, draw, taps=None):
    given = with_errors(bits[:-16], rate, draw)
    best, = guesses(http, text_of(given))[:1] or [{}]
    wrong = [i for i, bit in enumerate(given) if bit != bits[i]]
    return (best.get("next") == strings(bits[-16:]) and best["state"] != "tentative" and
            [each["index"] for each in best.get("corrections", [])] == wrong and
            (taps is None or best["coefficients"] == coefficients_of(taps)))


@pytest.mark.parametrize("length, degrees, rate", [(100_000, [32] * 4 + [5, 17, 24], 0.08), (300, [17] * 40, 0.04)])
def test_any_primitive_polynomial_behind_noise(http, length, degrees, rate):
    draw = random.Random(length)
    trials = [mends(http, register(taps, length + 16, draw), rate, draw, taps)
              for taps in (primitive_taps(degree, draw) for degree in degrees)]
    assert trials.count(False) <= len(trials) // 20


@pytest.mark.parametrize("taps", [[64, 1], [63, 32], [31, 28], [40, 20], [3, 1], [2, 1]], ids=str)
def test_any_trinomial_behind_heavy_noise(http, taps):
    draw = random.Random(taps[0])
    bits = register(taps, 100_016, draw)
    assert mends(http, bits, 0.2, draw) and mends(http, [1 - bit for bit in bits[:30_000]], 0.2, draw)


def test_errors_in_bursts_and_other_fields(http):
    draw = random.Random(1)
    bits = register(primitive_taps(24, draw), 20_016, draw)
    given = [draw.randrange(2) if i % 500 < 120 else bit for i, bit in enumerate(bits[:-16])]
    assert guesses(http, text_of(given))[0]["next"] == strings(bits[-16:])
    for p, order, rate in ((3, 8, 0.06), (257, 6, 0.15), (P, 12, 0.1)):
        terms = extend([1] * (order - 1) + [2], [draw.randrange(1, p) for _ in range(order)], 3016, p)
        given = [draw.randrange(p) if draw.random() < rate else term for term in terms[:-16]]
        assert guesses(http, given, f"field=GF({p})")[0]["next"] == strings(terms[-16:])


@pytest.mark.parametrize("idle", [0, 1])
def test_a_burst_with_idle_bits_and_a_slip(http, idle):
    for seed in range(10):
        draw = random.Random(seed)
        taps = primitive_taps(draw.choice([7, 15, 23, 31]), draw)
        bits, slip, before = register(taps, 1200, draw), draw.randrange(200, 1000), draw.choice([0, 40, 3000])
        burst = bits[:slip] + bits[slip + draw.choice([1, -1]):]
        best = guesses(http, text_of([idle] * before + burst + [idle] * draw.choice([60, 5000])))[0]
        assert (best["kind"], best["coefficients"]) == ("segments", coefficients_of(taps)) and "next" not in best
        ends = [end - before for segment in best["segments"] for end in segment]
        assert all(abs(end - near) < 20 for end, near in zip(ends, [0, slip, slip, 1200], strict=True))
        assert guesses(http, text_of(burst[:-16]))[0]["next"] == strings(bits[-16:])


@pytest.mark.parametrize("body, query, filled", [
    ("1 1 2 ? 5 8 13 21 34 55 ? 144", "", {3: "3", 10: "89"}), ("?, 2, 4, 8, 16, 32, ?", "", {0: "1", 6: "64"}),
    ([1, 3, None, 6, 4, 5, 1, 3, 2, "?", 4, 5, 1, 3], "field=GF(7)", {2: "2", 9: "6"}),
    ("1110100" * 4 + "1?10?00" + "1110100" * 3, "field=GF(2)", {29: "1", 32: "1"}),
    ("5 1\n6 2\n7 ?\n8 8\n9 16\n10 32\n11 64\n", "", {7: "4"})])
def test_unknown_terms_are_filled_in(http, body, query, filled):
    for kinds in ("", "all"):
        guess, = http.post(f"/v1/guess?kinds={kinds}&{query}", body)["guesses"]
        assert guess["corrections"] == [{"index": at, "given": None, "implied": filled[at]} for at in filled]
    assert http.post(f"/v1/solve?{query}", body).status == http.post(f"/v1/guess?kinds=linear&{query}",
                                                                     body).status == 400


def test_one_clean_window_is_enough(daemon):
    draw, client = random.Random(1), massey.Client(daemon.url)
    terms = extend([draw.randrange(P) for _ in range(30)], [draw.randrange(P) for _ in range(30)], 300, P)
    given = [None if i % 3 == 0 and not 120 < i <= 180 else term for i, term in enumerate(terms)]
    assert client.guess(given, FIELD)[0].corrections == [(i, None, terms[i]) for i in range(300) if given[i] is None]
    assert client.guess([None if i % 9 == 0 else draw.randrange(P) for i in range(300)], FIELD, kinds="all") == []


@pytest.mark.parametrize("order", ["high-first", "low-first"])
def test_bytes_of_a_register(http, order):
    draw = random.Random(order)
    for degree, count in ((9, 8), (23, 40), (31, 3000)):
        taps = primitive_taps(degree, draw)
        data = packed(register(taps, 8 * (count + 16), draw), order == "low-first")
        for body, query in ((data[:count], ""), (bytes(data[:count]).hex(" "), "format=hex")):
            best = guesses(http, body, query)[0]
            assert (best["kind"], best["bit_order"], best["next"]) == ("packed", order, strings(data[count:]))
            assert best["coefficients"] == coefficients_of(taps)
    wrong, right = ("hex-lsb", "hex") if order == "high-first" else ("hex", "hex-lsb")
    for count in (20, 3000):
        assert http.post(f"/v1/solve?field=GF(2)&format={wrong}", bytes(data[:count]).hex())["warnings"][0].endswith(
            f"the degree is only 31; say format={right}")
        assert http.post(f"/v1/solve?field=GF(2)&format={right}", bytes(data[:count]).hex())["warnings"] == []


@pytest.mark.parametrize("words, degree", [(xorshift32(1, 116), 32), (twister(1, 21_016), 19937)],
                         ids=["xorshift", "mt"])
def test_generators_that_are_linear_in_their_bits(http, words, degree):
    best = guesses(http, words[:-16], "")[0]
    assert (best["kind"], len(best["coefficients"]) - 1, best["next"]) == ("xor", degree, strings(words[-16:]))


def test_random_streams_get_nothing_but_tentative_guesses(http):
    draw = random.Random(1)
    for trial in range(800):
        size, length = draw.choice([2, 2, 2, 3, 256, 0]), int(2**draw.uniform(3, 9))
        terms = [byte % (size or 256) for byte in hashlib.shake_128(b"%d" % trial).digest(length)]
        http.connection.request("POST", f"/v1/guess?kinds=all&field={f'GF({size})' if size else 'Q'}", str(terms))
        assert {each["state"] for each in json.load(http.connection.getresponse())["guesses"]} <= {"tentative"}, terms


def test_the_command_and_python(daemon):
    draw = random.Random(1)
    bits = register([15, 14], 5000, draw)
    assert "an error rate of 5" in run("guess", "--field=GF(2)",
                                       given=text_of(with_errors(bits, 0.055, draw)).encode())[0]
    for command in ("solve", "stream"):
        printed = run(command, "--field=GF(2)", "--include=register", "--jump=2^15-1", url=daemon.url,
                      given=text_of(bits).encode())[0]
        assert "register: PRBS15: a(n) = a(n - 15) ^ a(n - 14)\n" in printed and "jump: 1" + ", 0" * 14 in printed
    printed = run("solve", "--field=GF(101)", "--include=sparse", "--base=2", given=b"5 35 67 3")
    assert "no recurrence" not in printed[1] and "sparse: " in printed[0]
    client = massey.Client(daemon.url)
    found = client.solve(bits, "GF(2)", include="register", jump=2**15 - 1).extras
    assert (found["register"]["galois"]["mask"], found["jump"]) == (0x6000, [1] + [0] * 14)
    assert client.solve([5 * 8**n for n in range(2)], "GF(101)", include=["sparse"],
                        base=2).extras["sparse"] == [(3, 5)]
