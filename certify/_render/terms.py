"""Regular forms in the notation of a paper."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import field

from certify._checker import Rejected
from certify._checker.algebra import Poly, Rational, base_power, denominator, variables
from certify._checker.door import (
    EXPONENTIALS,
    GAMMAS,
    HARMONICS,
    POWERS,
    QPRODUCTS,
    QSERIES,
    SEALED,
    Domain,
    Exponential,
    Form,
    Interval,
    QSeries,
    Sealed,
    Term,
    is_integral,
    opened,
)
from certify._language.syntax import Iterated
from certify._records import record
from certify._render import layout, qproducts
from certify._render.algebra import Printer
from certify._render.factoring import factored
from certify._render.forms import (
    absorbed,
    aligned,
    at_index,
    common_factor,
    hypergeometric_part,
    is_hypergeometric,
    running_product,
    tidied,
    with_bases_joined,
    with_plain_weights,
)
from certify._render.glossary import Glossary, is_root
from certify._render.hints import Hints
from certify._render.pochhammer import as_written, pochhammer_symbols


@record
class Terms:
    """Writes forms that are regular on a domain."""

    printer: Printer
    glossary: Glossary
    hints: Hints = field(default_factory=Hints)

    def total(self, domain: Domain, terms: Iterable[Term]) -> str:
        terms = list(terms)
        if len(terms) == 1 and not terms[0].limits:
            return self.alone(domain, terms[0].form)
        if all(is_hypergeometric(term.form) for term in terms):
            return layout.total(self.term(domain, term) for term in terms)
        groups: dict[object, list[Term]] = {}
        for place, term in enumerate(aligned(domain, terms) if self.glossary.has_calculus else terms):
            shared = self._shared(term.form)
            groups.setdefault(
                (term.limits, shared.key()) if any(shared.tables) or term.limits else place, []
            ).append(term)
        return layout.total(self._collected(domain, group) for group in groups.values())

    def _shared(self, form: Form) -> Form:
        """The factors that are written once for all the terms that have them."""
        further = [f for f in form.factors() if f[0] is EXPONENTIALS or (f[0] is SEALED and is_root(f[1]))]
        return hypergeometric_part(form) * Form.of(form.rational**0, further * self.glossary.has_calculus)

    def _collected(self, domain: Domain, terms: Sequence[Term]) -> str:
        """Terms with the same limits, Gammas and powers, which are written once."""
        if len(terms) == 1:
            return self.term(domain, terms[0])
        domain, shared = terms[0].domain(domain), self._shared(terms[0].form)
        shared = shared.times(common_factor([factored(term.form.rational) for term in terms]))
        inner = layout.total(self.form(domain, term.form * shared**-1) for term in terms)
        return self._with_limits(terms[0], self.form(domain, shared, layout.bracket(inner)))

    def alone(self, domain: Domain, form: Form) -> str:
        form = tidied(domain, self._in_units(domain, form))
        return self.form(domain, form) if any(form.tables) else self.printer.rational(form.rational)

    def term(self, domain: Domain, term: Term) -> str:
        return self._with_limits(term, self.form(term.domain(domain), term.form))

    def _with_limits(self, term: Term, tex: str) -> str:
        if not term.limits:
            return tex
        return "-" * tex.startswith("-") + self.summed(term, tex.removeprefix("-"))

    def summed(self, term: Term, body: str) -> str:
        lo, hi = map(self.printer.poly, term.limits or ())
        return layout.iterated(r"\sum", self.printer.index, lo, hi, body)

    def form(self, domain: Domain, form: Form, *others: str) -> str:
        """The form times the other factors. It starts with a minus if it is negative."""
        form = tidied(domain, self._in_units(domain, with_plain_weights(form)))
        tex = self._product(domain, form, others)
        if self.glossary.has_lemmas and (other := absorbed(domain, form)) != form:
            return min(tex, self._product(domain, tidied(domain, other), others), key=layout.width)
        return tex

    def _in_units(self, domain: Domain, form: Form) -> Form:
        """Without the infinite products that the equation at hand has been divided by."""
        if not (self.printer.unit and qproducts.infinite_part(domain, form)):
            return form
        return form * Form.of(form.rational**0, [(QPRODUCTS, key, -e) for key, e in self.printer.unit])

    def _product(self, domain: Domain, form: Form, others: Sequence[str]) -> str:
        symbols, form = as_written(self.hints, domain, form)
        form = with_bases_joined(domain, form) if self.glossary.has_calculus else form
        for symbol, e in pochhammer_symbols(domain, form):
            symbols.append((symbol, e))
            form *= Form(form.rational**0, {symbol.top + symbol.count: -e, symbol.top: e})
        q = base_power(domain.symbols, 1) if domain.symbols.twins else None
        sign, above, below = self.printer.factors(form.rational, form.powers.get(q, 0) if q else 0)
        signs, powers, binomials = list[str](), list[str](), list[str]()
        for base, exponent in (item for item in form.powers.items() if item[0] != q):
            is_sign, is_below = base == -(base**0), all(c < 0 for c in exponent.values())
            tex = layout.power(self._base(base), self.printer.exponent(-exponent if is_below else exponent))
            (below if is_below else signs if is_sign else powers).append(tex)
        for (function, top, count), e in symbols:
            arguments = self.printer.poly(top), self.printer.poly(count)
            if function == "binomial":
                binomials.append(layout.raised(layout.binomial(*arguments), e))
            else:
                (above if e > 0 else below).append(layout.raised(layout.pochhammer(*arguments), abs(e)))
        for z, e in sorted(
            form.gammas.items(), key=lambda gamma: (domain.is_integer(gamma[0]), len(gamma[0]))
        ):
            (above if e > 0 else below).append(layout.raised(self.gamma(domain, z), abs(e)))
        for own, more in zip(
            (above, below, binomials), qproducts.factors(self.printer, domain, form), strict=True
        ):
            own += more
        further, series = list[str](), list[str]()
        for kind, key, e in form.factors():
            if kind is EXPONENTIALS:
                powers.append(self._exponential(key, e))
            elif kind is HARMONICS:
                further.append(self.glossary.harmonic(self.printer, key[0], key[1], e))
            elif kind is QSERIES or (kind is SEALED and is_integral(key)):
                tex = self._qseries(domain, key) if kind is QSERIES else self._sealed_integral(domain, key)
                sign = layout.negated(sign) if tex.startswith("-") and e % 2 else sign
                tex = tex.removeprefix("-")
                (series if e == 1 else further).append(
                    tex if e == 1 else layout.raised(layout.bracket(tex), e)
                )
            elif kind is SEALED and (divisor := self.glossary.divisor(self.printer, key, e)):
                below.append(divisor)
            elif (
                kind is SEALED
                and e == 1
                and self.glossary.is_written_out(key)
                and isinstance(key.pattern.expr, Iterated)
            ):
                series.append(self.glossary.sealed(self.printer, key))
            elif kind is SEALED:
                further.append(self.glossary.sealed(self.printer, key, e))
            elif kind not in (GAMMAS, POWERS, QPRODUCTS):
                raise NotImplementedError(f"a factor among the {kind.name} cannot be typeset")
        if below and not above:
            above, powers = powers, []
        middle = [layout.fraction(above, below)] if below else above
        series[:-1] = map(layout.bracket, series[:-1])  # A sum sign reaches to the end of its product.
        return sign + layout.product([*signs, *middle, *binomials, *powers, *further, *others, *series])

    def _qseries(self, domain: Domain, series: QSeries) -> str:
        printer, symbols, zero = self.printer, domain.symbols, domain.symbols.ring.zero
        if symbols.index not in series.weight.variables() and (
            product := running_product(domain, series.ratio)
        ):
            within = domain.releasing(symbols.index).over(zero, None)
            index, body = printer.index, self.form(within, product.times(at_index(series.weight)))
        else:
            index, inner = printer.names[symbols.parameter], self.glossary.free_index(printer)
            ratio = printer.renamed(symbols.parameter, inner).times(series.ratio)
            ratio = layout.bracket(ratio) if ratio.startswith("-") else ratio
            body = printer.times(series.weight, layout.iterated(r"\prod", inner, "0", f"{index} - 1", ratio))
        return "-" * body.startswith("-") + layout.iterated(
            r"\sum", index, "0", r"\infty", body.removeprefix("-")
        )

    def _sealed_integral(self, domain: Domain, atom: Sealed) -> str:
        for within in (domain, domain.over(None, None)):
            with suppress(Rejected):
                return self.integral(within, *opened(within, atom))
        return self.glossary.spelled_out(self.printer, atom)

    def integral(self, domain: Domain, interval: Interval, forms: Iterable[Form]) -> str:
        """Of their sum. It starts with a minus if that is one negative form."""
        body = self.total(interval.inside(domain), map(Term, forms))
        sign, body = ("-", body[1:]) if body.startswith("-") and layout.is_product(body) else ("", body)
        body = body if layout.is_product(body) else layout.bracket(body)
        return sign + self.printer.integral(interval, body)

    def _exponential(self, key: Exponential, y: Poly) -> str:
        base, growth = key
        powers = [layout.power(str(prime), self.printer.poly(form)) for prime, form in growth]
        if not powers and len(y) > 1 and self.printer.symbols.point in variables(y):
            exponent = self.printer.slashed(Rational.of(self.printer.symbols, y))
        elif not powers or (len(y) == 1 and denominator(y) == 1 and not y.is_ground):
            exponent = layout.product([self.printer.poly(y), *powers])
        else:
            exponent = self.printer.times(Rational.of(self.printer.symbols, y), *powers)
        return layout.power(r"\mathrm{e}" if base is None else self._base(base), exponent)

    def gamma(self, domain: Domain, z: Poly) -> str:
        if domain.is_integer(z):
            return self.printer.atom(z - 1) + "!"
        return layout.call(r"\Gamma", [self.printer.poly(z)])

    def _base(self, base: Rational) -> str:
        if letter := self.glossary.golden_ratio(base):
            return letter
        sign, above, below = self.printer.factors(base)
        if len(above) == 1 and not (sign or below) and set(factored(base).factors.values()) <= {1}:
            is_raised = base.has_twins() or above[0].startswith(r"\sqrt")
            return layout.bracket(above[0]) if is_raised else above[0]
        return layout.bracket(self.printer.rational(base))
