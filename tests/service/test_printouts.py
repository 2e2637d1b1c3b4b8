"""Terms as other programs print them, bits in other notations, and the names of fields."""

import contextlib
import fcntl
import gzip
import io
import itertools
import json
import random
import subprocess
import sys
import termios
import time
import urllib.parse
import zipfile

import pytest

from harness import BUILD
from sequences import strings
from test_input import read

SESSIONS = itertools.count()
PELL = strings([2, 5, 12, 29])
PRINTOUTS = [
    "L := [2, 5, 12, 29]:", "%3 = [2, 5, 12, 29]~", "? vector(4, n, f(n))\n%1 = [2, 5, 12, 29]\n?",
    "In[7]:= Table[f[n], {n, 4}]\n\nOut[7]= {2, 5,\n  12, 29}", "(%o2) [2, 5, 12, 29]", "Out[3]: [2, 5, 12, 29]",
    "sage: [f(n) for n in range(4)]\n[2, 5, 12, 29]\nsage:", ">>> a = [2, 5, 12, 29]", "s1 = (2, 5, 12, 29)",
    "> x\n[1] 2 5\n[3] 12 29", '[1] "2" "5" "12" "29"', "x <- c(2L, 5L, 12L, 29L)", "<2, 5, 12, 29>",
    "julia> a\n4-element Vector{BigInt}:\n  2\n  5\n 12\n 29", "1×4 Matrix{Int64}:\n 2  5  12  29",
    "BigInt[2, 5, 12, 29]", "Rational{Int64}[2//1, 5//1, 12//1, 58//2]", "vec![2, 5, 12, 29]",
    "ans =\n\n  Columns 1 through 2\n\n     2     5\n\n  Columns 3 through 4\n\n    12    29\n", "a = [2 5 12 29]';",
    "0     2\n1     5\n2    12\n3    29\nName: a, dtype: int64", "    0\n0   2\n1   5\n2  12\n3  29",
    ",0\n0,2\n1,5\n2,12\n3,29", "    a\n0   2\n1   5\n2  12\n3  29\n\n[4 rows x 1 columns]",
    "static const uint64_t a[4] = {\n  2UL, 0x5u, /* so far */\n  12, 29 // end\n};", "[2n, 5n, 12n, 29n]",
    "[mpz(2), Integer(5), np.float64(12.0), Decimal('29')]", "np.int64(2)\nnp.int64(5)\nnp.int64(12)\nnp.int64(29)\n",
    "tensor([ 2,  5, 12, 29], dtype=torch.int32)", "Matrix([[2, 5, 12, 29]])", "array([[ 2],\n [ 5],\n [12],\n [29]])",
    "[(1, 2), (2, 5), (3, 12), (4, 29)]", "{0: 2, 1: 5, 2: 12, 3: 29}", "{1 -> 2, 2 -> 5, 3 -> 12, 4 -> 29}",
    "a(0) = 2\na(1) = 5\na(2) = 12\na(3) = 29\n", "1: 2\n2: 5\n3: 12\n4: 29", "[2, 5, 1\\\n  2, 29]",
    "Pell numbers: 2, 5, 12, 29", "x = 2,\n5,\n12,\n29", "4\n2 5 12 29\n", "4 1000000007\n2 5 12 29",
    "# OEIS\nA000129 ,2,5,12,29,\n", "%I A000129 M1413\n%S A000129 2,5,\n%T A000129 12,29\n%O A000129 2,1\n",
    "A000129 Pell numbers, 2 a(n-1) + a(n-2).\n2, 5, 12, 29 (list; graph; refs)\nOFFSET 0,3",
    '[{"number": 129, "data": "2,5,12,29", "offset": "2,1"}]', '{"terms": "2\\n5\\u002012 29"}',
    "2.000000000000000000e+00\n5.000000000000000000e+00\n1.200000000000000000e+01\n2.90e+01\n",
    "####\n# first\n2\n5\n####\n# second\n####\n12\n#TODO\n29",
]
BITS = list("1001011000000111")
NOTATIONS = [
    ("0x96, 0x7", "hex"), ("9607", "hex"), ("96:07", "hex"), ("\\x96\\x07", "hex"), ("69 e0", "hex-lsb"),
    ("uint8_t k[] = {0x96, 0x07};", "hex"), ('["96", "07"]', "hex"), ("[96, 07]", "hex"), ("-++-+--++++++---", "signs"),
    ("[-1.0, 1, +1, -1, 1, -1, -1, 1, 1, 1, 1, 1, 1, -1, -1, -1]", "signs"), ('["10010110", "00000111"]', "bits"),
    ("k = b'\\x96\\x07'", "auto"), ("bytearray(b'i\\xe0')", "hex-lsb"), ("0b1001_0110_0000_0111", "auto"),
    ("[0b10010110, 0b00000111]", "auto"), ("key: 10010110\n00000111", "auto"), ("'1001011000000111'", "auto"),
    ("16\n1001011000000111\n", "auto"), (json.dumps([bit == "1" for bit in BITS]), "auto"),
    (f"array({[bit == '1' for bit in BITS]}, dtype=bool)", "auto"),
]


