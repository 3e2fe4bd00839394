"""The printed formulas are read back from the LaTeX, by a reader that shares nothing with the renderer."""

import json
import random
import re
from functools import cache

import mpmath
import pytest
import sympy

NOISE = r"\\label\{.*?\}|"
NOISE += r"\\certifybreak\d|\\certify(?:times|digits|more)|\\(?:left|right|bigg?[lr])(?![a-z])|\\[,!;]|\\cdot"
TOKEN = r"\\mathcal\{.\}_\{\d+\}|\\(?:frac|binom|sqrt|sum)|(?:\\[a-zA-Z]+|[a-zA-Z])(?:_\{\d+\})?|\d+|\S"
DEFINED = r"([FfRQG](?:_\{\d+\})?)\(([\w\\, ]+)\)|([cr]|\\(?:gamma|rho|mathcal...))_\{\d+\}"


class Reader:
    """LaTeX as Python. A name followed by a bracket is a call if it is among `functions`."""

    def __init__(self, tex, functions):
        self.tokens, self.functions = re.findall(TOKEN, tex)[::-1], functions

    def take(self, *wanted):
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else None

    def closed_by(self, closer):
        inner = self.sum()
        assert self.take(closer), self.tokens[::-1]
        return f"({inner})"

    def group(self):
        assert self.take("{")
        return self.closed_by("}")

    def sum(self):
        text = (self.take("-") or "") + self.product()
        while sign := self.take("+", "-", ","):
            text += sign + self.product()
        return text

    def product(self):
        text = self.factor()
        while self.tokens and self.tokens[-1] not in "+-,)]}":
            text += (self.take("/") or "*") + self.factor()
        return text

    def factor(self):
        text = self.atom()
        while mark := self.take("^", "_", "!"):
            if mark == "!":
                text = f"factorial({text})"
            else:
                text = f"({text}**{self.group()})" if mark == "^" else f"rf({text},{self.group()})"
        return text

    def atom(self):
        match token := self.tokens.pop():
            case "(" | "[":
                return self.closed_by(")" if token == "(" else "]")
            case r"\frac":
                return f"({self.group()}/{self.group()})"
            case r"\binom":
                return f"binomial({self.group()},{self.group()})"
            case r"\sqrt":
                return f"sqrt{self.group()}"
        if token.isdigit():
            return f"number({token})"
        name = name_of(token)
        if (name in self.functions or token == r"\Gamma") and self.take("("):
            return name + self.closed_by(")")
        return name


def name_of(tex):
    return "v" + re.sub(r"\W", "", tex)


def displays(tex):
    """Each display as a list of equations, and each of those as a list of its sides."""
    pattern = (
        r"\\\[(.*?)\\\]|\\begin\{equation\}\\label\{.*?\}(.*?)\\end\{eq|\\certify(?:display|lines)\{.*?\}\{"
    )
    for match in re.finditer(pattern, tex, re.DOTALL):
        body, end, depth = match[1] or match[2], match.end(), 1
        while not body:
            depth += {"{": 1, "}": -1}.get(tex[end], 0)
            body, end = None if depth else tex[match.end() : end], end + 1
        formulas = re.split(r"\\qquad|\\certifyand|\\certifynext", " ".join(re.sub(NOISE, " ", body).split()))
        yield [[side.strip() for side in formula.strip().rstrip(".,").split("=")] for formula in formulas]


class Proof:
    """The definitions in a piece of LaTeX, to evaluate its formulas with."""

    def __init__(self, tex, library, number, point):
        self.displays, self.point, self.definitions = list(displays(tex)), point, {}
        self.builtins = {name: getattr(library, name) for name in ("factorial", "rf", "binomial", "sqrt")}
        self.builtins |= {"number": number, "vGamma": library.gamma, "vpi": library.pi}
        for left, *_, right in (sides for display in self.displays for sides in display if len(sides) > 1):
            head = re.fullmatch(DEFINED, left)
            if head and r"\sum" not in right and not re.search(r"(^|[ ,])\d", head[2] or ""):
                parameters = [name_of(p) for p in head[2].split(",")] if head[2] else None
                self.definitions.setdefault(name_of(head[1] or left), (parameters, right))

    def value(self, tex, **bound):
        proof = self

        class Names(dict):
            def __missing__(self, name):
                if name not in proof.definitions:
                    return proof.point(name)
                parameters, body = proof.definitions[name]
                if parameters is None:
                    return proof.value(body, **bound)
                return lambda *values: proof.value(body, **bound | dict(zip(parameters, values, strict=True)))

        functions = frozenset(name for name, (parameters, _) in self.definitions.items() if parameters)
        return eval(compiled(tex, functions), {}, Names(self.builtins | bound))


@cache
def compiled(tex, functions):
    reader = Reader(tex, functions)
    source = reader.sum()
    assert not reader.tokens, tex
    return compile(source, tex[:80], "eval")


