"""How one proof writes its sealed and harmonic factors, and the names that it has to define for them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, count

from certify._checker.algebra import Poly, Rational, Symbols, as_integer
from certify._checker.door import Sealed
from certify._language import syntax
from certify._language.syntax import Add, Call, Claim, Div, Expr, Hyper, Iterated, Mul, Name, Neg, Pow
from certify._render import layout
from certify._render.algebra import Printer
from certify._render.expressions import Expressions, Typeset
from certify._render.families import BOUND, Family, Values, in_claim, spanning
from certify._render.simplifying import simplified

_LETTERS = "STABCEXYZ"
_SMALL_LETTERS = "mnjlihuvsabcd"
_INDICES = "jilhuvs"
_LONGEST_ROOT = 70


def is_root(atom: Sealed) -> bool:
    return isinstance(expr := atom.pattern.expr, Call) and expr.function == "sqrt"


def needs_a_name(atom: Sealed) -> bool:
    return isinstance(atom.pattern.expr, Iterated | Hyper)


class Glossary:
    """A name stands for one function throughout the proof, so a formula means the same wherever it stands."""

    def __init__(self, expressions: Expressions, printer: Printer, taken: Iterable[str]) -> None:
        self.expressions, self._printer, self._taken = expressions, printer, set(taken)
        self._families: dict[Family, str] = {}
        self._sources: list[Family] = []
        self._found: dict[Sealed, tuple[Family, Values]] = {}
        self._used: set[Family] = set()
        self._steady = frozenset[int]()
        self._roots: dict[str, str] = {}
        self._own = frozenset[int]()
        self.has_calculus = False
        """Then many terms differ only in their polynomials, and what they share is written once."""
        self.has_lemmas = False
        """Then the terms do not come from the author, and may be shorter with their factors rearranged."""
        self.series = frozenset[Sealed]()
        """Those that do not end. They are written out, since each occurs just once or twice."""
        self.left_is_a_series = False
        self.claimed = ""
        """The equation of the statement."""
        self.phi = ""
        """The letter for the golden ratio, if the proof has one."""

    def learn(self, claim: Claim, atoms: Iterable[Sealed], unsteady: Sequence[int]) -> set[str]:
        """Chooses functions for the atoms, and returns their letters. The `unsteady` change their meaning."""
        symbols, left = self._printer.symbols, [atom for atom in dict.fromkeys(atoms) if needs_a_name(atom)]
        self.claimed = layout.related(*map(self.expressions, (claim.written.lhs, claim.written.rhs)))
        self.left_is_a_series = isinstance(claim.written.lhs, Iterated | Hyper)
        self._own = frozenset({*(symbols.positions[v.name] for v in claim.variables), symbols.pi}) - {
            *unsteady
        }
        if not left:
            return set()
        left = [atom for atom in left if atom not in self.series]
        places = {variable.name: symbols.positions[variable.name] for variable in claim.variables}
        own = {name: Rational.of(symbols, symbols.gen(place)) for name, place in places.items()}
        self._sources = list(in_claim(claim, own))
        own = {name: value for name, value in own.items() if places[name] not in {*unsteady}}
        continuous = {name: value for name, value in own.items() if places[name] in symbols.continuous}
        self._steady = frozenset({*map(places.__getitem__, continuous), symbols.pi, *symbols.prime_roots})
        for source in self._sources:
            family = source.fixing(continuous)
            if not any(map(family.at, left)):
                continue
            matches = {atom: values for atom in left if (values := family.at(atom)) is not None}
            self._add(_narrowed(family, own, [*matches.values()]), claim)
            left = [atom for atom in left if atom not in matches]
        for pattern in dict.fromkeys(atom.pattern for atom in left):
            self._add(spanning([atom for atom in left if atom.pattern == pattern], self._steady), claim)
        return set(self._families.values())

    def _add(self, family: Family, claim: Claim) -> None:
        """The author's name will do if the function has just the arguments of that `let`."""
        let = next((let for let in claim.written.definitions if let.name == family.let), None)
        if let and family.parameters == tuple(BOUND + name for name in let.parameters):
            self._families[family] = ""
        else:
            used = self._taken | {*self._families.values()}
            self._families[family] = next((c for c in _LETTERS if c not in used), "") or self._further_name()

    def _further_name(self) -> str:
        return rf"\mathcal{{S}}_{{{sum('mathcal' in name for name in self._families.values()) + 1}}}"

    def _find(self, atom: Sealed) -> tuple[Family, Values]:
        if atom not in self._found:
            if all(family.at(atom) is None for family in self._families):
                self._families[spanning([atom], self._steady)] = self._further_name()
            pairs = ((family, family.at(atom)) for family in self._families)
            self._found[atom] = next((family, values) for family, values in pairs if values is not None)
        return self._found[atom]

    def sealed(self, printer: Printer, atom: Sealed, exponent: int = 1) -> str:
        if name := self._root(printer, atom):
            return layout.raised(name, exponent)
        if not needs_a_name(atom) or self.is_written_out(atom):
            return self.expressions(_raised(self._instance(printer, atom), exponent))
        family, values = self._find(atom)
        self._used.add(family)
        arguments = [_argument(printer, values[name]) for name in family.parameters]
        return layout.raised(self._applied(family, arguments), exponent)

    def is_written_out(self, series: Sealed) -> bool:
        return series in self.series and all(family.at(series) is None for family in self._families)

    def _root(self, printer: Printer, atom: Sealed) -> str:
        """The name of a long square root, if its letters mean the same throughout the proof."""
        own = frozenset().union(*map(Rational.variables, atom.arguments))
        if (
            not is_root(atom)
            or not own <= self._own
            or any(printer.names[v] != self._printer.names[v] for v in own)
        ):
            return ""
        if layout.width(tex := self.spelled_out(printer, atom)) <= _LONGEST_ROOT:
            return ""
        return self._roots.setdefault(tex, rf"\mathcal{{R}}_{{{len(self._roots) + 1}}}")

    def divisor(self, printer: Printer, atom: Sealed, exponent: int = 1) -> str | None:
        """The power of d as a factor, if the atom is 1/d."""
        if not isinstance(expr := self._instance(printer, atom), Div):
            return None
        return self.expressions(Mul((_raised(expr.divisor, exponent),)))

    def harmonic(self, printer: Printer, order: int, z: Poly, exponent: int) -> str:
        arguments = (Typeset(printer.poly(z)), *[syntax.number(order)] * (order > 1))
        return self.expressions(_raised(Call("harmonic", arguments), exponent))

    def golden_ratio(self, base: Rational) -> str:
        root = base.symbols.known_root(base.symbols.ring(5)) if self.phi else None
        return "" if root is None or base - Rational.of(base.symbols, (root + 1) / 2) else self.phi

    def spelled_out(self, printer: Printer, atom: Sealed) -> str:
        return self.expressions(self._instance(printer, atom))

    def free_index(self, printer: Printer) -> str:
        return next(_free(_INDICES, {*self._taken, *printer.names}))

    def indices(self, pattern: Expr) -> list[str]:
        """The author's letters for the indices of this pattern, from the outermost."""
        written = next((each.written for each in self._sources if each.pattern == pattern), None)
        nodes = syntax.walk(written) if written else ()
        return [self.expressions.notation.name(node.index) for node in nodes if isinstance(node, Iterated)]

    def definitions(self) -> list[str]:
        """Of the names that have been written so far."""
        named = [each for each, name in self._families.items() if name and each in self._used]
        return [
            *map(self._definition, named),
            *(layout.related(name, tex) for tex, name in self._roots.items()),
        ]

    def _applied(self, family: Family, arguments: Sequence[str]) -> str:
        if not (name := self._families[family]):
            return self.expressions.notation.use(family.let, arguments)
        return layout.call(name, arguments) if arguments else name

    def _definition(self, family: Family) -> str:
        expressions, printer = self.expressions, self._printer
        if family.written:
            names = [expressions.notation.name(name.removeprefix(BOUND)) for name in family.parameters]
            return layout.related(self._applied(family, names), expressions(family.written))
        used = {*_letters_in(printer, family.fixed.values()), *self.indices(family.pattern)}
        first, names = next(values for each, values in self._found.values() if each is family), []
        for name in family.parameters:  # The letter of the first argument that it gets, if that has just one.
            own = _letters_in(printer, [first[name]])
            names.append(next(_free([*own] * (len(own) == 1) + [*_SMALL_LETTERS], {*used, *names, r"\pi"})))
        values: dict[str, Expr] = dict(zip(family.parameters, map(Typeset, names), strict=True))
        values |= {name: _tree(printer, value) for name, value in family.fixed.items()}
        parts = [syntax.substitute(part, values) for part in family.parts]
        body = self._filled(family.pattern, parts, {*names, *_letters_in(printer, family.fixed.values())})
        return layout.related(self._applied(family, names), expressions(body))

    def _instance(self, printer: Printer, atom: Sealed) -> Expr:
        parts = [_tree(printer, argument) for argument in atom.arguments]
        return self._filled(atom.pattern.expr, parts, _letters_in(printer, atom.arguments))

    def _filled(self, pattern: Expr, parts: Sequence[Expr], used: set[str]) -> Expr:
        """The pattern with its parts, and with indices that are none of the `used` letters."""
        usual = [self._printer.index] * any(atom.pattern.expr == pattern for atom in self.series)

        def filled(node: Expr, values: Mapping[str, Expr], used: set[str]) -> Expr:
            if isinstance(node, Name):
                return values[node.name]
            if not isinstance(node, Iterated):
                return syntax.map_children(node, lambda child: filled(child, values, used))
            index = next(_free([*self.indices(pattern), *usual, *_INDICES], used))
            body = filled(node.body, {**values, node.index: Typeset(index)}, used | {index})
            lo, hi = filled(node.lo, values, used), filled(node.hi, values, used)
            return syntax.rebuilt(node, body, Typeset.MARK + index, lo, hi)

        return simplified(filled(pattern, {f"p{i}": part for i, part in enumerate(parts, 1)}, used))


