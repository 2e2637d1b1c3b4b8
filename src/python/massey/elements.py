"""Python's numbers to and from the API's, exactly."""

from __future__ import annotations

import operator
import sys
from fractions import Fraction
from typing import Any, Iterable, NamedTuple, SupportsIndex, Union

Element = Union[int, Fraction]
# Or another library's exact number; or, in a sequence of matrices, rows of those.
Term = Union[SupportsIndex, Fraction, str, Iterable[Any]]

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


def read_element(text: str) -> Element:
    numerator, _, denominator = text.partition("/")
    whole = _read_integer(numerator)
    return Fraction(whole, _read_integer(denominator)) if denominator else whole


def read_elements(texts: Iterable[Any]) -> list[Any]:
    """Nested lists stay nested."""
    return [read_element(text) if isinstance(text, str) else read_elements(text) for text in texts]


def _part(number: Any, name: str) -> int:
    part = getattr(number, name)
    return operator.index(part() if callable(part) else part)  # Sage's are methods


def write_term(term: Any) -> Any:
    if isinstance(term, str):
        return term
    if isinstance(term, int):
        return _write_integer(int(term))
    if hasattr(term, "dtype") and hasattr(term, "tolist") and term.dtype.kind != "f":
        return write_term(term.tolist())
    if isinstance(term, (list, tuple)):
        return [write_term(entry) for entry in term]
    if hasattr(term, "__index__") and not hasattr(term, "dtype"):
        return _write_integer(operator.index(term))
    if hasattr(term, "denominator"):
        return "/".join(_write_integer(_part(term, name)) for name in ("numerator", "denominator"))
    if hasattr(term, "to_int"):  # SymPy's residues
        return _write_integer(int(term))
    raise TypeError(f"the {type(term).__name__} {term!r:.40} may be rounded, or no number; "
                    "pass an int, a Fraction or a str")


def write_terms(terms: Iterable[Term | None], unknown: str | None = None) -> list[Any]:
    if isinstance(terms, str):
        raise TypeError("terms are an iterable of numbers, not one string")
    return [write_term(unknown if term is None else term) for term in terms]


def write_number(number: Term | None) -> Any:
    """A parameter that may be too long for JSON, or an expression such as "2^64"."""
    return None if number is None else write_term(number)


def write_names(names: Iterable[str]) -> str | None:
    return (names if isinstance(names, str) else ",".join(names)) or None


class Packed(NamedTuple):
    data: bytes
    encoding: str
    terms: int


def pack_matrices(terms: Any, rows: int, width: int) -> Packed | None:
    """NumPy matrices of natural numbers as binary. None for anything else, which goes as JSON."""
    numpy = sys.modules.get("numpy")
    if not numpy or len(terms) == 0 or not all(isinstance(term, numpy.ndarray) for term in terms):
        return None
    shapes = {(rows, width), (rows,)} if width == 1 else {(rows, width)}
    kinds = {(term.shape, term.dtype) for term in terms}
    shape, dtype = kinds.pop()
    if kinds or shape not in shapes or dtype.kind not in "biu":
        return None
    entries = numpy.stack([term.view(numpy.ndarray) for term in terms])
    bits = int(entries.max()).bit_length()
    if entries.min() < 0:
        return None
    if bits <= 1:
        return Packed(numpy.packbits(entries).tobytes(), "bits", len(terms))
    size = 4 if bits <= 32 else 8
    return Packed(entries.astype(f"<u{size}").tobytes(), f"u{8 * size}le", len(terms))


def foreign_field(terms: Any) -> tuple[str, str | None] | None:
    """The field and modulus of a galois array, as the API writes them."""
    kind: Any = type(terms[0] if type(terms) is list and terms else terms)
    if not hasattr(kind, "irreducible_poly"):
        return None
    if kind.degree == 1:
        return f"GF({kind.characteristic})", None
    modulus = str(kind.irreducible_poly).replace(" ", "")
    return f"GF({kind.characteristic}^{kind.degree})", modulus