def results(tex):
    return re.findall(
        r"\\begin\{certifyresult\}.*?\\label\{(.*?)\}(.*?)\\end\{certifyproof\}", tex, re.DOTALL
    )


@cache
def generic(name):
    return mpmath.mpf(random.Random(name).randrange(1000, 3000)) / 997


def check_telescoping(tex):
    """Each term ratio and rational identity, at a random point. Returns the number of identities."""
    appendix, count = Proof(tex.partition("Appendix: large")[2], mpmath, mpmath.mpf, generic), 0
    for label, text in results(tex):
        if (
            text.count("rational") != 1
            or "certify:" not in label
            or r"{\cdots" in text
            or label.endswith("regular")
        ):
            continue
        text = text if "lemma" in label else text.partition(r"\begin{certifyproof}")[2]
        text = (
            re.split(r"\\certifycase|Now\slet", text[: text.index("rational")])[-1]
            + text[text.index("rational") :]
        )
        if not re.search(r"\\sum.*?rational", text, re.DOTALL):
            continue  # The summand is defined further up.
        proof = Proof(text, mpmath, mpmath.mpf, generic)
        proof.definitions |= appendix.definitions
        before, after = (list(displays(part)) for part in text.split("rational"))
        for sides in (sides for display in before for sides in display):
            if len(sides) > 1 and re.match(r"\\frac\{[Ff](_\{\d+\})?\(", sides[-2]):
                assert mpmath.almosteq(proof.value(sides[-2]), proof.value(sides[-1]), 1e-30), (label, sides)
        ((left, right),) = after[0]
        difference = proof.value(left) - proof.value(right)
        residual = proof.value(after[1][0][0]) if "Indeed" in text else 0
        assert abs(difference - residual) < 1e-30 * (1 + abs(proof.value(left))), label
        count += 1
    return count


def test_every_printed_ratio_and_rational_identity_holds(library):
    with mpmath.workdps(80):
        assert check_telescoping(library) > 60


@pytest.mark.parametrize("before, after", [("-(a+b-n)=", "-(a+b+n)="), ("{k(b-n+k)}", "{k(b-n-k)}")])
def test_the_reader_notices_a_wrong_sign(library, before, after):
    text = dict(results(library))["certify:vandermonde"]
    pattern = rf"(?:\s|{NOISE})*".join(map(re.escape, before))
    wrong, count = re.subn(pattern, lambda _: after, text, count=1)
    assert count
    with mpmath.workdps(80), pytest.raises(AssertionError):
        check_telescoping(rf"\begin{{certifyresult}}\label{{certify:v}}{wrong}\end{{certifyproof}}")


@pytest.mark.parametrize("name", ["binomial_theorem", "vandermonde", "pfaff_saalschutz", "dixon"])
def test_the_printed_recurrence_and_certificate_are_the_stored_ones(library, proofs, name):
    steps = json.loads((proofs / "classics.cert.json").read_text(encoding="utf-8"))["theorems"][name]["proof"]
    induction = next(step for step in steps if step["rule"] == "induct")
    telescope = induction["branches"][-1][0]
    values = {letter: sympy.Rational(i + 3, 11 + 2 * i) for i, letter in enumerate("abcxy")}
    proof = Proof(
        dict(results(library))[f"certify:{name}"], sympy, sympy.Integer, lambda name: values[name[1:]]
    )
    ((recurrence, zero),) = next(display for display in proof.displays if "S(n + 1)" in display[0][0])
    assert zero == "0"

    def stored(text, n, k=0):
        return sympy.sympify(text, locals=values | {"n": sympy.Integer(n), "k": sympy.Integer(k)})

    def stored_antidifference(n, k):
        term = telescope["term"]
        gammas = [sympy.gamma(stored(z, n, k)) ** e for z, e in term.get("gammas", [])]
        powers = [stored(b, n, k) ** stored(e, n, k) for b, e in term.get("powers", [])]
        return sympy.prod([stored(telescope["certificate"], n, k), *gammas, *powers])

    for n, k in (3, 1), (5, 2), (6, 5):
        at = {"vn": sympy.Integer(n), "vk": sympy.Integer(k)}
        picks = [recurrence.replace("S(n + 1)", f"({j})").replace("S(n)", f"({1 - j})") for j in (0, 1)]
        printed = [proof.value(pick, **at) for pick in picks]
        expected = [stored(c, n) for c in induction["recurrence"]]
        scale = expected[1] / printed[1]
        assert abs(scale) == 1 and expected[0] == scale * printed[0]
        for formula in "R(n, k) F(n, k)", "G(n, k)":
            assert (
                abs(sympy.N(scale * proof.value(formula, **at) / stored_antidifference(n, k), 40) - 1) < 1e-30
            )
        summands = recurrence.replace("S(n + 1)", "F(n + 1, k)").replace("S(n)", "F(n, k)")
        assert proof.value(f"{summands} - R(n, k + 1) F(n, k + 1) + R(n, k) F(n, k)", **at) == 0
