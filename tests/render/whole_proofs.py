"""Reads a proof from top to bottom, and evaluates each of its equations at a point of the case at hand."""

import re
from contextlib import suppress
from functools import cache
from itertools import pairwise, product

import mpmath

from tests.render.reading import NOISE, Reader, generic, name_of

FORMULA = re.compile(
    r"\\\[(.*?)\\\]|\\begin\{equation\}(.*?)\\end\{equation\}|\$(.*?)\$|\\certify(?:display|lines)\{.*?\}\{",
    re.S,
)
HEAD = re.compile(r"(\\?[A-Za-z]+(?:\{.\})?(?:_\{\d+\})?)(?:\(([a-z, ]*)\))?")
LOCAL = re.compile(r"[FfGgRQDcrwUV]|\\(?:gamma_|Phi|Psi|Delta|Theta|rho|sigma|varphi|mathcal)")
INTEGERS = "nmkjilpqstuh"
LINEAR = re.compile(rf"(?:[-+\d {INTEGERS}=]|\\[lg]e)+")
ASIDES = re.compile(
    r"For any \$z\$.*?(?=Put|\\certifycase)|Here\s\$[^$]*\$\sis\sthe.*?\\end|\$\\Gamma\(z\+1\).*?\$", re.S
)
ASSERTING = re.compile(
    r"(Here|equals|Then|By definition,|shows that|gives|claim that|regular at|that, for|reads)$"
)
USUAL = [
    dict(zip("nmkijl", values, strict=True))
    for values in ((6, 5, 3, 2, 1, 2), (7, 6, 2, 4, 1, 1), (8, 5, 1, 2, 4, 1))
]
SENTENCE = 99
"""The depth of a condition that lasts for one sentence. That of a case is the length of its number."""
COMPARISON = re.compile(r"(\\le(?![a-z])|\\ge(?![a-z])|=)")


def harmonic(z, order=1):
    return mpmath.harmonic(z) if order == 1 else mpmath.zeta(order) - mpmath.zeta(order, z + 1)


def polynomial(function):
    return lambda n, *rest: function(n, *rest) if n >= 0 else 0


def legendre_or_jacobi(n, *rest):
    return polynomial(mpmath.jacobi)(n, *rest) if rest[1:] else mpmath.legendre(n, *rest)


def stirling(function):
    return lambda n, k: function(int(n), int(k)) if 0 <= k <= n else 0


def binomial(x, j):
    return mpmath.ff(x, j) / mpmath.factorial(j) if j >= 0 else 0


def factorial(n):
    return mpmath.inf if n < 0 else mpmath.factorial(n)


def integers(lo, hi):
    return map(mpmath.mpf, range(int(lo), int(hi) + 1))


BUILT_IN = {
    **{f"v{name}": getattr(mpmath, name) for name in ("sin", "cos", "tan", "cot", "pi")},
    **{name: getattr(mpmath, name) for name in ("rf", "sqrt", "fsum", "fprod", "floor")},
    **{function.__name__: function for function in (binomial, factorial, integers)},
    **{"number": mpmath.mpf, "vmathrmi": mpmath.j, "vmathrme": mpmath.e, "vgamma": mpmath.euler},
    **{"vGamma": lambda z: factorial(z - 1) if mpmath.isint(z) else mpmath.gamma(z), "vpsi": mpmath.digamma},
    **{"vs": stirling(mpmath.stirling1), "vS": stirling(mpmath.stirling2)},
    **{"scripted_vmathrmH": harmonic, "scripted_vF": mpmath.fib, "scripted_vP": legendre_or_jacobi},
    **{
        "scripted_vT": mpmath.chebyt,
        "scripted_vU": mpmath.chebyu,
        "scripted_vC": polynomial(mpmath.gegenbauer),
    },
    **{"scripted_vL": polynomial(mpmath.laguerre), "scripted_vH": polynomial(mpmath.hermite)},
}


