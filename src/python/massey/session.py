"""A sequence held by the daemon."""

from __future__ import annotations

import contextlib
import importlib
import itertools
import operator
import threading
import time
import urllib.parse
from typing import Any, Iterable, Iterator

from .elements import Element, Term, pack_matrices, read_elements, write_names, write_number, write_terms
from .errors import NotFound
from .results import Grant, Guesses, Polynomial, Status, Summary, guesses_of, polynomial_of, status_of, summary_of
from .transport import Transport

_LONGEST_POLL = 25.0  # below the idle timeouts that proxies commonly have
_BATCH_CHARACTERS = 8 << 20
_BATCH_ENTRIES = 1 << 19  # of matrices
_DRAWING_SECONDS = 0.5  # after which a worker sends what it has, so that little can be lost


def _batches(terms: list[Any]) -> Iterator[list[Any]]:
    start, size = 0, 0
    for index, term in enumerate(terms):
        length = len(str(term)) + 3
        size += length
        if size > _BATCH_CHARACTERS and index > start:
            yield terms[start:index]
            start, size = index, length
    yield terms[start:]


def _for_a_while(source: Iterator[Term]) -> Iterator[Term]:
    until = time.monotonic() + _DRAWING_SECONDS
    for term in source:
        yield term
        if time.monotonic() > until:
            return


