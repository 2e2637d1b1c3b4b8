"""What a release offered, as a record that later commits are held to.

To add a release: released.py BUILD-FOLDER CLIENT-FOLDER > ../fixtures/released-VERSION.json.
A record is never made again, and steps are only ever added at the end."""

import importlib
import inspect
import json
import re
import struct
import subprocess
import sys
from pathlib import Path

from harness import Daemon, Events
from sequences import fibonacci

BINARY = {"Content_Type": "application/octet-stream"}
EXTRAS = "text,latex,recurrence,connection,generating_function,factors,profile"
HEADERS = ["Content-Type", "Allow", "Massey-Degree", "Massey-State", "Retry-After", "Cache-Control"]
FIELDS = ["Q", "GF(2)", "GF(7)", "GF(998244353)", "GF(2^64-59)", "GF(2^255-19)", "GF(2^8)", "GF(3^5)",
          "GF(2^64)&modulus=x^64%2Bx^4%2Bx^3%2Bx%2B1"]
BODIES = ["1 2 4 8", "[1, 2, 4]", "0 1\n1 3\n2 9\n", "Title\nn;a\n1;2\n2;4\n3;8\n", "c(1, 2, 3)", "0x10 0x20 0x40",
          "1/2, 0.25, 1/8, ...", "a = array([1., 2., 3.])", "# note\n1 # one\n2\n#\n3", "1,024", "1,,2", "1\nx\n",
          "1e5", '{"terms": [1', '{"term": []}', "", "Run: 5\n1 3 9 27", "3 1 2 3", "p = 11\ns = [1, 2, 4]"]
ALGEBRA = "/v1/algebra/minimal-polynomial"
GUESSED = [("", [1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796, 58786]), ("first_index=3", fibonacci(30)),
           ("kinds=corrected", fibonacci(11) + [98] + fibonacci(20)[12:]), ("", [1, 4, 9, 16, 25]), ("kinds=none", [1]),
           ("max_order=1&max_degree=1", [1, 1, 2, 6, 24, 120, 720, 5040, 40320, 362880])]

STEPS = [
    ("PUT", "/v1/sessions/a", {"terms": [0, 1], "degree_bound": 4, "ttl": 1000}),
    ("PUT", "/v1/sessions/a", {"terms": [0, 1], "degree_bound": 4, "ttl": 1000}),
    ("PUT", "/v1/sessions/a", {"field": "GF(7)"}),
    ("PUT", "/v1/sessions/b?field=GF(2)&confirmations=3", "0010111"),
    ("POST", "/v1/sessions/a/terms?offset=5", "5 8 13"),
    ("POST", "/v1/sessions/a/terms", "1"),
    ("POST", "/v1/sessions/a/terms?offset=0", "0 2"),
    ("GET", "/v1/sessions/a/prediction"),
    ("GET", "/v1/sessions?limit=1"),
    ("GET", "/v1/sessions?after=a"),
    ("POST", "/v1/sessions/a/terms", {"terms": [1, 2, 3], "offset": 2, "evaluate": True}),
    ("GET", "/v1/sessions/a?wait=0.01"),
    ("HEAD", "/v1/sessions/a"),
    ("GET", "/v1/sessions/a/terms?from=3&count=2"),
    ("GET", f"/v1/sessions/a/polynomial?include={EXTRAS}&next=3"),
    ("GET", "/v1/sessions/a/prediction?from=100&count=2"),
    ("GET", "/v1/sessions/a/prediction?from=10000000000"),
    ("GET", "/v1/sessions/b/polynomial?encoding=bits", None, {"Accept": "application/octet-stream"}),
    ("POST", "/v1/sessions/b/terms?encoding=bits-lsb&count=3", b"\x04", BINARY),
    ("DELETE", "/v1/sessions/b"),
    ("DELETE", "/v1/sessions/b"),
    ("POST", "/v1/sessions?field=GF(9)&ttl=5", "1 2 3"),
    ("POST", "/v1/solve?field=GF(7)&encoding=u32le", struct.pack("<4I", 7, 8, 1, 2), BINARY),
    *[("POST", f"/v1/solve?field={field}&include={EXTRAS}{',period' * (field != 'Q')}&next=2", str(terms))
      for field in FIELDS for terms in (fibonacci(12), [3, 1, 4, 1, 5], [0, 0, 1], [])],
    *[("POST", "/v1/solve", body) for body in BODIES],
    *[("POST", f"/v1/solve?field=GF(2)&format={name}", "0 1\n1 1\n") for name in ("auto", "list", "indexed", "bits")],
    *[("POST", f"/v1/solve?{query}", "1 2 4 8 16") for query in
      ("field=GF(6)", "field=GF(4)&modulus=x^2%2B1", "degree_bound=0", "degree_bound=2", "include=period", "x=1")],
    *[("POST", f"/v1/explain?algorithm={name}", "1 2 7 -9 2 7") for name in ("usual", "modified", "lazy")],
    ("POST", ALGEBRA, {"element": "x+y", "variables": ["x", "y"], "basis": ["x^2-2", "y^2-3"], "order": "lex"}),
    ("POST", ALGEBRA, {"element": "x1+x2", "splitting": "x^3-2", "field": "GF(101)", "point": [1, 2, 3]}),
    ("POST", ALGEBRA, {"element": "x", "variables": ["x", "y"], "basis": ["x^2"]}),
    ("POST", "/v1/solve", "1" * 2_000_000),
    ("GET", "/v1/solve"),
    ("GET", "/v1/nothing"),
    ("GET", "/healthz", None, {"Origin": "https://elsewhere.example"}),
    ("GET", "/healthz"),
    ("GET", "/"),
    ("GET", "/static/main.js"),
    *[("POST", f"/v1/guess?next=2&{query}", str(terms)) for query, terms in GUESSED],
    *[("POST", f"/v1/solve?{query}", "2 4 9 20 43 90") for query in
      ("include=closed_form", "field=Z/2^32&next=1", "coefficients=false", "field=GF(7)&rows=2",
       "field=GF(7)&columns=3")],
    ("POST", "/v1/solve-many?split=lines&include=recurrence", "1 2 4 8\n0 1 1 2 3\n"),
    ("POST", "/v1/solve-many?field=GF(2)&split=8&include=randomness&coefficients=false", "0010111" * 9),
    ("POST", "/v1/solve-many", {"sequences": [[1, 2, 4], "1 x"]}),
    ("POST", "/v1/predict", {"recurrence": [1, 1], "terms": [0, 1], "from": 100, "count": 2}),
    ("POST", "/v1/predict?field=GF(2^8)&recurrence=2,3&from=" + "9" * 30, "1 5"),
    ("PUT", "/v1/sessions/m", {"field": "GF(7)", "rows": 1, "columns": 2, "terms": [[[1, 2]], [[3, 4]]]}),
    ("POST", "/v1/sessions/m/terms?column=1&offset=2&evaluate=true", "5 6"),
    ("GET", "/v1/sessions/m/polynomial"),
    ("GET", "/v1/sessions/a/guess?kinds=linear,algebraic"),
    *[("POST", "/v1/solve?field=GF(11)", body) for body in
      ("%3 = [Mod(1, 11), Mod(2, 11), Mod(4, 11)]", "[Mod(1, 7)]", ">>> a\n[np.int64(1), np.int64(2)]", "[1] 1 2 4")],
]

