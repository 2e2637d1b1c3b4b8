"""A client for masseyd, which finds the shortest linear recurrence of a streamed sequence."""

from .client import Client
from .elements import Element, Term
from .errors import MasseyError, MasseyWarning, NotFound, TermConflict, Unavailable
from .results import Correction, Guess, Guesses, Place, Polynomial, Solutions, Status, Summary
from .session import Session

__all__ = [
    "Client", "Correction", "Element", "Guess", "Guesses", "MasseyError", "MasseyWarning",
    "NotFound", "Place", "Polynomial", "Session", "Solutions", "Status", "Summary", "Term", "TermConflict",
    "Unavailable",
]
