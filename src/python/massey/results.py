"""Replies as Python values, and terms as the API wants them."""

from __future__ import annotations

import dataclasses
import operator
from fractions import Fraction
from typing import Any, Iterable, Mapping, SupportsIndex, Union

Element = Union[int, Fraction]
Term = Union[SupportsIndex, Fraction, str]

_SAFE_DIGITS = 600  # Python may be set to refuse any longer conversion between int and str


def _read_integer(text: str) -> int:
    if len(text) <= _SAFE_DIGITS:
        return int(text)
    if text[0] == "-":
        return -_read_integer(text[1:])
    half = len(text) // 2
    scale: int = 10**half
    return _read_integer(text[:-half]) * scale + _read_integer(text[-half:])


def _write_integer(value: int) -> str:
    if value.bit_length() <= 3 * _SAFE_DIGITS:
        return str(value)
    if value < 0:
        return "-" + _write_integer(-value)
    half = value.bit_length() * 3 // 20
    high, low = divmod(value, 10**half)
    return _write_integer(high) + _write_integer(low).zfill(half)


def read_elements(texts: Iterable[str]) -> list[Element]:
    def read(text: str) -> Element:
        numerator, _, denominator = text.partition("/")
        whole = _read_integer(numerator)
        return Fraction(whole, _read_integer(denominator)) if denominator else whole

    return [read(text) for text in texts]


def write_terms(terms: Iterable[Term]) -> list[str]:
    def write(term: Term) -> str:
        if isinstance(term, str):
            return term
        if isinstance(term, Fraction):
            return f"{_write_integer(term.numerator)}/{_write_integer(term.denominator)}"
        if isinstance(term, float):
            raise TypeError(f"the float {term!r} may be rounded; pass an int, a Fraction or a str")
        return _write_integer(operator.index(term))

    if isinstance(terms, str):
        raise TypeError("terms are an iterable of numbers, not one string")
    return [write(term) for term in terms]


@dataclasses.dataclass(frozen=True)
class Summary:
    """What a session holds. `missing` has the first 100 gaps."""

    field: str
    modulus: str | None
    length: int
    pending: int
    missing: list[range]


@dataclasses.dataclass(frozen=True)
class Status(Summary):
    degree: int
    surplus: int
    state: str
    terms_needed: int

    @property
    def settled(self) -> bool:
        """Whether the state is stable or proven."""
        return self.state in ("stable", "proven")


@dataclasses.dataclass(frozen=True)
class Polynomial(Status):
    """`coefficients` ascend and end in 1. `extras` has what `include` and `next` asked for."""

    coefficients: list[Element]
    preperiod: int
    text: str | None
    extras: dict[str, Any]


def _summary_values(reply: Mapping[str, Any]) -> tuple[str, str | None, int, int, list[range]]:
    gaps = [range(*gap) for gap in reply.get("missing", [])]
    return reply["field"], reply["modulus"], reply["length"], reply.get("pending", 0), gaps


def _verdict_values(reply: Mapping[str, Any]) -> tuple[int, int, str, int]:
    return reply["degree"], reply["surplus"], reply["state"], reply["terms_needed"]


def summary_of(reply: Mapping[str, Any]) -> Summary:
    return Summary(*_summary_values(reply))


def status_of(reply: Mapping[str, Any]) -> Status:
    return Status(*_summary_values(reply), *_verdict_values(reply))


def _extras_of(reply: Mapping[str, Any]) -> dict[str, Any]:
    extras = {key: reply[key] for key in ("latex", "profile", "primitive") if key in reply}
    for key in {"recurrence", "connection", "next"} & reply.keys():
        extras[key] = read_elements(reply[key])
    if "generating_function" in reply:
        parts = reply["generating_function"]
        extras["generating_function"] = {key: read_elements(parts[key]) for key in parts}
    if "factors" in reply:
        extras["factors"] = [(read_elements(factor["coefficients"]), factor["multiplicity"])
                             for factor in reply["factors"]]
    if "period" in reply:
        extras["period"] = reply["period"] and _read_integer(reply["period"])
    return extras


def polynomial_of(reply: Mapping[str, Any]) -> Polynomial:
    return Polynomial(*_summary_values(reply), *_verdict_values(reply),
                      read_elements(reply["coefficients"]), reply["preperiod"], reply["text"],
                      _extras_of(reply))
