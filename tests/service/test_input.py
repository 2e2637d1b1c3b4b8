"""Terms as people really have them: read exactly, or refused with the place."""

import struct

import pytest

from harness import read_reply
from sequences import strings

TERMS = ["1", "-2", "30", "4"]
BINARY = {"Content_Type": "application/octet-stream"}


def read(http, body, field="Q", query="", **headers):
    """The reply, and the terms that the session then holds."""
    session = http.create(field=field)
    reply = http.post(f"{session}/terms?{query}", body, **headers)
    return reply, http.get(session + "/terms")["terms"]


@pytest.mark.parametrize("text", [
    "1 -2 30 4", "1,-2,30,4", "1, -2, 30, 4,", "1;-2;30;4;\n", "1\t-2\t30\t4", "1\n-2\n30\n4",
    "1\r\n-2\r\n\r\n30\r\n4\r\n", "1\r-2\r30\r4\r", "1,\n-2,\n30,\n4,\n", "1, -2,\n30, 4", "1 -2 30\n4",
    "# a comment, 7\n1 -2 30 # 8\n4\n# 9", "1\u00a0\u22122\u00a030\u202f4", "1 \u20132 30 4", "  1  -2 30 +4  ",
    "[1, -2, 30, 4]", "{1, -2, 30, 4}", "(1, -2, 30, 4,)", "[ 1 -2\n 30  4]", "array([ 1, -2, 30,  4])",
    "array([ 1., -2.,\n       30.,  4.], dtype=float32)", "a = [1, -2, 30, 4];", "c(1, -2, 30, 4)",
    "['1', '-2', '30', '4']", '{"1", "-2", "30", "4"}', '"1","-2"," 30 ","4"', '"1"\n"-2"\n"30"\n"4"\n',
    "[1, -2, 30, 4,]", "[1, -2, 30, 4] # done", "1,,\n-2,,\n,,\n30,,\n4,,\n", "1 -2 30 4\x1a",
    "１\n－２\n３０\n４，", "```text\n1 -2 30 4\n```\n",
    '{"terms": [1, "-2", 30.0, "\\u0034"]}', '{"terms": [1, "\\u22122", "0x1E", "8\\/2"], "offset": null}',
])
def test_lists(http, text):
    reply, terms = read(http, text)
    assert (terms, reply["warnings"]) == (TERMS, [])
    assert reply["format"] in ("list", "json")


@pytest.mark.parametrize("text", [
    "0 1\n1 -2\n2 30\n3 4\n", "# A b-file\n-1 1\n0 -2\n1 30\n2 4", "5,1\n6,-2\n7,30\n8,4",
    "1;1\r\n2;-2\r\n3;30\r\n4;4\r\n", "1\t1\n2\t-2\n3\t30\n4\t4", '"1","1"\n"2","-2"\n"3","30"\n"4","4"',
    "1,1,\n2,-2,\n3,30,\n4,4,\n", "0.0,1.0\n1.0,-2.0\n2.0,30.0\n3.0,4.0",
])
def test_indexed_rows(http, text):
    reply, terms = read(http, text)
    assert (terms, reply["format"]) == (TERMS, "indexed")