def _narrowed(family: Family, own: Values, matches: Sequence[Values]) -> Family:
    """Without the variables that always stand for themselves, unless they are in its limits or all it has."""
    limits = (family.written.lo, family.written.hi) if isinstance(family.written, Iterated) else ()
    kept = frozenset().union(*map(syntax.free_names, () if family.let else limits))
    same = {
        v: own[v]
        for v in family.parameters
        if v in own.keys() - kept and not any(m[v] - own[v] for m in matches)
    }
    return family.fixing(same) if len(same) < len(family.parameters) or family.let else family


def _free(choices: Iterable[str], used: set[str]) -> Iterator[str]:
    return (tex for tex in chain(choices, (f"j_{{{i}}}" for i in count(1))) if tex not in used)


def _letters_in(printer: Printer, values: Iterable[Rational]) -> set[str]:
    symbols: Symbols = printer.symbols
    used = {variable for value in values for variable in value.variables()}
    if used & symbols.radicands.keys() - symbols.prime_roots:
        used |= symbols.continuous
    return {printer.names[variable] for variable in used if printer.names[variable]}


def _argument(printer: Printer, value: Rational) -> str:
    return printer.rational(value) if value.divisors() else printer.poly(value.numerator())


def _tree(printer: Printer, value: Rational) -> Expr:
    """All but a number or a letter is a sum of one term, which gets brackets where a sum would."""
    poly = None if value.divisors() else value.numerator()
    if poly is not None and (whole := as_integer(poly)) is not None:
        return syntax.number(whole)
    if poly is not None and len(poly) == 1 and poly.LC < 0:
        return Neg(_tree(printer, -value))
    is_letter = (
        poly is not None and poly.is_generator and not value.variables() & printer.symbols.radicands.keys()
    )
    tex = Typeset(_argument(printer, value))
    return tex if is_letter else Add((tex,))


def _raised(expr: Expr, exponent: int) -> Expr:
    return expr if exponent == 1 else Pow(expr, syntax.number(exponent))