COMMANDS = [
    ["solve"], ["solve", "--json", "--include=factors,latex", "--next=2"], ["solve", "--field=GF(7)", "--format=list"],
    ["solve", "--confirmations=99", "--include=recurrence"], ["solve", "--degree-bound=2"], ["solve", "--field=GF(6)"],
    ["solve", "--url=x"], ["stream", "--retry=1", "--session=c", "--next=1"],
    ["guess", "--json", "--next=1"], ["guess", "--kinds=linear"], ["solve-many", "--split=10"], ["predict"],
]


def steady(value):
    """Without what may differ between runs or be worded better: ids, prose, version and kernel."""
    if isinstance(value, dict):
        return {key: type(item).__name__ if key in ("detail", "version", "kernel") else steady(item)
                for key, item in value.items()}
    return "random" if isinstance(value, str) and re.fullmatch("[0-9a-f]{32}", value) else value


def exchange(http, method, path, body=None, headers={}):
    reply = http.call(method, path, body, **headers)
    content = reply.body.hex() if reply.type == "application/octet-stream" else steady(reply.json)
    return {"status": reply.status, "body": content,
            "headers": {name: reply.headers[name] for name in HEADERS if name in reply.headers}}


def run(build, program, *arguments, **options):
    done = subprocess.run([build / program, *arguments], capture_output=True, text=True, timeout=60, **options)
    return {"status": done.returncode, "output": json.loads(done.stdout) if "--json" in arguments else done.stdout}


def names(found):
    return dict.fromkeys(sorted(found), True)


def client_surface(package):
    """Each public function's parameters, with the places of those that may be given by place."""
    surface = {}
    for name in package.__all__:
        kind = getattr(package, name)
        surface[name] = {
            member: {p.name: [place if p.kind == p.POSITIONAL_OR_KEYWORD else None, repr(p.default)]
                     for place, p in enumerate(inspect.signature(function).parameters.values())}
            for member, function in inspect.getmembers(kind, inspect.isfunction)
            if inspect.isclass(kind) and (member == "__init__" and name != "Session" or member[0] != "_")}
    return surface


def record(build, package):
    with Daemon("--max-body=1MiB", program=build / "masseyd") as daemon:
        http = daemon.http()
        replies = {f"{i}: {step[0]} {step[1]}": exchange(http, *step) for i, step in enumerate(STEPS)}
        events = Events(daemon, "/v1/sessions/a")
        first = events.next()
        http.call("DELETE", "/v1/sessions/a")
        text = " ".join(map(str, fibonacci(30)))
        return {
            "replies": replies,
            "events": [first, events.next(), events.next()],
            "metrics": names(re.findall("^# TYPE (.*)", http.get("/metrics").body.decode(), re.M)),
            "operations": {f"{method} {path} {operation['operationId']}":
                           names(p["name"] for p in operation["parameters"])
                           for path, item in http.get("/openapi.json")["paths"].items()
                           for method, operation in item.items()},
            "flags": {program: names(re.findall("--[a-z-]+", run(build, program, "--help")["output"]))
                      for program in ("masseyd", "massey")},
            "commands": {" ".join(words): run(build, "massey", *words, input=text, env={"MASSEY_URL": daemon.url})
                         for words in COMMANDS},
            "client": client_surface(package),
        }


if __name__ == "__main__":
    sys.path.insert(0, sys.argv[2])
    sections = record(Path(sys.argv[1]), importlib.import_module("massey"))
    print(json.dumps(sections, separators=(",", ":")).replace('}},"', '}},\n"'))
