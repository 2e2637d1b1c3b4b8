"""A sequence held by the daemon."""

from __future__ import annotations

import contextlib
import itertools
import threading
import time
import urllib.parse
from typing import Any, Iterable, Iterator

from .errors import NotFound
from .results import (Element, Polynomial, Status, Summary, Term, polynomial_of, read_elements,
                      status_of, summary_of, write_terms)
from .transport import Transport

_LONGEST_POLL = 25.0  # below the idle timeouts that proxies commonly have
_BATCH_CHARACTERS = 8 << 20


def _batches(terms: list[str]) -> Iterator[list[str]]:
    start, size = 0, 0
    for index, term in enumerate(terms):
        size += len(term) + 3
        if size > _BATCH_CHARACTERS and index > start:
            yield terms[start:index]
            start, size = index, len(term)
    yield terms[start:]


class Session:
    """Made by `Client.session`. It can be pickled, token included, and sent to workers."""

    def __init__(self, transport: Transport, id: str, end: int) -> None:
        self.id = id
        self._transport = transport
        self._path = "/v1/sessions/" + urllib.parse.quote(id, safe="")
        self._end = end
        self._appending = threading.Lock()

    def __reduce__(self) -> tuple[type[Session], tuple[object, ...]]:
        return Session, (self._transport, self.id, self._end)

    def __repr__(self) -> str:
        return f"<massey.Session {self.id}>"

    def _get(self, suffix: str, query: dict[str, object]) -> dict[str, Any]:
        return self._transport.call("GET", self._path + suffix, query=query)

    def _send(self, terms: Iterable[Term], offset: int, evaluate: bool) -> dict[str, Any]:
        for batch in _batches(write_terms(terms)):
            body = {"terms": batch, "offset": offset, "evaluate": evaluate}
            reply = self._transport.call("POST", self._path + "/terms", body)
            offset += len(batch)
            self._end = max(self._end, offset)
        return reply

    def append(self, terms: Iterable[Term], offset: int | None = None) -> Summary:
        """Stores terms from index `offset`; by default, after the last that this object sent.

        Workers that share a session give the offset of each term, and may come in any order.
        """
        if offset is not None:
            return summary_of(self._send(terms, offset, False))
        with self._appending:
            return summary_of(self._send(terms, self._end, False))

    def feed(self, terms: Iterable[Term], *, include: Iterable[str] = (),
             next: int | None = None) -> Polynomial:
        """The lazy loop: draws exactly `terms_needed` terms each round, until that is 0.

        `terms` continues the session from its present length. If it runs out first, the result's
        `state` says how far things got.
        """
        source, status = iter(terms), self.status()
        offset = status.length
        while status.terms_needed > 0:
            drawn: list[Term] = []
            try:
                drawn.extend(itertools.islice(source, status.terms_needed))
            finally:  # terms are costly: keep those that came before a failure
                reply = self._send(drawn, offset, True) if drawn else {}
            if len(drawn) < status.terms_needed:
                break
            offset += len(drawn)
            status = status_of(reply) if "state" in reply else self.status()
        return self.polynomial(include=include, next=next)

    def status(self) -> Status:
        return status_of(self._get("", {}))

    def wait(self, timeout: float | None = None) -> Status:
        """The status once `terms_needed` is 0, or after `timeout` seconds."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        while True:
            left = max(0.0, min(deadline - time.monotonic(), _LONGEST_POLL))
            status = status_of(self._get("", {"wait": f"{left:.3f}"}))
            if status.terms_needed == 0 or time.monotonic() >= deadline:
                return status

    def polynomial(self, *, include: Iterable[str] = (), next: int | None = None) -> Polynomial:
        query: dict[str, object] = {"include": ",".join(include) or None, "next": next}
        return polynomial_of(self._get("/polynomial", query))

    def predict(self, start: int | None = None, count: int = 1) -> list[Element]:
        """Terms from index `start`, which may be huge; by default, those that come next."""
        return read_elements(self._get("/prediction", {"from": start, "count": count})["terms"])

    def terms(self, start: int = 0, count: int | None = None) -> list[Element]:
        """The stored terms, up to the first gap."""
        found: list[Element] = []
        while count is None or len(found) < count:
            left = None if count is None else count - len(found)
            page = self._get("/terms", {"from": start + len(found), "count": left})["terms"]
            if not page:
                break
            found += read_elements(page)
        return found

    def delete(self) -> None:
        """Does nothing if it is gone already, as it is when a reply was lost."""
        with contextlib.suppress(NotFound):
            self._transport.call("DELETE", self._path)