class Session:
    """Made by `Client.session`. It can be pickled, token included, and sent to workers."""

    def __init__(self, transport: Transport, id: str, ends: int | list[int], rows: int = 1) -> None:
        self.id = id
        self._transport = transport
        self._path = "/v1/sessions/" + urllib.parse.quote(id, safe="")
        self._ends = [ends] if isinstance(ends, int) else list(ends)  # of each column
        self._rows = rows
        self._image_ends: dict[int, int] = {}
        self._appending = threading.Lock()

    def __reduce__(self) -> tuple[type[Session], tuple[object, ...]]:
        return Session, (self._transport, self.id, self._ends, self._rows)

    def __repr__(self) -> str:
        return f"<massey.Session {self.id}>"

    def _get(self, suffix: str, query: dict[str, object]) -> dict[str, Any]:
        return self._transport.call("GET", self._path + suffix, query=query)

    def _columns(self, column: int | None, width: int | None) -> slice:
        return slice(None) if column is None else slice(column, int(column) + int(width or 1))

    def _bodies(self, terms: Iterable[Term], width: int) -> Iterator[dict[str, Any]]:
        """Each has `count` terms, as binary `data` or as JSON."""
        if self._rows * len(self._ends) > 1 and not isinstance(terms, str):
            terms, step = list(terms), max(1, _BATCH_ENTRIES // (self._rows * max(width, 1)))
            packed = [pack_matrices(terms[at:at + step], self._rows, width)
                      for at in range(0, len(terms), step)]
            if packed and all(packed):
                return ({"data": p.data, "encoding": p.encoding, "count": p.terms}
                        for p in packed if p)
        return ({"terms": batch, "count": len(batch)} for batch in _batches(write_terms(terms)))

    def _send(self, terms: Iterable[Term], offset: int, evaluate: bool, column: int | None = None,
              width: int | None = None, prime: int | None = None) -> dict[str, Any]:
        columns, path = self._columns(column, width), self._path + "/terms"
        offset = operator.index(offset)  # NumPy's narrow integers wrap around
        for body in self._bodies(terms, len(self._ends[columns])):
            place = {"offset": offset, "column": column, "width": width, "evaluate": int(evaluate),
                     "prime": write_number(prime)}
            offset += body["count"]
            if "data" in body:
                reply = self._transport.call("POST", path, body.pop("data"), {**place, **body})
            else:
                reply = self._transport.call("POST", path, {"terms": body["terms"]}, place)
            self._ends[columns] = [max(end, offset) for end in self._ends[columns]]
            if prime:
                self._image_ends[prime] = max(self._image_ends.get(prime, 0), offset)
        return reply

    def append(self, terms: Iterable[Term], offset: int | None = None, *, column: int | None = None,
               width: int | None = None, prime: int | None = None) -> Summary:
        """Stores terms from index `offset`; by default, after the last that this object sent.

        Workers that share a session give the offset of each term, and may come in any order.
        With `column`, each matrix has only that column, or `width` columns from it.
        """
        if offset is not None:
            return summary_of(self._send(terms, offset, False, column, width, prime))
        with self._appending:
            end = min(self._ends[self._columns(column, width)], default=0)
            if prime:
                end = self._image_ends.get(prime) or self._send([], 0, False, prime=prime)["length"]
            return summary_of(self._send(terms, end, False, column, width, prime))

    def feed(self, terms: Iterable[Term], *, include: Iterable[str] = (), next: int | None = None,
             column: int | None = None, width: int | None = None, prime: int | None = None) -> Polynomial:
        """The lazy loop: draws exactly `terms_needed` terms each round, until that is 0.

        `terms` continues the session, or the image modulo `prime`, from its present length. If it
        runs out first, the result's `state` says how far things got. With `column`, see
        `feed_columns`. With `kinds`, the result has coefficients only if its `guess` is linear.
        """
        status = self._feed(terms, column, width, prime)
        if "guess" in status and (status["guess"] or {}).get("kind") != "linear":
            return polynomial_of(status)
        reply = self._get("/polynomial", {"include": write_names(include), "next": next, "prime": prime})
        return polynomial_of({**reply, "guess": status.get("guess")})

    def feed_columns(self, terms: Iterable[Term], column: int | None,
                     width: int | None = None) -> Status:
        """The same loop for one worker's columns, with no polynomial fetched at the end.

        `terms` continues those columns. A worker that is ahead waits for the others.
        """
        return status_of(self._feed(terms, column, width, None))

    def _feed(self, terms: Iterable[Term], column: int | None, width: int | None,
              prime: int | None) -> dict[str, Any]:
        source, status, pause = iter(terms), self._get("", {"prime": prime}), 0.0
        if status.get("residues") and not prime:
            raise ValueError("a session of residues is fed modulo a prime; say prime=")
        offset = min(status.get("column_lengths", [status["length"]])[self._columns(column, width)], default=0)
        while status["terms_needed"] > 0:
            wanted = status["length"] + status["terms_needed"] - offset
            if wanted <= 0:
                pause = min(2 * pause + 0.005, 1.0)
                status = self._get("", {"wait": f"{pause:.3f}"})
                continue
            drawn: list[Term] = []
            try:
                drawn.extend(_for_a_while(itertools.islice(source, wanted)))
            finally:  # terms are costly: keep those that came before a failure
                reply = self._send(drawn, offset, True, column, width, prime) if drawn else {}
            if not drawn:
                break
            offset, pause = offset + len(drawn), 0.0
            status = reply if "state" in reply else self._get("", {"prime": prime})
        return status

    def status(self, *, prime: int | None = None) -> Status:
        return status_of(self._get("", {"prime": prime}))

    def wait(self, timeout: float | None = None, *, prime: int | None = None) -> Status:
        """The status once `terms_needed` is 0, or after `timeout` seconds."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while True:
            left = max(0.0, min(deadline - time.monotonic(), _LONGEST_POLL))
            status = status_of(self._get("", {"wait": f"{left:.3f}", "prime": prime}))
            if status.terms_needed == 0 or time.monotonic() >= deadline:
                return status

    def polynomial(self, *, include: Iterable[str] = (), next: int | None = None,
                   first_index: int | None = None, jump: Term | None = None, base: Term | None = None,
                   exponent_bound: Term | None = None, prime: int | None = None) -> Polynomial:
        return polynomial_of(self._get("/polynomial", {
            "include": write_names(include), "next": next, "first_index": first_index,
            "jump": write_number(jump), "base": write_number(base),
            "exponent_bound": write_number(exponent_bound), "prime": prime}))

    def generator_array(self) -> Any:
        """A matrix generator as a NumPy array, indexed by power, row and column.

        It comes as binary, so the field's elements must fit 64 bits.
        """
        numpy, n = importlib.import_module("numpy"), len(self._ends)
        encoding = "u8" if self.status().field == "GF(2)" else "u64le"
        data = self._transport.get_binary(self._path + "/polynomial", {"encoding": encoding})
        return numpy.frombuffer(data, "u1" if encoding == "u8" else "<u8").reshape(-1, n, n)

    def guess(self, *, kinds: Iterable[str] = (), next: int | None = None,
              max_order: int | None = None, max_degree: int | None = None,
              first_index: int | None = None, prime: int | None = None) -> Guesses:
        return guesses_of(self._get("/guess", {
            "kinds": write_names(kinds), "next": next, "max_order": max_order,
            "max_degree": max_degree, "first_index": first_index, "prime": prime}))

    def predict(self, start: int | None = None, count: int = 1, *,
                first_index: int | None = None, prime: int | None = None) -> list[Element]:
        """Terms from index `start`, which may be huge; by default, those that come next.

        It warns if no term confirms the recurrence.
        """
        query: dict[str, object] = {"from": start, "count": count, "first_index": first_index, "prime": prime}
        return read_elements(self._get("/prediction", query)["terms"])

    def terms(self, start: int = 0, count: int | None = None, *, prime: int | None = None) -> list[Any]:
        """The stored terms, up to the first gap."""
        found: list[Any] = []
        while count is None or len(found) < count:
            left = None if count is None else int(count) - len(found)
            page = self._get("/terms", {"from": int(start) + len(found), "count": left, "prime": prime})["terms"]
            if not page:
                break
            found += read_elements(page)
        return found

    def grant(self, rights: str = "read", ttl: int | None = None) -> Grant:
        """A token to "read" or "append" to this session alone, for `ttl` seconds or else an hour."""
        reply = self._transport.call("POST", self._path + "/grants", {"rights": rights, "ttl": ttl})
        return Grant(reply["token"], reply["expires"])

    def delete(self) -> None:
        """Does nothing if it is gone already, as it is when a reply was lost."""
        with contextlib.suppress(NotFound):
            self._transport.call("DELETE", self._path)
