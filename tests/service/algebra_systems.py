"""Evaluates the daemon's `text` in SymPy and in PARI/GP, as a user who pastes it would."""

import math
import re
import subprocess

import sympy

n, x, z, r = sympy.symbols("n x z r")
ROOT_SUM = re.compile(r"sum\((.*?), r = RootOf\((.*?)\)\)")  # Maple's; the two others share no name for it


def gp(script):
    """The lines that a script prints."""
    done = subprocess.run(["gp", "-q", "-f", "-s", "200M"], input=script + "\n", text=True, capture_output=True,
                          timeout=120)
    assert done.stderr == "", (script[:2000], done.stderr)
    return done.stdout.splitlines()


def spelt(term, p, degree):
    """An element of an extension as a polynomial in z."""
    if degree == 1:
        return f"({term})"
    return "(" + "+".join(f"{int(term) // p**i % p}*z^{i}" for i in range(degree)) + ")"


def unwrapped(text):
    """An expression, and the moduli that stand around it from the inside out."""
    expression = sympy.sympify(text, locals={"Mod": sympy.Function("modulo")})
    moduli = []
    while expression.func.__name__ == "modulo":
        expression, modulus = expression.args
        moduli.insert(0, modulus)
    sympy.sympify(text)
    return expression, moduli


def in_extension(value, p, modulus):
    """Reduces from the inside out, where expanding first would take minutes."""
    if value.is_Atom:
        whole = sympy.Poly(value, z)
    elif value.is_Pow:
        whole = in_extension(value.base, p, modulus)**value.exp
    else:
        whole = (sum if value.is_Add else math.prod)(in_extension(part, p, modulus) for part in value.args)
    return whole.set_modulus(p).rem(sympy.Poly(modulus, z, modulus=p))


def is_zero(value, moduli):
    if len(moduli) == 2:
        return in_extension(value, *moduli).is_zero
    value = sympy.expand(value)
    return value % moduli[0] == 0 if moduli else value == 0 or abs(value.evalf(60, chop=True)) < 1e-40


def trace(match, at):
    """SymPy's sum over the roots, by the companion matrix."""
    weight = sympy.expand(sympy.expand_func(sympy.sympify(match[1]).subs(n, at)))
    companion = sympy.Matrix.companion(sympy.Poly(sympy.sympify(match[2]), x))
    terms = [term.as_coeff_exponent(r) for term in sympy.Add.make_args(weight)]
    return f"({sum(c * (companion**power).trace() for c, power in terms)})"


def formula_holds(text, values, p=0, degree=1):
    """Whether both systems get these values, a dict by n, from a formula in n."""
    for at, value in values.items():
        expression, moduli = unwrapped(ROOT_SUM.sub(lambda match: trace(match, at), text))
        if not is_zero(sympy.expand_func(expression.subs(n, at)) - sympy.sympify(spelt(value, p, degree)), moduli):
            return False
    text = ROOT_SUM.sub(r"trace(Mod(subst(\1, r, x), \2))", text)
    small = "d == 0" if p else "abs(d) < 1e-30"
    return set(gp("".join(f"localprec(300); n = {at}; d = ({text}) - {spelt(value, p, degree)}; print({small})\n"
                          for at, value in values.items()))) == {"1"}


def recurrence_holds(text, terms, order, first=0, p=0, degree=1):
    """Whether both systems find a text in a(n) to be zero, at its first and last few n."""
    values = [spelt(term, p, degree) for term in terms]
    places = range(first, first + len(terms) - order)
    expression, moduli = unwrapped(text)
    for at in {*places[:3], *places[-3:]}:
        if not is_zero(expression.subs(n, at).replace(sympy.Function("a"), lambda i: sympy.sympify(values[i - first])),
                       moduli):
            return False
    return gp(f"v = [{','.join(values)}]; a(i) = v[i + 1 - ({first})]\n"
              f"print(sum(n = {first}, {places[-1]}, ({text}) != 0))")[-1] == "0"


def series_equation_holds(text, terms, order):
    """The same for a text in the series F, below the power at which its derivatives are unknown."""
    series, known = sum(sympy.Rational(term) * x**i for i, term in enumerate(terms[:14])), min(14, len(terms)) - order
    expression, moduli = unwrapped(text)
    value = sympy.expand(expression.subs(sympy.Function("F")(x), series).subs("F", series).doit())
    if not all(is_zero(value.coeff(x, i), moduli) for i in range(known)):
        return False
    define = "F(t) = f" if "F(" in text else "F = f"
    return gp(f"f = Ser([{','.join(map(str, terms))}], x, {len(terms)}); {define}\ndiff(g, v[..]) = derivn(g, #v)\n"
              f"print(({text}) == 0)")[-1] == "1"
