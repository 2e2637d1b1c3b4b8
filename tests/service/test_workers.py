"""Sessions that wait for any equation, sessions of residues, and the determinant."""

import contextlib
import importlib
import itertools
import math
import os
import random
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy

import massey
from algebra_systems import gp
from harness import BUILD, ROOT, Events
from sequences import fibonacci

pytestmark = pytest.mark.filterwarnings("ignore:each number was read as one term")

P1, P2, P3 = itertools.islice(massey.primes(62), 3)
COUNT = 150
CATALAN = [math.comb(2 * n, n) // (n + 1) for n in range(COUNT)]
APERY = [sum((math.comb(n, k) * math.comb(n + k, k))**2 for k in range(n + 1)) for n in range(COUNT)]
POWERS = [sum(math.comb(n, k)**6 for k in range(n + 1)) for n in range(COUNT)]
MOTZKIN = [sum(math.comb(n, 2 * k) * CATALAN[k] for k in range(n // 2 + 1)) for n in range(COUNT)]
PARTITIONS = [int(sympy.partition(n)) for n in range(COUNT)]


@pytest.fixture
def client(daemon):
    return massey.Client(daemon.url)


def unrolled(polynomial, first, count):
    terms = list(first)
    while len(terms) < count:
        terms.append(-sum(c * a for c, a in zip(polynomial, terms[len(terms) - len(first):])))
    return terms


def modulo(terms, prime):
    return [Fraction(a).numerator * pow(Fraction(a).denominator, -1, prime) % prime for a in terms]


def feed_primes(session, terms_of, primes):
    for prime in primes:
        session.feed(terms_of(prime), prime=prime)
        if (status := session.status()).primes_needed == 0:
            return status
        assert status.terms_needed >= 1 and not status.settled
    pytest.fail("the primes ran out")


@pytest.mark.parametrize("kinds, field, terms", [
    ("holonomic", "Q", CATALAN), ("algebraic", "Q", MOTZKIN), ("differential", "Q", APERY), ("holonomic", "Q", POWERS),
    ("all", "Q", PARTITIONS), ("all", "Q", APERY), ("linear,algebraic", "Q", fibonacci(COUNT)),
    ("holonomic", "GF(2^61-1)", APERY), ("algebraic", "GF(3)", MOTZKIN), ("algebraic", "GF(2)", CATALAN),
    ("differential", "GF(2^127-1)", MOTZKIN), ("holonomic", "Q", [Fraction(1, math.factorial(n)) for n in range(60)]),
    ("corrected", "Q", fibonacci(11) + [0] + fibonacci(COUNT)[12:]), ("holonomic", "Q", list(sympy.primerange(500))),
], ids=lambda value: value if isinstance(value, str) else "")
def test_every_status_says_what_a_fresh_guess_does(client, kinds, field, terms):
    session, first_stable, pace = client.session(field, kinds=kinds), None, random.Random(1)
    for length in range(1, len(terms) + 1):
        session.append([terms[length - 1]])
        guesses = client.guess(terms[:length], field, kinds=kinds)
        stable = any(guess.state == "stable" for guess in guesses)
        first_stable = first_stable or stable and length
        if pace.random() < 0.7:
            status = session.status()
            assert status.state == ("stable" if stable else "candidate" if guesses else "underdetermined")
            assert (status.terms_needed == 0) == stable
            assert not guesses or status.guess[::3] in [(guess.kind, guess.surplus) for guess in guesses]
            assert status.degree == client.solve(terms[:length], field, coefficients=False).degree
        if first_stable and length > first_stable + 3:
            break
    fed = client.session(field, kinds=kinds)
    found = fed.feed(terms)
    assert found.length <= (first_stable + 8 if first_stable else len(terms)) and found.settled == bool(first_stable)
    assert fed.guess() == client.guess(terms[:found.length], field, kinds=kinds)


def late_pattern(p, noise, order, count, wrong=()):
    draw = random.Random(order)
    taps, terms = [draw.randrange(1, p) for _ in range(order)], [draw.randrange(p) for _ in range(noise + order)]
    while len(terms) < count:
        terms.append(sum(c * a for c, a in zip(taps, terms[-order:])) % p)
    return [(a + (n in wrong)) % p for n, a in enumerate(terms)]


@pytest.mark.parametrize("kind, p, is_named, shape", [
    ("segments", 998244353, True, (700, 9, 800)), ("segments", 7, True, (600, 5, 750)),
    ("segments", 2, True, (600, 17, 900)), ("corrected", 998244353, True, (0, 40, 1200, range(0, 700, 60))),
    ("corrected", 5, True, (0, 6, 900, range(0, 400, 7))), ("corrected", 2**61 - 1, True, (90, 2, 420)),
    ("corrected", 2, True, (0, 31, 1200, range(5, 800, 23))),
    ("corrected", 2, True, (0, 101, 1500, range(5, 1100, 97))),
    ("modular", 10**9 + 7, False, (0, 20, 120)), ("modular", 251, False, (0, 6, 90))])
def test_a_pattern_that_comes_late_is_not_passed_over(client, kind, p, is_named, shape):
    field, terms = f"GF({p})" if is_named else "Q", late_pattern(p, *shape)
    session, states, step = client.session(field, kinds=kind), [], len(terms) // 60
    for length in range(step, len(terms) + 1, step):
        session.append(terms[length - step:length])
        fresh, status = client.guess(terms[:length], field, kinds=kind), session.status()
        assert ([status.guess[::3]] if status.guess else []) == [(each.kind, each.surplus) for each in fresh], length
        states.append(status.state)
    assert states[5] != "stable" == states[-1]


def test_kinds_are_kept_and_followed(launch, durable_store):
    daemon = launch("--store", durable_store)
    http = daemon.http()
    path = http.create(kinds=["holonomic", "linear"], terms=CATALAN[:3])
    events = Events(daemon, path)
    assert events.next()[1]["guess"] is None
    http.post(path + "/terms", CATALAN[3:30])
    assert events.next()[1]["guess"] == {"kind": "holonomic", "order": 1, "degree": 1, "surplus": 26}
    daemon.kill()
    http = launch("--store", durable_store).http()
    assert http.get("/v1/sessions")["sessions"][0]["kinds"] == ["linear", "holonomic"]
    assert http.get(path + "?wait=30")["state"] == "stable"
    assert http.get(path + "/polynomial")["state"] == "candidate"
    assert [guess["kind"] for guess in http.get(path + "/guess")["guesses"]] == ["holonomic"]
    assert http.call("PUT", path, {"kinds": "linear"}).problem == (409, "session_conflict")


@pytest.mark.parametrize("settings, words", [
    ({"residues": True, "field": "GF(7)"}, "over Q"), ({"residues": True, "terms": [1]}, "starts empty"),
    ({"residues": True, "kinds": "triangle"}, "kinds are"), ({"kinds": "all", "degree_bound": 3}, "degree_bound"),
    ({"kinds": "holonomic", "field": "GF(4)"}, "prime fields"),
    ({"kinds": "all", "field": "GF(7)", "rows": 2}, "numbers"),
])
def test_settings_that_do_not_go_together(http, settings, words):
    reply = http.post("/v1/sessions", settings)
    assert reply.status == 400 and words in reply["detail"]


def test_bad_primes_and_terms(http):
    path = http.create(residues=True)
    for query, body, words in [("", "1", "say which"), ("?prime=9", "1", "composite"), ("?prime=1", "1", "from 2"),
                               (f"?prime={2**64}", "1", "from 2"), ("?prime=3825123056546413051", "1", "composite"),
                               ("?prime=7", "1 1/14", "denominator"), ("?prime=2", "1 1/14", "denominator")]:
        reply = http.post(f"{path}/terms{query}", body)
        assert reply.status == 400 and words in reply["detail"], reply.json
    assert http.get(path)["images"] == []
    assert http.get(path + "/polynomial").problem == http.get(path + "/guess").problem == (409, "underdetermined")
    assert "residues=true" in http.get(http.create() + "?prime=7")["detail"]
    http.post(path + "/terms?prime=2", "10 11 1101")
    assert http.get(path + "/terms?prime=2")["terms"] == ["0", "1", "1"]


@pytest.mark.parametrize("bits, prime_bits, fractions", itertools.product([1, 70, 500, 5000], [17, 64], [False, True]))
def test_no_more_primes_than_the_coefficients_take(client, bits, prime_bits, fractions):
    pick = random.Random(bits)
    polynomial = [Fraction(pick.randrange(1 - 2**bits, 2**bits) or 1, pick.randrange(1, 2**bits) if fractions else 1)
                  for _ in range(5)] + [1]
    usable = (p for p in massey.primes(prime_bits) if all(c.denominator % p for c in polynomial))
    session = client.session(residues=True)
    status = feed_primes(session, lambda p: unrolled(modulo(polynomial, p), [0, 0, 0, 0, 1], 30), usable)
    assert session.polynomial().coefficients == polynomial and status.discarded == []
    primes = sorted(image.prime for image in status.images)
    assert math.prod(primes[2:]) < 2**(bits * (1 + fractions) + 60)
    assert sorted(image.length for image in status.images)[-2] <= 14


@pytest.mark.parametrize("seed", range(25))
def test_bad_luck_and_wrong_workers_against_the_exact_solver(client, seed):
    pick = random.Random(seed)
    primes = list(sympy.primerange(3000))
    head = primes[:25]
    pick.shuffle(head)
    primes[:25] = head
    parts = [(pick.randint(-30, 30), math.prod(pick.sample(head[:8], 2))) for _ in range(pick.randint(2, 6))]
    terms = [sum(weight * root**n for root, weight in parts) for n in range(140)]
    wrong = set(pick.sample(primes[:25], seed % 4))
    others = [[a * 2**n for n, a in enumerate(terms)], [a + (n == 3) for n, a in enumerate(terms)],
              [pick.randrange(10**9) for _ in terms]]
    given = {p: others[p % 3] if p in wrong else terms for p in primes}
    session = client.session(residues=True)
    status = feed_primes(session, given.get, primes)
    exact = client.solve(terms).coefficients
    assert session.polynomial().coefficients == exact
    assert set(status.discarded) == {p for p, *_ in status.images
                                     if client.solve(given[p], f"GF({p})").coefficients != modulo(exact, p)}


@pytest.mark.parametrize("bits", [20, 3000])
def test_a_wrong_worker_with_the_right_degree_costs_two_primes(client, bits):
    right, other = [2**bits - 3, -7, 1], [12345678901234567, 5, 1]
    session = client.session(residues=True)
    status = feed_primes(session, lambda p: unrolled(modulo(other if p == P1 else right, p), [0, 1], 30),
                         massey.primes(62))
    assert (session.polynomial().coefficients, status.discarded) == (right, [P1])
    assert len(status.images) <= math.ceil((bits + 61) / 62) + 2


def test_a_worker_with_no_recurrence_is_stopped(client):
    session = client.session(residues=True)
    feed_primes(session, lambda p: fibonacci(40), [P1, P2])
    noise = random.Random(0)
    assert session.feed(iter(lambda: noise.randrange(P3), None), prime=P3).length == 6
    assert (session.status().state, session.status().discarded) == ("stable", [P3])


def test_what_follows_from_a_lift(client):
    session = client.session(residues=True)
    feed_primes(session, lambda p: fibonacci(40), [P1, P2])
    wanted = {"include": "generating_function,closed_form,factors,profile", "next": 3}
    assert session.polynomial(**wanted).extras == client.solve(fibonacci(20), **wanted).extras
    assert session.predict(100) == [fibonacci(101)[100]] and session.guess(next=1)[0].next == [6765]
    image = session.polynomial(prime=P2)
    assert (image.field, image.length, image.state, image.coefficients) == (f"GF({P2})", 6, "stable",
                                                                            [P2 - 1] * 2 + [1])
    assert session.status(prime=P3).terms_needed == 6 and session.terms(prime=P3) == []
    large = client.session(residues=True)
    feed_primes(large, lambda p: [3**200 * 2**n for n in range(30)], [P1, P2])
    with pytest.raises(massey.MasseyError, match="more primes"):
        large.predict(5)


@pytest.mark.parametrize("kinds, terms", [("holonomic", APERY), ("holonomic", POWERS), ("algebraic", MOTZKIN),
                                          ("differential", CATALAN), ("all", APERY), ("all", fibonacci(50))],
                         ids=lambda value: value if isinstance(value, str) else "")
@pytest.mark.parametrize("first", [[], [2, 3, 5, 101]])
def test_equations_over_q_from_residues(client, kinds, terms, first):
    session = client.session(residues=True, kinds=kinds)
    status = feed_primes(session, lambda p: terms, itertools.chain(first, massey.primes(31)))
    guess, = session.guess(first_index=2)
    exact = client.guess(terms, kinds=guess.kind, first_index=2)[0]
    assert (guess.coefficients, guess.text, guess.state) == (exact.coefficients, exact.text, "stable")
    assert status.guess.kind == guess.kind and set(status.discarded) <= set(first)
    short = min((image for image in status.images if image.prime > 101), key=lambda image: image.length)
    assert session.guess(prime=short.prime)[0].state == "stable"
    assert first or short.length == status.length - status.guess.surplus + 3


def test_residues_have_offsets_and_outlive_their_node(launch, store):
    daemon = launch("--store", store)
    http, top = daemon.http(), 2**64 - 59
    path = http.create(residues=True)
    events = Events(daemon, path)
    assert events.next()[1]["primes_needed"] == 1
    assert http.post(path + "/terms", {"prime": top, "offset": 4, "terms": fibonacci(20)[4:]})["missing"] == [[0, 4]]
    assert http.post(f"{path}/terms?prime={top}", [1]).problem == (409, "offset_required")
    assert http.post(f"{path}/terms?prime={top}&offset=4", [1]).problem == (409, "term_conflict")
    assert http.post(f"{path}/terms?prime={P1}", fibonacci(6))["length"] == 6
    listed, = http.get("/v1/sessions")["sessions"]
    assert (listed["length"], listed["pending"], listed["missing"], listed["residues"]) == (6, 16, [[0, 4]], True)
    assert http.post(f"{path}/terms?prime={top}&offset=0&evaluate=1", fibonacci(5))["state"] == "stable"
    while events.next()[1]["state"] != "stable":
        continue
    before = http.get(path + "?wait=30").json
    if store != "memory":
        if store.startswith("sqlite"):
            daemon.kill()
        http = launch("--store", store).http()
    assert http.get(path).json == before and [image["prime"] for image in before["images"]] == [str(top), str(P1)]
    assert http.get(path + "/polynomial")["text"] == "x^2 - x - 1"
    assert http.get(f"{path}/terms?prime={top}&from=19")["terms"] == ["4181"]


def test_a_settled_image_keeps_little_but_its_terms(launch):
    http = launch().http()
    path, pick = http.create(residues=True, kinds="holonomic,algebraic"), random.Random(0)
    http.post(f"{path}/terms?prime={P1}&evaluate=1", [pick.randrange(P1) for _ in range(150)])
    searching = http.metric("memory_sessions_bytes")
    http.call("DELETE", path)
    path = http.create(residues=True, kinds="holonomic,algebraic")
    assert http.post(f"{path}/terms?prime={P1}&evaluate=1", [str(a) for a in APERY])["state"] == "stable"
    assert http.metric("memory_sessions_bytes") < 8000 < 100_000 < searching


def test_stream_takes_kinds_and_primes(daemon):
    def stream(terms, *flags):
        done = subprocess.run([BUILD / "massey", "stream", "--url", daemon.url, *flags], text=True, capture_output=True,
                              input="\n".join(map(str, terms)))
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()[0], done.stderr
    catalan = "(n + 2)*a(n + 1) = 2*(2*n + 1)*a(n)"
    assert stream(CATALAN, "--kinds=holonomic")[0] == catalan
    for flags, terms, answer in [(["--kinds=all"], CATALAN, catalan), ([], fibonacci(50), "x^2 - x - 1")]:
        flags.append(f"--session={os.urandom(8).hex()}")
        assert "1 more prime" in stream(modulo(terms, P1), f"--prime={P1}", *flags)[1]
        assert stream(modulo(terms, P2), f"--prime={P2}", *flags)[0] == answer


def test_primes():
    assert list(massey.primes(12)) == list(sympy.primerange(4096))[::-1]
    assert list(itertools.islice(massey.primes(64), 2)) == [2**64 - 59, 2**64 - 83]


def dies_once(flag, count, prime):
    for n, term in enumerate(count(prime)):
        if n == 10:
            with contextlib.suppress(FileNotFoundError):
                flag.unlink()
                os._exit(1)
        yield term


def test_examples_count_walks_through_a_killed_worker(client, tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.syspath_prepend(ROOT / "docs" / "examples")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    monkeypatch.chdir(tmp_path)
    walks, flag = importlib.import_module("walks"), tmp_path / "alive"
    flag.touch()
    with distributed.Client(n_workers=2, threads_per_worker=1, dashboard_address=None) as dask:
        found = walks.find_recurrence(client, dask, lambda prime: dies_once(flag, walks.closed_walks, prime))
    exact = [math.comb(2 * n, n) * sum(math.comb(n, k)**2 * math.comb(2 * k, k) for k in range(n + 1))
             for n in range(40)]
    assert not flag.exists() and found.equation == client.guess(exact, kinds="holonomic")[0].equation


@pytest.mark.parametrize("p, degree", [(2, 1), (3, 1), (2, 8), (5, 3), (2**61 - 1, 1), (2**127 - 1, 1), (2, 70)])
def test_the_determinant_is_the_characteristic_polynomial(client, p, degree):
    """The matrices have repeated blocks and zero rows. With enough columns, nothing of them is hidden."""
    modulus = client.solve([], f"GF({p}^{degree})").modulus if degree > 1 else None
    script = f"""g = {f'ffgen(Mod(1, {p}) * ({modulus}))' if modulus else f'Mod(1, {p})'}; setrand(1);
        num(e) = {f'subst(lift((e + 0*g).pol), x, {p})' if modulus else 'lift(e)'};
        R(a, b) = matrix(a, b, i, j, random(g));
        show(A, n) = my(U = R(n + 2, #A), V = R(#A, n), T = []); \\
            for(i = 0, 2 * #A + 2, T = concat(T, concat(vector(n + 2, r, apply(num, (U*V)[r,])))); V = A*V); \\
            print(T); print(apply(num, Vecrev(charpoly(A))));
        """
    widths = [1, 2, 3, 5, 9, 13, 16]
    for n in widths:
        script += f"B = R(6, 6); show(matconcat(matdiagonal([B, {'B, 0*R(2, 2), ' * (n > 2)}R(17, 17)])) + 0*g, {n});\n"
    lines, whole = gp(script), 0
    for n, terms, characteristic in zip(widths, lines[::2], lines[1::2]):
        entries = iter(eval(terms))
        matrices = list(zip(*[zip(*[entries] * n)] * (n + 2)))
        found = client.solve(matrices, f"GF({p}^{degree})", rows=n + 2, columns=n, include="determinant")
        assert len(found.extras["determinant"]) == found.degree + 1
        if found.degree == len(eval(characteristic)) - 1:
            assert found.extras["determinant"] == eval(characteristic)
            whole += 1
    assert whole >= 3


@pytest.mark.parametrize("p", [2, 3, 65537])
def test_the_determinant_of_generators_of_any_shape(client, p):
    pick, script, found = random.Random(p), "", []
    for _ in range(25):
        m, n, length = pick.randint(1, 9), pick.randint(2, 12), pick.randint(0, 70)
        density = [pick.choice([0, 0.02, 0.1, 1]) for _ in range(n)]
        terms = [[[pick.randrange(p) * (pick.random() < d) for d in density] for _ in range(m)] for _ in range(length)]
        result = client.solve(terms, f"GF({p})", rows=m, columns=n, include="determinant")
        found.append(result.extras["determinant"])
        script += f"F = {result.coefficients}; " \
                  f"print(Vecrev(lift(matdet(Mod(1, {p}) * matrix({n}, {n}, i, j, Polrev([f[i][j] | f <- F]))))))\n"
    assert [eval(line) for line in gp(script)] == found