@pytest.mark.parametrize("text, skipped", [
    ("My sequence\n1 -2 30 4", "My sequence"), ("Table 1\n\nn,a(n)\n0,1\n1,-2\n2,30\n3,4", "n,a(n)"),
    ('"","x"\n"1",1\n"2",-2\n"3",30\n"4",4', "x"), (",value\n0,1\n1,-2\n2,30\n3,4", "value"),
    ("sep=;\nn;a\n0;1\n1;-2\n2;30\n3;4", "sep=;"), ("value\n=====\n1\n-2\n30\n4", "====="),
    ("Données\n[1, -2, 30, 4]", "Données"), ("1, -2, 30, 4, ...", "..."), ("[1, -2, 30, 4, …]", "..."),
    ("1\n-2\n30\n4\n...\n", "..."), ("1, -2, 30, 4...", "..."),
    ('Title\n""\nvalue\n1\n-2\n30\n4', "value"),
])
def test_what_is_skipped_is_named(http, text, skipped):
    reply, terms = read(http, text)
    assert terms == TERMS and any(skipped in warning for warning in reply["warnings"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("text", ["Données\r\n1\u00a0\u20132 30 4 …", '{"terms": [1, -2, 30, 4]}'])
def test_encodings(http, encoding, text):
    assert read(http, text.encode(encoding))[1] == TERMS


@pytest.mark.parametrize("text, line", [
    ("256\n512\n1,024\n2,048\n", 3), ("512\n1,234", 2), ("1,024", 1), ("1,024, 2,048", 1), ("[1,024, 2,048]", 1),
    ("1,234 2,468", 1), ("1,024\n2,048\n", 1), ("512\n1 024\n", 2), ("512\n1\u00a0234\n", 2), ("1 234; 2 468", 1),
    ('1\n"1,234"\n', 2), ("0,5;1,5", 1), ("0,5 1,5", 1), ("1\n0,5\n0,25", 2), ("0,5\n0,25\n0,125", 2),
    ("0;0,5\n1;1,5", 1), ("1, 2,, 4", 1), ("[1,,2]", 1), ("1\t\t3", 1), ("1\n,2", 2), ('1\n""\n3', 2),
    ("1, 2, ..., 9", 1), ("1\n2\n…\n9", 3), ("[1 2 ... 8 9]", 1), ("0 1\n1 1\n3 2\n4 3", 3),
    ("0 1\n1 1\n1 2\n2 3", 3), ("0,1\n1,\n2,2\n3,3", 2), ("0 1\n1 1\n2 2 7\n3 3", 3),
    ("n,a,b\n0,1,2\n1,3,4", 2), ("a b c\n5 1 2\n9 3 4", 2), ("0,1,2\n1,3,4\n2,5,6", 1), ("0,1,2,3\n1,1,2,3", 1),
    ("n,a(n)\n0,\n1,\n2,\n", 2), ("value\nabout 1\n2\n3", 2), ('value\n""\n2\n3', 2),
])
def test_doubt_is_refused_with_its_line(http, text, line):
    reply, terms = read(http, text)
    assert (reply.problem, reply["line"], terms) == ((400, "ambiguous_input"), line, [])
    assert ";" in reply["detail"], "the mend is missing"


def test_doubt_at_the_end_of_a_long_line(http):
    assert read(http, "1234 " * 5000 + "1,024")[0].problem == (400, "ambiguous_input")


def test_a_title_above_wrapped_rows(http):
    assert read(http, "Fibonacci numbers\n0 1 1 2\n3 5 8 13")[1] == strings([0, 1, 1, 2, 3, 5, 8, 13])


@pytest.mark.parametrize("text, format, expected", [
    ("0 1\n1 1\n", "list", [0, 1, 1, 1]), ("1,024", "list", [1, 24]), ("7 9", "indexed", [9]),
])
def test_a_forced_format(http, text, format, expected):
    assert read(http, text, query="format=" + format)[1] == strings(expected)


@pytest.mark.parametrize("term", [
    "x", "1/0", "1//2", "--1", "0x", "1.2.3", "1/2.5", "1_000", "NaN", "1e", "½", ".", "#N/A", "5%", "1-2",
])
def test_invalid_terms(http, term):
    for body, line in [(f"1\n2\n{term}\n4", 3), (f'{{"terms": [1, 2, "{term}"]}}', None)]:
        reply, terms = read(http, body)
        assert (reply.problem, reply["index"], reply.json.get("line")) == ((400, "invalid_term"), 2, line)
        assert term in reply["detail"] and terms == []


@pytest.mark.parametrize("body", ["NaN\n1\n2", "x 1 2 3", "only words", b"\x01\x00\x00\x00\x02\x00\x00\x00",
                                  '{"terms": [1, null]}', '{"terms": [[1]]}', '{"terms": ["1 2 3"]}',
                                  '{"terms": [""]}', '{"terms": ["\\u0000"]}', "(1, 2"])
def test_what_is_not_a_list_of_numbers(http, body):
    assert read(http, body)[0].problem == (400, "invalid_term")


@pytest.mark.parametrize("body", ["1.23457E+11", "[1e3]", '{"terms": ["2e-1"]}'])
def test_exponents_are_inexact(http, body):
    assert read(http, body)[0].problem == (400, "inexact_term")


@pytest.mark.parametrize("field, expected", [
    ("Q", ["123456789012345678901234567890", "-5", "5", "10", "31", "3/4", "1/10", "2", "0", str(2**64)]),
    ("GF(7)", ["0", "2", "5", "3", "3", "6", "5", "2", "0", "2"]),
])
def test_numbers_are_read_exactly(http, field, expected):
    body = f'[123456789012345678901234567890, -5, +5, "010", "0x1f", "3/4", 0.1, 2.0, -0, {2**64}]'
    assert read(http, body, field, Content_Type="application/json")[1] == expected


@pytest.mark.parametrize("field, term", [("GF(7)", "1/14"), ("GF(2)", "0.5"), ("GF(256)", "256"),
                                         ("GF(9)", "-1"), ("GF(9)", "1/2")])
def test_numbers_that_are_no_elements(http, field, term):
    assert read(http, [1, term], field)[0]["index"] == 1


@pytest.mark.parametrize("body, problem", [
    ('{"terms": [1, 2', "invalid_json"), ('{"terms": [1 2]}', "invalid_json"), ("[1, 2", "invalid_json"),
    ('{"terms": [1], "terms": [2]}', "invalid_json"), ("{terms: [1]}", "invalid_json"),
    ('{"terms": [1]} x', "invalid_json"), ('{"terms": [1,024]}', "invalid_json"), (b'{"\xff": 1}', "invalid_request"),
    ('{"terms": 12}', "invalid_request"), ('{"terms": [], "offset": -1}', "invalid_request"),
    ('{"terms": [], "offset": 1.5}', "invalid_request"), ('{"terms": [], "offset": "1"}', "invalid_request"),
    ('{"terms": [], "offset": 99999999999999999999}', "invalid_request"),
])
def test_bad_json(http, body, problem):
    assert read(http, body)[0].problem == (400, problem)


@pytest.mark.parametrize("text", ["011010", "0110 10", "01\n10 1\r\n0\n", "0 1 1 0 1 0", "bits\n011 # one\n010"])
def test_bits(http, text):
    reply, terms = read(http, text, "GF(2)")
    assert ("".join(terms), reply["format"]) == ("011010", "bits")


@pytest.mark.parametrize("text", ["0110 0120", "0110,1001", "0 1\n1 0"])
def test_doubtful_bits(http, text):
    assert read(http, text, "GF(2)")[0].problem == (400, "ambiguous_input")


def test_integers_in_gf2_are_reduced(http):
    assert read(http, "0, 1, 1, 2, 3, 5, 8, 13", "GF(2)")[1] == list("01101101")
    assert read(http, "0 1\n1 0\n2 1\n", "GF(2)")[1] == list("101")


@pytest.mark.parametrize("field, query, body, expected", [
    ("GF(2)", "encoding=bits&count=10", b"\xc1\x40", [1, 1, 0, 0, 0, 0, 0, 1, 0, 1]),
    ("GF(2)", "encoding=bits-lsb", b"\xc1", [1, 0, 0, 0, 0, 0, 1, 1]),
    ("GF(256)", "encoding=u8", b"\x00\xff[", [0, 255, 91]),
    ("GF(7)", "encoding=u32le", struct.pack("<2I", 9, 2**32 - 1), [2, 3]),
    ("Q", "encoding=u64le", struct.pack("<Q", 2**64 - 1), [2**64 - 1]),
])
def test_binary(http, field, query, body, expected):
    assert read(http, body, field, query, **BINARY)[1] == strings(expected)


@pytest.mark.parametrize("query", ["", "encoding=u32le", "encoding=bits&count=25", "encoding=bits&count=16",
                                   "encoding=u8&count=2", "encoding=u16", "encoding=u8&format=list"])
def test_bad_binary(http, query):
    assert read(http, b"123", "GF(2)", query, **BINARY)[0].problem == (400, "invalid_request")


def test_an_encoding_is_not_ignored(http):
    assert read(http, b"123", query="encoding=u8")[0].problem == (400, "invalid_request")


def test_binary_replies(http):
    accept = {"Accept": "application/octet-stream"}
    reply = http.post("/v1/solve?field=GF(7)&encoding=u32le", "0 1 1 2", **accept)
    assert (reply.body, reply.headers["Massey-Degree"]) == (struct.pack("<3I", 6, 6, 1), "2")
    session = http.create(field="GF(2)", terms=[0, 0, 1, 0, 1, 1, 1])
    assert http.get(session + "/polynomial?encoding=bits", **accept).body == bytes([0b11010000])
    assert http.get(session + "/polynomial?encoding=bits-lsb", **accept).body == bytes([0b1011])
    for field in ("Q", "GF(257)"):
        assert http.post(f"/v1/solve?field={field}&encoding=u8", "1", **accept).status == 400


@pytest.mark.parametrize("query, type, body", [
    ("", "text/plain", b"10 20 40"), ("", "application/json", b'{"terms": [10, 20, 40]}'),
    ("encoding=u32le", "application/octet-stream", struct.pack("<3I", 10, 20, 40)),
])
def test_chunks_may_end_anywhere(daemon, query, type, body):
    head = f"POST /v1/solve?{query} HTTP/1.1\r\nHost: localhost\r\nContent-Type: {type}\r\n"
    head += "Transfer-Encoding: chunked\r\n\r\n"
    chunks = b"".join(b"1\r\n%c\r\n" % byte for byte in body)
    assert read_reply(daemon.send(head.encode() + chunks + b"0\r\n\r\n"))["text"] == "x - 2"
