"""Forms as a person would write them: in harmonic and Fibonacci numbers, sums, sines and cosines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import factorial

from certify._checker import Unsupported
from certify._checker.algebra import Rational
from certify._checker.door import (
    EXPONENTIALS,
    GAMMAS,
    HARMONICS,
    POWERS,
    SEALED,
    Domain,
    Form,
    Scope,
    Sealed,
    Translator,
    is_nonzero,
)
from certify._engine.algebra import common_scale
from certify._engine.strategy.bridge import to_factored, to_rational
from certify._language.syntax import (
    Add,
    Call,
    Expr,
    Iterated,
    Name,
    Pow,
    fresh_name,
    map_children,
    number,
    substitute,
)
from certify._records import record

from .closed_terms import UNDEFINED
from .collecting import Harmonic, anchor_forms, collected, plain_anchors
from .golden import in_fibonacci_numbers
from .products import Item, added, cost, write_items
from .q_terms import writer_for
from .setting import Setting
from .trigonometric import Angles
from .writing import Writer, add, raised, size

FEW_TERMS = 5
"""The length of a formula with more terms, or with Gammas, is only estimated."""
SHIFTS = (1, -1, 2)
"""Of the argument of a harmonic number, which are tried for a shorter formula."""


@record
class Formulas:
    writer: Writer
    domain: Domain
    setting: Setting

    def write(self, forms: Sequence[Form]) -> Expr:
        items = [*map(self._item, self._with_polygammas(self._anchored(forms)))]
        return min([write_items(self.writer, self.domain, items), *self._in_named_functions(items)], key=cost)

    def instead_of(self, plain: Expr, forms: Sequence[Form]) -> Expr:
        """The hypergeometric terms in Fibonacci numbers or sines, if that reads better than `plain`."""
        return min([plain, *self._in_named_functions([*map(Item, forms)])], key=cost)

    def _in_named_functions(self, items: Sequence[Item]) -> Iterator[Expr]:
        if golden := in_fibonacci_numbers(self.writer, self.domain, items):
            yield write_items(self.writer, self.domain, items := golden)
        angles = Angles(self.writer, self.domain)
        if any(angles.occur_in(item.form) for item in items) and (waves := angles.write(items)):
            yield waves

    def _anchored(self, forms: Sequence[Form]) -> list[Form]:
        """Each argument in turn takes the shift that makes the whole shortest, and defined most widely."""
        anchors = plain_anchors(forms)
        best = collected(self.domain, forms, anchors)
        for z in dict.fromkeys(z for _, z in anchors):
            options = [anchors, *([(r, x + by if x == z else x) for r, x in anchors] for by in SHIFTS)]
            written = [(collected(self.domain, forms, option), option) for option in options]
            best, anchors = min(written, key=lambda each: self._cost(each[0]))
        return best

    def _cost(self, forms: Sequence[Form]) -> float:
        domain, items = self.domain, [*map(self._item, forms)]
        poles = {p for form in forms for p in form.rational.divisors() if not is_nonzero(domain, p)}
        arguments = {z for form in forms for _, z in form.table(HARMONICS) if domain.is_integer(z)}
        if len(items) > FEW_TERMS or any(form.gammas for form in forms):
            length = sum(size(self.writer.rational(form.rational, *factors)) for form, factors in items)
        else:
            length = size(write_items(self.writer, domain, items))
        return length + len(items) + UNDEFINED * (len(poles) + sum(not domain.implies(z) for z in arguments))

    def _with_polygammas(self, forms: list[Form]) -> list[Form]:
        """Here H(z) comes to stand for its polygamma part, wherever z need not be an integer."""
        scope, result = Scope({}, self.domain), []
        for form in forms:
            terms = [Form.of(form.rational, [each for each in form.factors() if each[0] is not HARMONICS])]
            for (order, z), exponent in form.table(HARMONICS).items():
                (own,), sides = anchor_forms(self.domain.symbols, [(order, z)]), []
                if not self.domain.is_integer(z):
                    constant = Call("zeta", (number(order),)) if order > 1 else Call("euler_gamma", ())
                    sides = [term.form for term in Translator().value(constant, scope)]
                    own = own.times(
                        scope.rational((-1) ** (order - 1)) / scope.rational(factorial(order - 1))
                    )
                for _ in range(exponent):
                    terms = [term * side for term in terms for side in (own, *sides)]
            result += terms
        return result

    def _item(self, form: Form) -> Item:
        if not form.holds_only(GAMMAS, POWERS, HARMONICS, SEALED, EXPONENTIALS):
            raise Unsupported("a factor of the answer cannot be written")
        factors = [raised(self._harmonic(key), e) for key, e in form.table(HARMONICS).items()]
        factors += [raised(self._sealed(atom), e) for atom, e in form.table(SEALED).items()]
        for (base, _), y in form.table(EXPONENTIALS).items():
            power = self.writer.polynomial(y)
            factors.append(Call("exp", (power,)) if base is None else Pow(self.writer.rational(base), power))
        plain = Form(form.rational, form.gammas, form.powers)
        return Item(plain, tuple(sorted(factors, key=lambda factor: (size(factor), repr(factor)))))

    def _harmonic(self, key: Harmonic) -> Expr:
        order, z = key
        if self.domain.is_integer(z):
            return Call("harmonic", (self.writer.polynomial(z), *[number(order)] * (order > 1)))
        x = self.writer.polynomial(z + 1)
        return Call("polygamma", (number(order - 1), x)) if order > 1 else Call("digamma", (x,))

    def _sealed(self, atom: Sealed) -> Expr:
        values = {name: self._argument(value) for name, value in atom.values.items()}
        scope = self.setting.scope
        return _with_indices(substitute(atom.pattern.expr, values), {*scope.declared, *scope.lets})

    def _argument(self, value: Rational) -> Expr:
        return self.writer.rational(value) if value.divisors() else self.writer.polynomial(value.numerator())


def without_roots(weights: Sequence[Rational]) -> list[Rational]:
    """Polynomials in the same proportion, without the common factor that the square of a root can hide."""
    symbols, present = weights[0].symbols, [weight for weight in weights if weight]
    if all(weight.variables().isdisjoint(symbols.radicands) for weight in weights):
        return list(weights)
    ratios = [added([weight / present[-1]]) for weight in weights]
    scale = to_rational(symbols, common_scale([to_factored(ratio) for ratio in ratios if ratio]))
    options = list(weights), [ratio * scale for ratio in ratios]
    return min(options, key=lambda option: sum(map(cost, map(writer_for(symbols).rational, option))))


def _with_indices(expr: Expr, taken: set[str]) -> Expr:
    """With the usual names for them, and no brackets around an argument that is added."""
    if isinstance(expr, Iterated):
        index = next((name for name in "jilk" if name not in taken), fresh_name("j", taken))
        body = _with_indices(expr.body, taken | {index})
        return replace(expr, body=substitute(body, {expr.index: Name(index)}), index=index)
    expr = map_children(expr, lambda child: _with_indices(child, taken))
    return add(expr.terms) if isinstance(expr, Add) else expr
