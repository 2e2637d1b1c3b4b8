"""HTTP with kept-alive connections and retries. Every request sent here is safe to repeat."""

from __future__ import annotations

import http.client
import json
import operator
import os
import random
import socket
import ssl
import threading
import time
import urllib.parse
import warnings
from typing import Any, Mapping

from .errors import MasseyError, MasseyWarning, Unavailable, error_of

_FIRST_DELAY = 0.05
_LONGEST_DELAY = 2.0
_BINARY = "application/octet-stream"


def _parse(data: bytes) -> dict[str, Any]:
    reply: dict[str, Any] = json.loads(data) if data.startswith(b"{") else {}
    return reply


def _plain(value: Any) -> int:
    """Another library's integer or truth value, as Python's own."""
    if getattr(getattr(value, "dtype", None), "kind", None) == "b":
        return bool(value)
    return operator.index(value)


class UnixConnection(http.client.HTTPConnection):
    def __init__(self, path: str, timeout: float) -> None:
        super().__init__("localhost", timeout=timeout)
        self.path = path

    def connect(self) -> None:
        self.sock = socket.socket(socket.AF_UNIX)
        self.sock.connect(self.path)  # with a timeout, it would not wait its turn
        self.sock.settimeout(self.timeout)


class Transport:
    """Safe across threads and forks: each has a connection of its own. Pickles without them."""

    def __init__(self, url: str, token: str | None, retry_for: float, timeout: float,
                 ca_file: str | None) -> None:
        self.url = url
        self._url = urllib.parse.urlsplit("unix://localhost" if url.startswith("unix:") else url)
        if self._url.scheme not in ("http", "https", "unix") or not self._url.hostname:
            raise ValueError("the URL must start with http://, https:// or unix:")
        self._token = token
        self._retry_for = retry_for
        self._timeout = timeout
        self._ca_file = ca_file
        self._local = threading.local()

    def __reduce__(self) -> tuple[type[Transport], tuple[object, ...]]:
        settings = (self._token, self._retry_for, self._timeout, self._ca_file)
        return Transport, (self.url, *settings)

    def close(self) -> None:
        if hasattr(self._local, "holder"):
            self._local.holder.connection.close()

    def _connect(self) -> http.client.HTTPConnection:
        if self._url.scheme == "unix":
            return UnixConnection(self.url[len("unix:"):], self._timeout)
        if self._url.scheme == "http":
            return http.client.HTTPConnection(self._url.netloc, timeout=self._timeout)
        try:
            context = ssl.create_default_context(cafile=self._ca_file)
        except OSError as error:  # trying again would not mend it
            raise MasseyError("untrusted", f"cannot use ca_file {self._ca_file}: {error}") from error
        return http.client.HTTPSConnection(self._url.netloc, timeout=self._timeout, context=context)

    def _connection(self) -> http.client.HTTPConnection:
        holder: _Holder | None = getattr(self._local, "holder", None)
        if holder is None or holder.process != os.getpid():
            holder = self._local.holder = _Holder(self._connect())
        return holder.connection

    def _exchange(self, method: str, target: str, body: bytes | None,
                  headers: dict[str, str]) -> tuple[int, bytes]:
        if self._token:
            headers["Authorization"] = f"Bearer {self._token}"
        connection = self._connection()
        try:
            connection.request(method, target, body, headers)
            response = connection.getresponse()
            return response.status, response.read()
        except BaseException:
            connection.close()
            raise

    def _attempt(self, method: str, target: str, body: bytes | None,
                 headers: dict[str, str]) -> bytes:
        try:
            status, data = self._exchange(method, target, body, headers)
        except ssl.SSLCertVerificationError as error:
            raise MasseyError("untrusted", str(error)) from error
        except (OSError, http.client.HTTPException) as error:
            place = self.url if self._url.scheme == "unix" else self._url.netloc
            raise Unavailable("unreachable", f"{place}: {error!r}") from error
        if status // 100 != 2:
            raise error_of(status, _parse(data))
        return data

    def call(self, method: str, path: str, body: Mapping[str, object] | bytes | None = None,
             query: Mapping[str, object] | None = None) -> dict[str, Any]:
        """Keys whose value is None are left out. The reply's warnings become Python's."""
        headers = {"Content-Type": _BINARY if isinstance(body, bytes) else "application/json"}
        if isinstance(body, Mapping):
            given = {key: value for key, value in body.items() if value is not None}
            body = json.dumps(given, separators=(",", ":"), default=_plain).encode()
        reply = _parse(self._retry(method, path, body, query, {} if body is None else headers))
        for warning in reply.get("warnings", []):
            warnings.warn(warning, MasseyWarning, stacklevel=4)
        return reply

    def get_binary(self, path: str, query: Mapping[str, object]) -> bytes:
        return self._retry("GET", path, None, query, {"Accept": _BINARY})

    def _retry(self, method: str, path: str, body: bytes | None,
               query: Mapping[str, object] | None, headers: dict[str, str]) -> bytes:
        given = {key: value for key, value in (query or {}).items() if value is not None}
        target = self._url.path.rstrip("/") + path
        target += "?" + urllib.parse.urlencode(given) if given else ""
        delay, deadline = 0.0, None  # the first retry is at once: an idle connection may be stale
        while True:
            try:
                return self._attempt(method, target, body, headers)
            except Unavailable as error:
                deadline = deadline or time.monotonic() + self._retry_for
                # A session keeps its progress through a timeout; a solve would only repeat it.
                hopeless = error.code == "compute_timeout" and method != "GET"
                if hopeless or (delay > 0 and time.monotonic() >= deadline):
                    raise
            time.sleep(delay * random.uniform(0.5, 1))
            delay = min(max(2 * delay, _FIRST_DELAY), _LONGEST_DELAY)


class _Holder:
    """Closes a thread's connection when the thread, or the transport, goes."""

    def __init__(self, connection: http.client.HTTPConnection) -> None:
        self.connection = connection
        self.process = os.getpid()

    def __del__(self) -> None:
        self.connection.close()
