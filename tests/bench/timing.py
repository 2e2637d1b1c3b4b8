"""Times the daemon at the client, from the first byte sent to the last byte of the reply."""

import hashlib
import json
import os
import re
import socket
import subprocess
import time
from typing import NamedTuple

from harness import BUILD, Daemon

RUNS = 5


class Time(NamedTuple):
    wall: float
    cpu: float

    def __str__(self):
        return f"{self.wall * 1000:.{1 if self.wall > 1e-3 else 2}f} ({self.cpu * 1000:.0f})"


def start(*flags):
    return Daemon("--kernel", os.environ.get("KERNEL", "auto"), "--request-timeout=1h", *flags)


def request(method, path, body=b"", binary=()):
    """`binary` names the headers that are to say so."""
    body = body.encode() if type(body) is str else body
    headers = "".join(f"{name}: application/octet-stream\r\n" for name in binary)
    headers += f"Content-Length: {len(body)}\r\n"
    return f"{method} {path} HTTP/1.1\r\nHost: localhost\r\n{headers}\r\n".encode() + body


def random_terms(count, size, seed=0):
    """From a hash: Python's own generator is linear over GF(2), so its bits have a short recurrence."""
    width = size.bit_length() // 8 + 3
    data = hashlib.shake_128(b"%d" % seed).digest(count * width)
    return [int.from_bytes(data[at:at + width], "big") % size for at in range(0, len(data), width)]


def text_of(terms, size=None):
    return ("" if size == 2 else " ").join(map(str, terms))


class Wire:
    """A bare connection, so that the client's own cost is small."""

    def __init__(self, daemon):
        self.daemon = daemon
        self.socket = socket.create_connection(("127.0.0.1", daemon.port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.reader = self.socket.makefile("rb")

    def exchange(self, data):
        self.socket.sendall(data)
        status, size = self.reader.readline(), 0
        while (line := self.reader.readline()) != b"\r\n":
            if line.startswith(b"Content-Length"):
                size = int(line[15:])
        body = self.reader.read(size)
        assert status[9:10] == b"2", body
        return body

    def json(self, method, path, body=b""):
        return json.loads(self.exchange(request(method, path, body)) or "null")

    def timed(self, requests):
        """The time for them all, and the last reply."""
        cpu, begun = self.daemon.cpu_seconds(), time.perf_counter()
        for data in requests:
            reply = self.exchange(data)
        wall = time.perf_counter() - begun
        return Time(wall, self.daemon.cpu_seconds() - cpu), reply

    def best(self, requests, before=lambda: None, runs=RUNS):
        results = [(before(), self.timed(requests))[1] for _ in range(runs)]
        best, reply = min(results)
        return best, json.loads(reply) if reply.endswith(b"}\n") else reply

    def renew(self, session, **settings):
        self.daemon.http().call("DELETE", session)
        self.json("PUT", session, json.dumps(settings))


def wrk(url, connections=32, seconds=2, script=None):
    """Requests a second, and the 99th percentile of their latency in milliseconds."""
    command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--latency", url]
    report = subprocess.run(command + (["-s", script] if script else []), check=True,
                            capture_output=True, text=True).stdout
    assert "Non-2xx" not in report and "Socket errors" not in report, report
    value, unit = re.search(r"99%\s+([\d.]+)(\w+)", report).groups()
    rate = float(re.search(r"Requests/sec:\s+([\d.]+)", report)[1])
    return rate, float(value) * {"us": 1e-3, "ms": 1, "s": 1e3}[unit]


def heading(*columns):
    print()
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def peer_table():
    heading("Work", "Peer", "Peer, ms (CPU)", "masseyd, ms (CPU)", "Ratio")


def compare(work, peer, theirs, ours):
    row(work, peer, theirs, ours, f"{theirs.wall / ours.wall:.1f}")


def output(command, text):
    return subprocess.run(command, input=text, check=True, capture_output=True, text=True).stdout.split()


def run_peer(program, *arguments, terms):
    """The time that it reports, and its answer."""
    wall, cpu, *answer = output([BUILD / "tests/bench" / program, *map(str, arguments)], text_of(terms))
    return Time(float(wall), float(cpu)), answer


def in_turns(theirs, ours):
    """The best time and the answer of each. A slow spell of the machine falls on both, and a peer that
    takes seconds is run once."""
    results = [(theirs(), ours())]
    while len(results) < RUNS:
        results.append((theirs() if results[0][0][0].wall < 2 else results[0][0], ours()))
    return [min(side, key=lambda result: result[0]) for side in zip(*results)]
