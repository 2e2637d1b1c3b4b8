"""Replies as Python values."""

from __future__ import annotations

import dataclasses
from typing import Any, Mapping, NamedTuple, TypeVar

from .algebra import latex_of, matrix_latex_of, sympy_expression, sympy_polynomial
from .elements import Element, read_element, read_elements


@dataclasses.dataclass(frozen=True)
class Summary:
    """What a session holds. `missing` has the first 100 gaps."""

    field: str
    modulus: str | None
    length: int
    pending: int
    missing: list[range]
    column_lengths: list[int] = dataclasses.field(default_factory=list, init=False, compare=False)
    warnings: list[str] = dataclasses.field(default_factory=list, init=False, compare=False)


class Outlook(NamedTuple):
    """The best guess of a session with `kinds`."""

    kind: str
    order: int | None
    degree: int | None
    surplus: int


class Image(NamedTuple):
    """How far a session of residues has come modulo one prime."""

    prime: int
    length: int
    degree: int
    state: str
    terms_needed: int


@dataclasses.dataclass(frozen=True)
class Status(Summary):
    """`degrees` has one degree for each column. The last three are for a session of residues."""

    degree: int
    surplus: int
    state: str
    terms_needed: int
    degrees: list[int] = dataclasses.field(default_factory=list, init=False, compare=False)
    guess: Outlook | None = dataclasses.field(default=None, init=False, compare=False)
    images: list[Image] = dataclasses.field(default_factory=list, init=False, compare=False)
    discarded: list[int] = dataclasses.field(default_factory=list, init=False, compare=False)
    primes_needed: int = dataclasses.field(default=0, init=False, compare=False)

    @property
    def settled(self) -> bool:
        """Whether the state is stable or proven."""
        return self.state in ("stable", "proven")


@dataclasses.dataclass(frozen=True)
class Polynomial(Status):
    """`coefficients` ascend and end in 1; or are matrices; or are empty, if they were not asked
    for. `extras` has what `include` and `next` asked for."""

    coefficients: list[Any]
    preperiod: int
    text: str | None
    extras: dict[str, Any]

    def to_sympy(self) -> Any:
        """A Poly in x, over an extension also in z, a root of its modulus; or a Matrix."""
        if not self.coefficients:
            raise ValueError("this result has no coefficients")
        return sympy_polynomial(self.coefficients, self.field)

    def _sympy_(self) -> Any:
        return self.to_sympy().as_expr()

    def _repr_latex_(self) -> str | None:
        if not self.coefficients or len(self.degrees) > _MOST_TYPESET_COLUMNS:
            return None
        write = matrix_latex_of if isinstance(self.coefficients[0], list) else latex_of
        field = "" if self.field == "Q" else " over " + self.field.replace("^", "**")
        return f"${write(self.coefficients)} \\qquad \\text{{{self.state.replace('_', ' ')}{field}}}$"


@dataclasses.dataclass(frozen=True)
class Solutions:
    """`results` is empty if only the degrees were asked for."""

    degrees: list[int]
    results: list[Polynomial]
    randomness: dict[str, Any] | None
    warnings: list[str]


class Place(NamedTuple):
    exponent: int
    weight: Element


class Correction(NamedTuple):
    at: int
    given: Element | None
    implied: Element


@dataclasses.dataclass(frozen=True)
class Guess:
    """The keys of the API. Those that its kind does not have are None."""

    kind: str
    text: str
    equation: str
    latex: str
    surplus: int
    state: str
    coefficients: list[Any]
    order: int | None = None
    degree: int | None = None
    field: str | None = None
    multiplier: Element | None = None
    increment: Element | None = None
    corrections: list[Correction] | None = None
    next: list[Element] | None = None
    undetermined: int | None = None
    evidence: int | None = None
    formula: str | None = None
    valid_from: int | None = None
    bit_order: str | None = None
    segments: list[range] | None = None

    def __str__(self) -> str:
        doubt = " (tentative)" if self.state == "tentative" else ""
        return f"{self.equation}, confirmed by {self.surplus} terms{doubt}"

    def to_sympy(self) -> Any:
        """`text`: an expression that is 0, or a list of such."""
        return sympy_expression(self.text)

    _sympy_ = to_sympy

    def _repr_latex_(self) -> str:
        return f"${self.latex} \\qquad \\text{{{self.state}}}$"