@pytest.mark.parametrize("text", PRINTOUTS)
def test_printouts(http, text):
    assert read(http, text)[1] == PELL


@pytest.mark.parametrize("text, format", NOTATIONS)
def test_bits_in_other_notations(http, text, format):
    assert read(http, text, "GF(2)", "format=" + format)[1] == BITS


@pytest.mark.parametrize("field, text, expected", [
    ("GF(7)", "vector(GF(7), [1, 9])", [1, 2]), ("GF(7)", "[GF(7)(3), GF(4, order=7)]", [3, 4]),
    ("Z/12", "Mod([1, 14], 12)", [1, 2]), ("GF(9)", "[ F.1, F.1^2, 2, 2*F.1 + 1 ]", [3, 4, 2, 7]),
    ("GF(256)", "z8^8\nz8^7 + 1\nz8\n1\n", [29, 129, 2, 1]), ("GF(8)", "GF([α^2 + 1, α, 0], order=2^3)", [5, 2, 0]),
    ("GF(8)", "a = [a**3, a]", [3, 2]), ("GF(256)", "b'\\x01A'", [1, 65]), ("GF(16)", "0b0011 0b101", [3, 5]),
    ("Q", "5.000000000000000000e-01\n-1.250000000000000000e+00", ["1/2", "-5/4"]),
])
def test_elements(http, field, text, expected):
    assert read(http, text, field)[1] == strings(expected)


@pytest.mark.parametrize("field, text, word", [
    ("Q", "[sqrt(2), 3]", "sqrt"), ("Q", "reversed([1, 2, 3])", "reversed"), ("Q", "[1, 2, 3][::-1]", "::-1"),
    ("Q", "[1, 2] * 3", "bracket"), ("Q", "[1] 1 2\n[5] 5 6", "term 5"), ("Q", "a(0) = 1\na(2) = 3\n", "numbered 2"),
    ("Q", "9-element Vector{Int64}:\n 1\n 2", "announces 9"), ("Q", "a = [1, 2]\nb = [3, 4]", '"2]"'),
    ("Q", "A000001 ,1,2,\nA000002 ,3,4,", "several"), ("Q", "[[1, 2, 3], [4, 5, 6]]", "[1"), ("Q", "[True, False]", ""),
    ("Q", "1\n#NOM?\n3", "#NOM?"), ("Q", "1\n#ЗНАЧ!\n3", "#ЗНАЧ!"), ("Q", "1, ####, 3", "####"),
    ("Q", "9.007199254740993000e+15", "rounded"), ("Q", "1.000000000000000056e-01", "rounded"),
    ("Q", "1.0e+03 *\n 1.0 2.0", "line 1"), ("Z/12", "[Mod(1, 10)]", "Z/10"), ("GF(8)", "[1, a, NaN]", "NaN"),
    ("GF(256)", "10\n20\na\n40", "format=hex"), ("GF(4)", "0123012", "format=digits"), ("GF(2)", "b'0110'", "text"),
    ("GF(2)", "[0b101, 0b11]", "width"), ("GF(9)", "[1, 2 a]", '"a"'),
])
def test_what_cannot_be_read_is_refused_by_name(http, field, text, word):
    reply, terms = read(http, text, field)
    assert (reply.status, terms) == (400, []) and word in reply["detail"]


@pytest.mark.parametrize("field, text, word", [
    ("GF(2)", "[1.0, -1.0, -1.0]", "format=signs"), ("GF(2)", "Title\n0xff 0x48", "format=hex"),
    ("GF(2)", "ff a0\n01 10", "format=hex"), ("GF(5)", "0123401234", "format=digits"), ("Q", "4\n1\n2\n3\n5", "count"),
    ("Q", "1 0.3333 0.1111 0.0370", "rounded"), ("Q", "1, 0.333333333", "rounded"), ("Q", "1\n2\n####\n", "widen"),
    ("Q", "modulo 10^9+7\n1 2 3", "field=GF(10^9+7)"), ("Q", "m = 1000\n1 2 3", "field=Z/1000"),
    ("GF(65536)", "1 2", "field=Z/65536"), ("Q", "0110" * 10, "field=GF(2)"),
])
def test_a_doubt_comes_first_with_its_mend(http, field, text, word):
    assert word in read(http, text, field)[0]["warnings"][0]


