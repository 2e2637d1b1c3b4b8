"""What a call raises."""

from __future__ import annotations

from typing import Any, Mapping


class MasseyError(Exception):
    """A refusal. `code` is the API's; `sequence`, `index` and `line` say where, or are None."""

    sequence: int | None = None

    def __init__(self, code: str, detail: str, status: int | None = None,
                 index: int | None = None, line: int | None = None) -> None:
        super().__init__(code, detail, status, index, line)  # so that it can be pickled
        self.code = code
        self.detail = detail
        self.status = status
        self.index = index
        self.line = line

    def __str__(self) -> str:
        return f"{self.code}: {self.detail}"


class MasseyWarning(UserWarning):
    """The terms were read, but perhaps not as they were meant."""


class NotFound(MasseyError):
    """The session was deleted, has expired, or never was."""


class TermConflict(MasseyError):
    """The session holds a different term at `index`."""


class Unavailable(MasseyError):
    """The daemon stayed away or busy for as long as the client would wait.

    If no reply came, `code` is "unreachable". An append may then have been stored; repeating it at
    the same offset is safe.
    """


def error_of(status: int, problem: Mapping[str, Any]) -> MasseyError:
    code = problem.get("code", "http_error")
    kinds = {"not_found": NotFound, "term_conflict": TermConflict}
    kind = Unavailable if status in (408, 502, 503, 504) else kinds.get(code, MasseyError)
    detail = problem.get("detail", f"the server answered with HTTP status {status}")
    error = kind(code, detail, status, problem.get("index"), problem.get("line"))
    error.sequence = problem.get("sequence")
    return error
