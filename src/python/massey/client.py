"""The way in."""

from __future__ import annotations

import secrets
import urllib.parse
from typing import Iterable

from .results import Polynomial, Term, polynomial_of, write_terms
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

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes this thread's connection. The next call opens another."""
        self._transport.close()

    def solve(self, terms: Iterable[Term], field: str = "Q", *, modulus: str | None = None,
              degree_bound: int | None = None, confirmations: int | None = None,
              include: Iterable[str] = (), next: int | None = None) -> Polynomial:
        """The minimal polynomial of the terms, with no session."""
        return polynomial_of(self._transport.call("POST", "/v1/solve", {
            "terms": write_terms(terms), "field": field, "modulus": modulus,
            "degree_bound": degree_bound, "confirmations": confirmations,
            "include": list(include), "next": next}))

    def session(self, field: str = "Q", *, id: str | None = None, modulus: str | None = None,
                degree_bound: int | None = None, confirmations: int | None = None,
                ttl: int | None = None) -> Session:
        """Creates a session, or joins the one with this `id` and the same settings."""
        id = secrets.token_hex(16) if id is None else id  # chosen here, so a retry makes no second
        reply = self._transport.call("PUT", "/v1/sessions/" + urllib.parse.quote(id, safe=""), {
            "field": field, "modulus": modulus, "degree_bound": degree_bound,
            "confirmations": confirmations, "ttl": ttl})
        return Session(self._transport, id, reply["length"])