@pytest.mark.parametrize("field, text", [
    ("Q", "1 0.5 0.25 0.125 0.0625 0.03125 0.015625 0.0078125"), ("Q", "1 0.7 0.49 0.343 0.2401 0.16807 0.117649"),
    ("Q", "1.25 2.75 3.10"), ("GF(2)", "1, -1, 0, 2"), ("GF(256)", "1 2"), ("GF(2^32)", "1 2"), ("Q", "3 1 2 3"),
    ("Q", "1 10 100 1000"),
])
def test_no_doubt_where_there_is_none(http, field, text):
    assert read(http, text, field)[0]["warnings"] == []


@pytest.mark.parametrize("name, canonical", [
    ("ZZ", "Q"), ("F_7", "GF(7)"), ("F_{2^8}", "GF(2^8)"), ("mod 7", "GF(7)"), ("Integers(7)", "GF(7)"),
    ("GF(1e9+7)", "GF(1000000007)"), ("GF(3, 2)", "GF(3^2)"), ("GF(9, 'a')", "GF(3^2)"), ("Z/12Z", "Z/12"),
    ("Zmod(2^32)", "Z/4294967296"), ("12", "Z/12"), ("ℤ/4ℤ", "Z/4"), ("Finite Field of size 5", "GF(5)"),
])
def test_names(http, name, canonical):
    assert http.post("/v1/solve?field=" + urllib.parse.quote_plus(name), "1")["field"] == canonical


@pytest.mark.parametrize("name, mend", [("GF(10^9)", "Z/10^9"), ("256", "GF(256) or field=Z/256"), ("Z/1", "at least"),
                                        ("GF(2^4001)", "Z/2^4001"), ("R", "not a field")])
def test_names_that_are_refused(http, name, mend):
    reply = http.solve([1], field=name)
    assert reply.problem == (400, "invalid_field") and mend in reply["detail"]


@pytest.mark.parametrize("modulus", ["0x11b", "283", "0b100011011", "t^8+t^4+t^3+t+1", "z8^8 + z8^4 + z8^3 + z8 + 1"])
def test_moduli(http, modulus):
    assert http.solve([1], field="GF(256)", modulus=modulus)["modulus"] == "x^8+x^4+x^3+x+1"


def archive(name):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as opened:
        opened.writestr(name, "1 2 3")
    return packed.getvalue()


@pytest.mark.parametrize("body, word", [(archive("xl/workbook.xml"), ".xlsx"), (archive("a.txt"), ".zip"),
                                        (b"%PDF-1.7\n1 0 obj", "PDF"), (gzip.compress(b"1 2 3", mtime=0)[:-5], "gzip")],
                         ids=["xlsx", "zip", "pdf", "gzip"])
def test_files_are_named(http, body, word):
    reply = http.post("/v1/solve", body)
    assert reply.status == 400 and word in reply["detail"]


def test_gzip(launch):
    http = launch("--max-body=1MiB").http()
    assert http.post("/v1/solve", gzip.compress(b"1 2 ") + gzip.compress(b"4 8"))["length"] == 4
    assert http.post("/v1/solve?encoding=u8", gzip.compress(b"\x1f\x8b\x08"), Content_Encoding="gzip",
                     Content_Type="application/octet-stream")["length"] == 3
    for headers in ({}, {"Content_Encoding": "gzip"}):
        assert http.post("/v1/solve", gzip.compress(b"1 " * (1 << 25)), **headers).problem == (413, "body_too_large")


@pytest.mark.parametrize("basis", [
    "_[1]=y2-3\n_[2]=x2-2\n", "y2-3,\nx2-2", ["y^2-3\nx^2-2"], ["y2-3", "x2-2"], "[y^2 - 3, x^2 - 2]",
    "#Reduced Groebner basis data\n#---\n#field characteristic: 0\n#variable order: x, y\n#---\n[1*y^2-3,\n1*x^2-2]:\n",
])
def test_a_basis_pasted_whole(http, basis):
    body = {"element": "x+y", "variables": ["x", "y"], "basis": basis, "order": "grevlex"}
    assert http.post("/v1/algebra/minimal-polynomial", body)["text"] == "x^4 - 10*x^2 + 1"


