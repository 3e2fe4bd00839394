"""How many theorems of series.id certify, SymPy and Maxima settle. docs/speed.md has the method.

python benchmarks/series.py
"""

from __future__ import annotations

import json
import re
import resource
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import sympy

from certify._checker.door import endless_sum
from certify._language import load_file
from certify._language.syntax import Claim, Expr, Hyper, map_children
from certify._symbolic.to_sympy import to_sympy

FILE = Path(__file__).resolve().parent.parent / "tests" / "cases" / "series" / "series.id"
SECONDS = 20
CANDIDATES = [Fraction(1, 7), Fraction(1, 11), Fraction(1, 13), Fraction(1, 5)]
MAXIMA_NAMES = {"Sum": "sum", "Product": "product", "RisingFactorial": "pochhammer", "oo": "inf", "pi": "%pi"}
MAXIMA_NAMES |= {
    "I": "%i",
    "E": "%e",
    "besselj": "bessel_j",
    "harmonic": "harmonic_number",
    "stirling": "stirling2",
}


def sides(claim: Claim, spell_out: bool) -> tuple[sympy.Expr, dict[sympy.Symbol, sympy.Expr]]:
    """The left side less the right, and a point of the domain."""

    def spelt(expr: Expr) -> Expr:
        return endless_sum(expr) if spell_out and isinstance(expr, Hyper) else map_children(expr, spelt)

    symbols = {v.name: sympy.Symbol(v.name, **{v.domain: True}) for v in claim.variables}
    point = {
        symbols[v.name]: sympy.Integer(3) if v.domain == "integer" else sympy.Rational(CANDIDATES[i % 4])
        for i, v in enumerate(claim.variables)
    }
    return to_sympy(spelt(claim.lhs), symbols) - to_sympy(spelt(claim.rhs), symbols), point


def by_sympy(claim: Claim) -> bool:
    difference, point = sides(claim, spell_out=False)
    result = sympy.hyperexpand(difference.doit())
    result = result.replace(sympy.Piecewise, lambda *cases: cases[0][0])  # The case in which it converges.
    is_closed = not result.has(sympy.Sum, sympy.Product, sympy.hyper)
    return bool(is_closed and abs(result.subs(point).evalf(30)) < 1e-12)


def maxima_script(claim: Claim) -> str:
    difference, point = sides(claim, spell_out=True)
    text = re.sub(r"_?#", "j", sympy.sstr(difference, order="none")).replace("**", "^")
    text = re.sub(r", \((\w+), ([^(),]+), ([^(),]+)\)\)", r", \1, \2, \3)", text)
    text = re.sub(r"polygamma\((\d+), ", r"psi[\1](", text)
    text = re.sub(r"[A-Za-z]\w*", lambda name: MAXIMA_NAMES.get(name[0], name[0]), text)
    facts = [
        f"declare({x}, integer)$ assume({x} > 2)$"
        if x.is_integer
        else f"assume({x} > {value}*9/10, {x} < {value}*11/10)$"
        for x, value in point.items()
    ]
    at = ", ".join(f"{x} = {value}" for x, value in point.items())
    return (
        f"load(simplify_sum)$ catalan(n) := binomial(2*n, n)/(n + 1)$ {' '.join(facts)}"
        f" found: simplify_sum({text})$"
        " closed: freeof(nounify(sum), nounify(product), %f, hypergeometric, found)$"
        f' print("result", is(closed and cabs(float(rectform(makegamma(subst([{at}], found))))) < 1e-9))$'
    )


def settles(command: list[str]) -> bool:
    def limited() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))

    # Maxima repeats a question for ever if nobody answers, so only the start of its output is read.
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        preexec_fn=limited,
    ) as process:
        output = process.stdout.read(100_000) if process.stdout else b""
        process.kill()
    return bool(re.search(rb"(?im)^result true", output))


def main() -> None:
    if not shutil.which("maxima"):
        sys.exit("Maxima is not installed; on Debian: apt-get install maxima maxima-share")
    claims = load_file(FILE).claims
    command = [sys.executable, "-m", "certify", "check", "--json", "--timeout", str(SECONDS), str(FILE)]
    results = json.loads(subprocess.run(command, capture_output=True, check=False).stdout)["theorems"]
    settled = {
        "certify": {result["name"] for result in results if result["verdict"] == "proved"},
        "SymPy": {c.name for c in claims if settles([sys.executable, __file__, c.name])},
        "Maxima": {
            c.name
            for c in claims
            if settles(["maxima", "--very-quiet", f"--batch-string={maxima_script(c)}"])
        },
    }
    settled["SymPy or Maxima"] = settled["SymPy"] | settled["Maxima"]
    print(f"| system | settled, of {len(claims)} | of those, not by certify |\n| --- | --- | --- |")
    for system, names in settled.items():
        print(f"| {system} | {len(names)} | {', '.join(sorted(names - settled['certify']))} |")


if __name__ == "__main__":
    if sys.argv[1:]:
        print("result", by_sympy(next(c for c in load_file(FILE).claims if c.name == sys.argv[1])))
    else:
        main()