class SumReader(Reader):
    """Also reads sums, products and the `scripted` letters, such as H in H_n^(r) and L in L_n^(a)(x)."""

    def __init__(self, tex, functions, scripted):
        super().__init__(re.sub(rf"({'|'.join(map(re.escape, scripted))})_", r"\1 _", tex), functions)
        self.scripted = scripted

    def atom(self):
        if operator := self.take(r"\sum", r"\prod"):
            _, _, index, _ = (self.tokens.pop() for _ in range(4))
            lo, _, hi = self.closed_by("}"), self.take("^"), self.group()
            return f"f{operator[1:]}({self.product()} for {name_of(index)} in integers({lo},{hi}))"
        if self.tokens[-2:-1] == ["_"] and (letter := self.take(*self.scripted)):
            arguments = [self.take("_") and self.group()]
            if self.tokens[-3:] == ["(", "{", "^"]:
                arguments.append("*[" + (self.take("^") and self.group())[2:-2] + "]")
            if letter in "PLHTUC" and self.take("("):
                arguments.append(self.closed_by(")"))
            return f"scripted_{name_of(letter)}({','.join(arguments)})"
        if self.take(r"\lfloor"):
            return f"floor{self.closed_by(']')}"
        return super().atom()


@cache
def compiled(kind, tex, functions, scripted):
    reader = kind(tex.replace(r"\rfloor", "]"), functions, scripted)
    source = reader.sum()
    assert not reader.tokens, tex
    assert not re.search(r"\bv\b", source), tex
    return compile(source, tex[:80], "eval")


def formulas(tex):
    """Each formula, with the words before and after it, and whether it is displayed."""
    found, position = [], 0
    while match := FORMULA.search(tex, position):
        body, end, depth = match[1] or match[2] or match[3], match.end(), 1
        while not body:
            depth += {"{": 1, "}": -1}.get(tex[end], 0)
            body, end = None if depth else tex[match.end() : end], end + 1
        body = " ".join(re.sub(NOISE + r"|\\quad\s*\(n[^)]*\)", " ", body).split())
        found.append((" ".join(tex[position : match.start()].split()), body, not match[3]))
        position = end
    for (before, body, is_shown), (after, _, _) in pairwise([*found, (tex[position:].strip(), "", "")]):
        for i, formula in enumerate(re.split(r"\\qquad|\\certifyand|\\certifynext", body)):
            yield "," if i else before, formula.strip().rstrip(".,"), after, is_shown


def sides_of(formula):
    return [side.strip() for side in re.split(r"(?<![a-z])=", formula)]


