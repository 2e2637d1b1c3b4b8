"""The way in."""

from __future__ import annotations

import secrets
import urllib.parse
import warnings
from typing import Any, Iterable

from .elements import (Element, Term, foreign_field, pack_matrices, read_elements, write_names,
                       write_number, write_terms)
from .errors import MasseyError, MasseyWarning
from .results import Guesses, Polynomial, Solutions, guesses_of, polynomial_of, solutions_of
from .session import Session
from .transport import Transport


class Client:
    """A daemon, or a cluster behind one address.

    A request that finds it away or busy is tried again for `retry_for` seconds. `timeout` bounds
    the wait for one reply, and `ca_file` names certificates to trust.
    """

    def __init__(self, url: str = "http://127.0.0.1:8469", token: str | None = None, *,
                 retry_for: float = 120, timeout: float = 330, ca_file: str | None = None) -> None:
        self._transport = Transport(url, token, retry_for, timeout, ca_file)

    @property
    def url(self) -> str:
        return self._transport.url

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes this thread's connection. The next call opens another."""
        self._transport.close()

    def _post(self, route: str, given: object, body: dict[str, object]) -> dict[str, Any]:
        reply = self._transport.call("POST", "/v1/" + route, body)
        theirs = foreign_field(given)
        ours = reply.get("field"), reply.get("modulus") and reply["modulus"].replace("*", "")
        if theirs and ours[0] and theirs != ours:
            warnings.warn(f"the terms were read in {ours[0]}, but their array is of another field; "
                          f"say field={theirs[0]!r}, modulus={theirs[1]!r}", MasseyWarning, 3)
        return reply

    def solve(self, terms: Iterable[Term], field: str = "Q", *, modulus: str | None = None,
              degree_bound: int | None = None, confirmations: int | None = None,
              include: Iterable[str] = (), next: int | None = None, coefficients: bool = True,
              rows: int | None = None, columns: int | None = None,
              first_index: int | None = None, jump: Term | None = None, base: Term | None = None,
              exponent_bound: Term | None = None) -> Polynomial:
        """The minimal polynomial of the terms, with no session."""
        settings: dict[str, object] = {
            "field": field, "modulus": modulus, "degree_bound": degree_bound,
            "confirmations": confirmations, "include": write_names(include), "next": next,
            "rows": rows, "columns": columns, "first_index": first_index, "jump": write_number(jump),
            "base": write_number(base), "exponent_bound": write_number(exponent_bound)}
        if rows or columns:
            terms = list(terms)
            if packed := pack_matrices(terms, int(rows or 1), int(columns or 1)):
                query = {**settings, "encoding": packed.encoding, "count": packed.terms,
                         "coefficients": int(coefficients)}
                return polynomial_of(self._transport.call("POST", "/v1/solve", packed.data, query))
        settings["coefficients"] = None if coefficients else False
        return polynomial_of(self._post("solve", terms, {**settings, "terms": write_terms(terms)}))

    def solve_many(self, sequences: Iterable[Iterable[Term]] | Iterable[Term], field: str = "Q", *,
                   split: int | None = None, modulus: str | None = None,
                   degree_bound: int | None = None, confirmations: int | None = None,
                   include: Iterable[str] = (), next: int | None = None,
                   coefficients: bool = True, first_index: int | None = None,
                   jump: Term | None = None, base: Term | None = None,
                   exponent_bound: Term | None = None) -> Solutions:
        """Solves each sequence; or, with `split`, each block of that many terms of one."""
        items: Iterable[Any] = sequences
        given = write_terms(items) if split else [write_terms(terms) for terms in items]
        return solutions_of(self._post("solve-many", sequences, {
            "terms" if split else "sequences": given, "split": split, "field": field,
            "modulus": modulus, "degree_bound": degree_bound, "confirmations": confirmations,
            "include": write_names(include), "next": next, "coefficients": coefficients,
            "first_index": first_index, "jump": write_number(jump), "base": write_number(base),
            "exponent_bound": write_number(exponent_bound)}))

    def guess(self, terms: Iterable[Term | None], field: str = "Q", *, modulus: str | None = None,
              confirmations: int | None = None, kinds: Iterable[str] = (), next: int | None = None,
              max_order: int | None = None, max_degree: int | None = None,
              first_index: int | None = None) -> Guesses:
        """Equations that hold for every term, the most useful first. None is an unknown term."""
        return guesses_of(self._post("guess", terms, {
            "terms": write_terms(terms, "?"), "field": field, "modulus": modulus,
            "confirmations": confirmations, "kinds": write_names(kinds), "next": next,
            "max_order": max_order, "max_degree": max_degree, "first_index": first_index}))

    def predict(self, recurrence: Iterable[Term], terms: Iterable[Term], start: int | None = None,
                count: int = 1, field: str = "Q", *, modulus: str | None = None,
                first_index: int | None = None) -> list[Element]:
        """Terms from index `start` of a(n) = c1 a(n-1) + ... + cL a(n-L), given the first L.

        `recurrence` may instead be rows: the `coefficients` of a holonomic guess.
        """
        written = write_terms(recurrence)
        key = "equation" if written and isinstance(written[0], list) else "recurrence"
        return read_elements(self._post("predict", terms, {
            key: written, "terms": write_terms(terms), "from": start, "count": count, "field": field,
            "modulus": modulus, "first_index": first_index})["terms"])

    def session(self, field: str = "Q", *, id: str | None = None, modulus: str | None = None,
                degree_bound: int | None = None, confirmations: int | None = None,
                ttl: int | None = None, rows: int | None = None,
                columns: int | None = None, kinds: Iterable[str] = (), residues: bool = False) -> Session:
        """Creates a session, or joins the one with this `id` and the same settings.

        With `kinds` it waits for a guess of one of them. With `residues` it takes terms only modulo primes.
        """
        id = secrets.token_hex(16) if id is None else id  # chosen here, so a retry makes no second
        path = "/v1/sessions/" + urllib.parse.quote(id, safe="")
        try:
            reply = self._transport.call("PUT", path, {
                "field": field, "modulus": modulus, "degree_bound": degree_bound,
                "confirmations": confirmations, "ttl": ttl, "rows": rows, "columns": columns,
                "kinds": write_names(kinds), "residues": residues or None})
        except MasseyError as error:
            if error.code != "forbidden":
                raise
            reply = self._transport.call("GET", path)  # a grant cannot create, and joins whatever is there
        return Session(self._transport, id, reply.get("column_lengths", reply["length"]),
                       reply.get("rows", 1))
