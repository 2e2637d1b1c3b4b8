"""Results as LaTeX, and as SymPy's objects."""

from __future__ import annotations

import importlib
import re
from fractions import Fraction
from typing import Any, Sequence

from .elements import Element, write_term

_MOST_SHOWN_TERMS = 40
_SYMPY_NAMES = ("Integer", "Symbol", "Function", "binomial", "factorial", "diff", "gamma", "sqrt", "I", "floor")


def _monomial(size: Element, power: int) -> str:
    numerator, _, denominator = str(write_term(size)).partition("/")
    factor = f"\\frac{{{numerator}}}{{{denominator}}}" if denominator not in ("", "1") else numerator
    return factor if power == 0 else ("" if size == 1 else factor + " ") + ("x" if power == 1 else f"x^{{{power}}}")


def latex_of(coefficients: Sequence[Any]) -> str:
    """Of a long polynomial, only the two ends."""
    present = [(c, power) for power, c in enumerate(coefficients) if c][::-1]
    half = _MOST_SHOWN_TERMS // 2
    is_cut = len(present) > _MOST_SHOWN_TERMS
    parts = [("- " if c < 0 else "+ ") + _monomial(abs(c), power)
             for c, power in (present[:half] + present[-half:] if is_cut else present)]
    return " ".join(parts[:half] + ["+ \\cdots"] * is_cut + parts[half:]).removeprefix("+ ") or "0"


def matrix_latex_of(coefficients: Sequence[Any]) -> str:
    rows = [" & ".join(map(latex_of, zip(*row))) for row in zip(*coefficients)]
    return "\\begin{pmatrix}" + " \\\\ ".join(rows) + "\\end{pmatrix}"


def sympy_polynomial(coefficients: Sequence[Any], field: str) -> Any:
    sympy = importlib.import_module("sympy")
    x, z = sympy.symbols("x z")
    if isinstance(coefficients[0], list):
        return sympy.Matrix([[sympy_polynomial(entry, field).as_expr() for entry in zip(*row)]
                             for row in zip(*coefficients)])
    size = re.fullmatch(r"GF\((\d+)(?:\^(\d+))?\)", field)
    if size and size[2]:
        p = int(size[1])
        return sympy.Poly({(power, i): c // p**i % p for power, c in enumerate(coefficients)
                           for i in range(int(size[2]))}, x, z, modulus=p)
    exact = [sympy.Rational(c.numerator, c.denominator) for c in map(Fraction, reversed(coefficients))]
    return sympy.Poly(exact, x, modulus=int(size[1])) if size else sympy.Poly(exact, x)


def sympy_expression(text: str) -> Any:
    """SymPy's parser evaluates Python, so the daemon's text gets no dots, quotes or names but these."""
    if not re.fullmatch(r"[A-Za-z0-9 +*/^(),\[\]-]*", text):
        raise ValueError("this equation has no form in SymPy")
    sympy = importlib.import_module("sympy")
    names = {name: getattr(sympy, name) for name in _SYMPY_NAMES}
    return sympy.parse_expr(text.replace("^", "**"), global_dict={
        **names, "Mod": lambda value, modulus: sympy.Mod(value, modulus, evaluate=False), "__builtins__": {}})