def test_a_basis_from_another_field_is_refused(http):
    body = {"element": "x", "variables": ["x"], "basis": "#field characteristic: 65521\n[1*x^2+65519]:"}
    assert "GF(65521)" in http.post("/v1/algebra/minimal-polynomial", body)["detail"]


def drip(daemon, text, flags, pause):
    """What `massey stream` leaves in a session. Each byte is read before the next is written."""
    session = f"drip{next(SESSIONS)}"
    command = [BUILD / "massey", "stream", "--url", daemon.url, "--session", session, "--confirmations=9999", *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                          bufsize=0) as process:
        with contextlib.suppress(BrokenPipeError):
            for part in [bytes([byte]) for byte in text.encode()] if pause else [text.encode()]:
                process.stdin.write(part)
                while unread(process.stdin) and process.poll() is None:
                    time.sleep(0.0001)
        said = process.communicate(timeout=60)[1].decode()
    return daemon.http().get(f"/v1/sessions/{session}/terms").json.get("terms", []), said, process.returncode


def unread(pipe):
    return int.from_bytes(fcntl.ioctl(pipe, termios.FIONREAD, bytes(4)), sys.byteorder)


@pytest.mark.parametrize("field, text", [
    *[("Q", text) for text in PRINTOUTS], *[("GF(2)", text) for text, format in NOTATIONS if format == "auto"],
    ("GF(2)", "10\n11\n12\n"), ("GF(2)", "1\n0\n10\n11\n0110\n"), ("GF(2)", "0 1\n1 0\n2 1\n3 1\n"),
    ("GF(2)", "".join(f"{n} {n % 3 % 2}\n" for n in range(30))), ("Q", "5 7\n11 13\n17 19 23\n"),
    ("Q", "3\n1 2 4 8 16 32 64\n"), ("GF(8)", "[1, a, a^2, a + 1, a^2 + a, a^2 + a + 1]"),
])
def test_a_stream_reads_the_same_at_any_pace(daemon, http, field, text):
    expected = read(http, text, field)[1]
    for pause in (False, True):
        terms, said, status = drip(daemon, text, ["--field", field], pause)
        assert (terms, status) == (expected, 3), said


def test_a_stream_keeps_what_came_before_a_fault(daemon):
    for pause in (False, True):
        terms, said, status = drip(daemon, "1\n2\n3\nx\n5\n", [], pause)
        assert (terms, status) == (["1", "2", "3"], 1) and "line 4" in said


def test_the_shared_cases(daemon, http, data):
    for case in map(json.loads, (data / "inputs.jsonl").read_text().splitlines()):
        flags = [f"--{name}={value}" for name, value in case["query"].items()]
        made = http.post("/v1/sessions?" + urllib.parse.urlencode(case["query"]), case["body"])
        solved = http.post("/v1/solve?" + urllib.parse.urlencode(case["query"]), case["body"])
        local = subprocess.run([BUILD / "massey", "solve", "--json", *flags], input=case["body"], text=True,
                               capture_output=True, timeout=60)
        dripped, said, status = drip(daemon, case["body"], flags, True)
        if "refusal" in case:
            for message in (made["code"] + made["detail"], local.stderr, said):
                assert made.status == 400 and case["refusal"] in message, case
            continue
        terms = http.get(made.headers["Location"] + "/terms")["terms"]
        assert terms == dripped == case.get("terms", terms) and json.loads(local.stdout) == solved.json, (case, said)
        assert "warning" not in case or case["warning"] in made["warnings"][0] and case["warning"] in said, case


@pytest.mark.parametrize("field", ["Q", "GF(2)", "GF(3)", "GF(998244353)", "GF(2^64-59)", "GF(2^8)", "GF(4294967296)"])
def test_the_short_cut_for_plain_lists_changes_nothing(http, field):
    """A comment at the end sends a text the long way."""
    draw = random.Random(field)
    for _ in range(300):
        sizes = draw.choice([[2], [3, 1000], [10**3], [10**8, 10**9], [10**16, 10**19, 10**20]])
        numbers = [draw.randrange(draw.choice(sizes)) for _ in range(draw.randint(1, 12))]
        numbers[0] = draw.choice([numbers[0], len(numbers) - 1])
        text = draw.choice([" ", ",", ", ", "\n", "\r\n"]).join(map(str, numbers))
        text = text.replace(" ", draw.choice([" ", " ", ",", "\n", " 0"]), 1)
        text += draw.choice(["", "", ","])
        short, long = (http.post(f"/v1/solve?field={field}", text + end).json for end in ("\n", "\n# the end\n"))
        assert short == long, text
