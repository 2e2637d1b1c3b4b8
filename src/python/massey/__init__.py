"""A client for masseyd, which finds the shortest linear recurrence of a streamed sequence."""

from .client import Client
from .errors import MasseyError, NotFound, TermConflict, Unavailable
from .results import Element, Polynomial, Status, Summary, Term
from .session import Session

__all__ = [
    "Client", "Element", "MasseyError", "NotFound", "Polynomial", "Session", "Status", "Summary",
    "Term", "TermConflict", "Unavailable",
]
