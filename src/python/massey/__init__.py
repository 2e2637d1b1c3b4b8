"""A client for masseyd, which finds the shortest linear recurrence of a streamed sequence."""

from .client import Client
from .elements import Element, Term
from .errors import MasseyError, MasseyWarning, NotFound, TermConflict, Unavailable
from .moduli import primes
from .private import guess, local, solve
from .results import Correction, Grant, Guess, Guesses, Image, Outlook, Place, Polynomial, Solutions, Status, Summary
from .session import Session

__all__ = [
    "Client", "Correction", "Element", "Grant", "Guess", "Guesses", "Image", "MasseyError", "MasseyWarning", "NotFound",
    "Outlook", "Place", "Polynomial", "Session", "Solutions", "Status", "Summary", "Term", "TermConflict",
    "Unavailable", "guess", "local", "primes", "solve",
]
