"""Matrix sequences, with binary bodies both ways, beside LinBox and at scale."""

import numpy

from timing import Wire, compare, heading, in_turns, peer_table, random_terms, request, row, run_peer, start

SESSION = "/v1/sessions/matrices"


def random_body(size, n, count):
    """Its encoding, and the bytes."""
    if size == 2:
        return "bits", numpy.random.default_rng(1).bytes(n * n * count // 8)
    width = 4 if size < 2**32 else 8
    return f"u{8 * width}le", numpy.array(random_terms(n * n * count, size), f"<u{width}").tobytes()


def solve_request(size, n, count):
    encoding, body = random_body(size, n, count)
    return request("POST", f"/v1/solve?field=GF({size})&rows={n}&columns={n}&encoding={encoding}", body,
                   binary=["Content-Type", "Accept"])


def linbox_row(wire, size, n, count, their_count):
    encoding, body = random_body(size, n, their_count)
    entries = numpy.unpackbits(numpy.frombuffer(body, "u1")) if size == 2 else numpy.frombuffer(body, "<u4")
    data = solve_request(size, n, count)
    (theirs, degrees), (ours, _) = in_turns(lambda: run_peer("linbox", size, n, terms=entries.tolist()),
                                            lambda: wire.best([data], runs=1))
    path = f"/v1/solve?field=GF({size})&rows={n}&columns={n}&encoding={encoding}&coefficients=false"
    status = wire.best([request("POST", path, body, binary=["Content-Type"])], runs=1)[1]
    assert abs(sum(map(int, degrees)) - status["degree"]) <= n, "the degrees differ"
    peer = "LinBox" + f", on {their_count} terms" * (their_count < count)
    compare(f"{n} x {n}, {count:,} terms, GF({size})", peer, theirs, ours)
    return ours


def streamed(wire, size, n, count):
    encoding, body = random_body(size, n, count)
    cuts = [count * i // 200 * len(body) // count for i in range(201)]
    appends = [request("POST", f"{SESSION}/terms?encoding={encoding}&evaluate=true", body[a:b], binary=["Content-Type"])
               for a, b in zip(cuts, cuts[1:])]
    final = request("GET", f"{SESSION}/polynomial?encoding={encoding}", binary=["Accept"])
    return wire.best(appends + [final], lambda: wire.renew(SESSION, field=f"GF({size})", rows=n, columns=n), runs=3)[0]


def alone(size, n, count):
    data = solve_request(size, n, count)
    with start() as daemon:
        wire, idle = Wire(daemon), daemon.status_line("VmHWM")
        first = wire.best([data], runs=1)[0]
        peak = daemon.status_line("VmHWM")
        return min(first, wire.best([data], runs=2)[0]), (peak - idle) / 1024


def matrices():
    shapes = [(7340033, 4, 8192), (7340033, 16, 2048), (2, 64, 4096)]
    with start() as daemon:
        wire = Wire(daemon)
        peer_table()
        times = [linbox_row(wire, size, n, count, 256 if size == 2 else count) for size, n, count in shapes]
        heading("The same work", "ms (CPU)", "Times the above")
        for (size, n, count), base in zip(shapes, times):
            for name, other in [("GF(998244353)", 998244353), ("GF(2^60-93)", 2**60 - 93)] * (size > 2):
                time = wire.best([solve_request(other, n, count)])[0]
                row(f"{n} x {n} in {name}", time, f"{time.wall / base.wall:.2f}")
            time = streamed(wire, size, n, count)
            row(f"{n} x {n} with 200 statuses on the way", time, f"{time.wall / base.wall:.2f}")
    heading("Ten times the terms", "ms (CPU)", "Time", "MiB", "Memory")
    for size, n, count in [(998244353, 4, 8192), (998244353, 16, 2048), (2, 64, 1024)]:
        (small, little), (large, much) = (alone(size, n, length) for length in (count, 10 * count))
        row(f"{n} x {n}, GF({size}), {count:,} to {10 * count:,}", f"{small} to {large}",
            f"{large.wall / small.wall:.1f}", f"{little:.0f} to {much:.0f}", f"{much / little:.1f}")