class Reading:
    reader, built_in, digits, tolerance = SumReader, BUILT_IN, 60, 1e-25

    def __init__(self, tex):
        self.definitions, self.conditions, self.depth, self.marks = {}, [], 0, []
        self.own = re.findall(
            r"([A-Za-z])\([a-z, ]+\)\s*(?:\\certifybreak0)?\s*=", tex.partition("certifyproof")[0]
        )
        words = {
            "Fibonacci": "F",
            "Legendre": "P",
            "Laguerre": "L",
            "Hermite": "H",
            "Jacobi": "P",
            "Gegenbauer": "C",
            "polynomial of the first": "T",
            "polynomial of the second": "U",
        }
        self.scripted = (
            r"\mathrm{H}",
            *(letter for word, letter in words.items() if word in " ".join(tex.split())),
        )
        self.functions = {
            "vsin",
            "vcos",
            "vtan",
            "vcot",
            "vpsi",
            *(f"v{c}" for c in "sS" if f"${c}(n, k)$" in re.sub(r"\s+", " ", tex)),
        }

    def enter(self, words):
        """Drops the conditions of the lemmas, cases and sentences that end within these words."""
        if r"\textbf{Lemma" in words or "Proof of the theorem" in words:
            self.conditions, self.depth, self.marks = [], 0, []
        if "." in words or words[:1].isupper() and not words.startswith(("By", "Here")):
            self.conditions = [each for each in self.conditions if each[0] != SENTENCE]
        if "Summing" in words:
            self.conditions, self.depth = self.marks.pop()
        if case := re.search(r"certifycase\{(?:Case|Part) ([\d.]+):", words):
            self.depth = case[1].count(".") + 1
            self.conditions = [each for each in self.conditions if each[0] < self.depth]
        if words.endswith("We show that, for"):
            self.marks.append((list(self.conditions), self.depth))

    def assume(self, condition, words):
        if COMPARISON.search(condition) and re.search(
            r"([Ll]et|For|that, for|with|Case.*:|Substitute|Assume that)$", words
        ):
            self.conditions.append((SENTENCE if words.endswith("For") else self.depth, condition))

    def define(self, left, right, words):
        """Whether the equation is a definition. Only the letters of summands and the like get new ones."""
        head = HEAD.fullmatch(left)
        if (
            not head
            or (ASSERTING.search(words) and "mathcal" not in left)
            or name_of(head[1]) in self.functions
        ):
            return False
        if name_of(head[1]) in self.definitions and (not LOCAL.match(left) or head[1] in self.own):
            return False
        self.definitions[name_of(head[1])] = head[2] and [*map(name_of, head[2].split(","))], right
        return True

    def value(self, tex, point):
        functions = self.functions | {
            name for name, (parameters, _) in self.definitions.items() if parameters
        }
        code = compiled(self.reader, tex, frozenset(functions), self.scripted)
        names = {
            name: value
            for name, value in self.built_in.items()
            if name not in ("vs", "vS") or name in functions
        }
        for name in set(_names(code)) - (names.keys() - self.definitions.keys()):
            names[name] = point[name] if name in point else self._meaning(name, point)
        return eval(code, names)

    def _meaning(self, name, point):
        if name not in self.definitions:
            return generic(name)
        parameters, body = self.definitions[name]
        if not parameters:
            return self.value(body, point)
        return lambda *values: self.value(body, point | dict(zip(parameters, values, strict=True)))

    def holds(self, condition, point):
        first, *rest = COMPARISON.split(condition)
        values = [self.value(side, point) for side in (first, *rest[1::2])]
        tests = {"=": lambda a, b: a == b, r"\le": lambda a, b: a <= b, r"\ge": lambda a, b: a >= b}
        return all(tests[sign](a, b) for sign, (a, b) in zip(rest[::2], pairwise(values), strict=True))

    def values(self, sides):
        for usual in USUAL:
            with suppress(ZeroDivisionError):  # An identity of rational functions can have a pole there.
                point = self.point(usual)
                return [self.value(side, point) for side in sides]
        raise AssertionError(f"{sides} have no values")

    def point(self, usual):
        """The first that meets the conditions. A later one prevails over one that it contradicts."""
        for start in range(len(self.conditions) or 1):
            conditions = [tex for _, tex in self.conditions[start:]]
            letters = [c for c in INTEGERS if any(re.search(rf"(?<![a-z\\]){c}", tex) for tex in conditions)]
            choices = [sorted(range(-2, 10), key=lambda v, c=c: abs(v - usual.get(c, 4))) for c in letters]
            for values in product(*choices):
                point = {
                    f"v{c}": mpmath.mpf(v)
                    for c, v in (usual | dict(zip(letters, values, strict=True))).items()
                }
                if all(self.holds(tex, point) for tex in conditions):
                    return point
        raise AssertionError(f"no point has {self.conditions}")


def _names(code):
    return [
        *code.co_names,
        *(name for inner in code.co_consts if hasattr(inner, "co_names") for name in _names(inner)),
    ]


def check_equations(tex, reading=None):
    """Returns the number of those that were evaluated."""
    reading, pending, count, words = reading or Reading(tex), [], 0, ""

    def flush():
        """An equation can come before the definitions that it needs."""
        for sides in pending:
            values = reading.values(sides)
            assert all(abs(a - b) < reading.tolerance * (1 + abs(a)) for a, b in pairwise(values)), (
                f"{sides} differ"
            )
        pending.clear()

    with mpmath.workdps(reading.digits):
        for before, formula, after, is_shown in formulas(ASIDES.sub("", tex)):
            if not re.fullmatch(r",?\s*(and|where|with the coefficients|)", before):
                flush()
                words = before
                reading.enter(before)
            elif re.search("where|coefficients", before) and not words.endswith("equals"):
                words = before
            sides = sides_of(formula)
            if not is_shown and LINEAR.fullmatch(formula):
                reading.assume(formula, words)
            elif len(sides) > 1 and reading.define(sides[0], sides[-1], words):
                pass
            elif len(sides) > 1 and not before.endswith("since"):
                pending.append(sides)
                count += 1
            elif after.startswith("which is~"):
                pending.append([formula, "0"])
                count += 1
        flush()
    return count
