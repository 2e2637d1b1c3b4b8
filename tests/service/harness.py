"""Starts real daemons on loopback and talks to them. The benchmarks use it too."""

import http.client
import json
import os
import re
import resource
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("MASSEY_BUILD", ROOT / "build")).resolve()
DATA = Path(os.environ.get("MASSEY_DATA", ROOT.parent / "shared" / "data"))
SANITIZED = bool(os.environ.get("MASSEY_SANITIZED"))

sys.set_int_max_str_digits(0)


def until(condition, seconds=30):
    """Waits for a condition that another process brings about, and returns its value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return value


def free_port():
    """A port below the ephemeral range, so that no client takes it while its server restarts."""
    for attempt in range(1000):
        port = 10000 + int.from_bytes(os.urandom(2), "big") % 20000
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
                return port
            except OSError:
                continue
    raise OSError("no free port")


def parent_of(stat):
    try:
        return stat.read_text().rsplit(")", 1)[1].split()[1]
    except OSError:
        return None


class Reply:
    def __init__(self, response):
        self.status = response.status
        self.headers = response.headers
        self.body = response.read()
        self.type = response.headers.get_content_type()
        self.json = json.loads(self.body) if self.body and "json" in self.type else None

    def __getitem__(self, key):
        assert key in self.json, self.json
        return self.json[key]

    @property
    def problem(self):
        assert self.type == "application/problem+json", self.body[:300]
        return self.status, self["code"]


class Http:
    """One kept-alive connection. A dict or list is sent as JSON."""

    check = None  # if set, it is shown every reply

    def __init__(self, port, token=None, tls=None):
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}
        self.last_used = time.monotonic()
        if tls:
            self.connection = http.client.HTTPSConnection("localhost", port, context=tls)
        else:
            self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)

    def call(self, method, path, body=None, **headers):
        headers = self.headers | {name.replace("_", "-"): v for name, v in headers.items()}
        if isinstance(body, (dict, list)):
            body = json.dumps(body)
            headers.setdefault("Content-Type", "application/json")
        if time.monotonic() - self.last_used > 15:  # the daemon closes connections that idle
            self.connection.close()
        try:
            self.connection.request(method, path, body.encode() if type(body) is str else body, headers)
            reply = Reply(self.connection.getresponse())
        except (OSError, http.client.HTTPException):
            self.connection.close()
            raise
        self.last_used = time.monotonic()
        if Http.check:
            Http.check(method, path, reply)
        return reply

    def get(self, path, **headers):
        return self.call("GET", path, **headers)

    def post(self, path, body=None, **headers):
        return self.call("POST", path, body, **headers)

    def solve(self, terms, **settings):
        return self.post("/v1/solve", {"terms": list(terms), **settings})

    def create(self, **settings):
        """Returns the new session's path."""
        reply = self.post("/v1/sessions", settings)
        assert reply.status == 201, reply.body
        return reply.headers["Location"]

    def metric(self, name):
        text = self.get("/metrics").body.decode()
        return float(re.search(f"^masseyd_{re.escape(name)} (.*)$", text, re.M)[1])


class Daemon:
    def __init__(self, *flags, port=0, program=None, **options):
        self.command = [program or BUILD / "masseyd", *map(str, flags)]
        self.options = options
        self.port = port
        self.start()

    def start(self):
        self.output = tempfile.TemporaryFile("a+")
        self.process = subprocess.Popen(
            [*self.command, f"--listen=127.0.0.1:{self.port}"],
            stdin=subprocess.DEVNULL, stdout=self.output, stderr=self.output, **self.options)
        until(lambda: "listening on" in self.log or self.process.poll() is not None)
        found = re.search(r"listening on (\S+:(\d+))", self.log)
        assert found, self.log
        self.url, self.port = found[1], int(found[2])

    @property
    def log(self):
        return os.pread(self.output.fileno(), 1 << 24, 0).decode()

    def http(self, token=None, tls=None):
        return Http(self.port, token, tls)

    def send(self, data):
        """Opens a bare connection and sends some bytes."""
        connection = socket.create_connection(("127.0.0.1", self.port), timeout=60)
        connection.sendall(data.encode() if type(data) is str else data)
        return connection

    def ask(self, path):
        """Sends a GET, whose reply is left for `read_reply`."""
        return self.send(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n")

    def status_line(self, name):
        """A number from /proc/PID/status, such as VmRSS (in KiB) or Threads."""
        text = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(f"^{name}:\\s*(\\d+)", text, re.M)[1])

    def limit_files(self, size=resource.RLIM_INFINITY):
        """Stands in for a disk with so much room."""
        resource.prlimit(self.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    def cpu_seconds(self):
        """By the process's own CPU clock, whose id Linux derives from the pid."""
        return time.clock_gettime(~self.process.pid << 3 | 2)

    def ticks_by_thread(self):
        return Counter({path.parent.name: sum(map(int, path.read_text().rsplit(")", 1)[1].split()[11:13]))
                        for path in Path(f"/proc/{self.process.pid}/task").glob("*/stat")})

    def children(self):
        threads = Path(f"/proc/{self.process.pid}/task")
        return [path.parent.name for path in Path("/proc").glob("[0-9]*/stat")
                if (pid := parent_of(path)) and (threads / pid).exists()]

    def kill(self):
        self.process.kill()
        self.process.wait()
        assert "Sanitizer" not in self.log and "runtime error" not in self.log, self.log

    def stop(self):
        """Fails unless it ends cleanly, which a sanitizer's report prevents."""
        self.process.send_signal(signal.SIGTERM)
        try:
            assert self.process.wait(60) == 0, self.log
            assert SANITIZED or "without a look at its deadline" not in self.log, self.log
        finally:
            self.process.kill()

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        if self.process.returncode != -signal.SIGKILL:
            self.stop()


def read_reply(connection):
    response = http.client.HTTPResponse(connection)
    response.begin()
    return Reply(response)


class Events:
    """A session's event stream, as (name, data) pairs; None at its end."""

    def __init__(self, daemon, session, token=None):
        self.http = daemon.http(token)
        self.http.connection.request("GET", session + "/events", headers=self.http.headers)
        self.response = self.http.connection.getresponse()
        assert self.response.headers["Content-Type"] == "text/event-stream"

    def next(self):
        while line := self.response.readline().decode():
            if line.startswith("event: "):
                return line[7:].strip(), json.loads(self.response.readline()[6:])
        return None

    def close(self):
        self.response.close()
        self.http.connection.close()