class Guesses(list[Guess]):
    """The most useful first. `searched` says how far each kind was looked for."""

    searched: dict[str, dict[str, Any]]

    def _repr_latex_(self) -> str | None:
        lines = " \\\\ ".join(guess._repr_latex_().strip("$") for guess in self)
        return f"$\\begin{{array}}{{l}} {lines} \\end{{array}}$" if self else None


class Grant(NamedTuple):
    """`expires` counts seconds since 1970."""

    token: str
    expires: int


_MOST_TYPESET_COLUMNS = 6
_Result = TypeVar("_Result", bound=Summary)


def _build(kind: type[_Result], reply: Mapping[str, Any], **values: Any) -> _Result:
    values = {"pending": 0, "column_lengths": [reply["length"]], "degrees": [reply.get("degree")],
              **reply, **values, "missing": [range(*gap) for gap in reply.get("missing", [])],
              "guess": reply.get("guess") and Outlook(*(reply["guess"][key] for key in Outlook._fields)),
              "images": [Image(int(image["prime"]), *(image[key] for key in Image._fields[1:]))
                         for image in reply.get("images", [])],
              "discarded": [int(prime) for prime in reply.get("discarded", [])]}
    fields = dataclasses.fields(kind)
    result = kind(**{field.name: values[field.name] for field in fields if field.init})
    for field in fields:
        if not field.init and field.name in values:
            object.__setattr__(result, field.name, values[field.name])
    return result


def summary_of(reply: Mapping[str, Any]) -> Summary:
    return _build(Summary, reply)


def status_of(reply: Mapping[str, Any]) -> Status:
    return _build(Status, reply)


def _with_masks(register: Mapping[str, Any]) -> dict[str, Any]:
    return {key: _with_masks(value) if isinstance(value, dict)
            else int(value, 16) if key in ("seed", "mask", "state") else value
            for key, value in register.items()}


def _extras_of(reply: Mapping[str, Any]) -> dict[str, Any]:
    extras = {key: reply[key] for key in ("latex", "profile", "primitive") if key in reply}
    for key in {"recurrence", "connection", "next", "jump", "determinant"} & reply.keys():
        extras[key] = read_elements(reply[key])
    if "generating_function" in reply:
        parts = reply["generating_function"]
        extras["generating_function"] = {key: read_elements(parts[key]) for key in parts}
    if "factors" in reply:
        extras["factors"] = [(read_elements(factor["coefficients"]), factor["multiplicity"])
                             for factor in reply["factors"]]
    if "period" in reply:
        extras["period"] = reply["period"] and read_element(reply["period"])
    if "register" in reply:
        extras["register"] = _with_masks(reply["register"])
    if "sparse" in reply:
        extras["sparse"] = reply["sparse"] and [
            Place(int(each["exponent"]), read_element(each["weight"])) for each in reply["sparse"]]
    if "closed_form" in reply:
        parts = [{key: read_elements(part[key]) for key in part}
                 for part in reply["closed_form"]["parts"]]
        extras["closed_form"] = {**reply["closed_form"], "parts": parts}
    return extras


def polynomial_of(reply: Mapping[str, Any]) -> Polynomial:
    return _build(Polynomial, reply, coefficients=read_elements(reply.get("coefficients", [])),
                  preperiod=reply.get("preperiod", 0), text=reply.get("text"),
                  extras=_extras_of(reply))


def solutions_of(reply: Mapping[str, Any]) -> Solutions:
    shared = {"field": reply["field"], "modulus": reply["modulus"]}
    results = [polynomial_of({**shared, **result}) for result in reply.get("results", [])]
    return Solutions(reply["degrees"], results, reply.get("randomness"), reply["warnings"])


def _guess_of(reply: Mapping[str, Any]) -> Guess:
    values: dict[str, Any] = {field.name: reply.get(field.name)
                              for field in dataclasses.fields(Guess)}
    for key in {"coefficients", "next", "multiplier", "increment"} & reply.keys():
        values[key], = read_elements([reply[key]])
    if "corrections" in reply:
        values["corrections"] = [
            Correction(each["index"], each["given"] and read_element(each["given"]),
                       read_element(each["implied"]))
            for each in reply["corrections"]]
    if "segments" in reply:
        values["segments"] = [range(*ends) for ends in reply["segments"]]
    values["coefficients"] = values["coefficients"] or []
    return Guess(**values)


def guesses_of(reply: Mapping[str, Any]) -> Guesses:
    guesses = Guesses(map(_guess_of, reply["guesses"]))
    guesses.searched = reply["searched"]
    return guesses
