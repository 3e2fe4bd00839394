"""What is left to prove once a statement is in regular form."""

from __future__ import annotations

from collections.abc import Iterable

from certify._checker.algebra.polynomials import Poly, as_integer
from certify._checker.algebra.symbols import Symbols
from certify._checker.domains.domain import Domain
from certify._checker.errors import Unsupported
from certify._checker.terms.forms import Form, Term, require_regular, vanishes
from certify._checker.terms.functions import MULTIPLIED_OUT
from certify._checker.terms.scope import MAX_FORMS
from certify._records import record


@record
class Goal:
    """The terms add up to 0 on the domain. Every rule keeps each of them regular there."""

    domain: Domain
    terms: tuple[Term, ...]

    @staticmethod
    def of(domain: Domain, terms: Iterable[Term], longest: int = MULTIPLIED_OUT) -> Goal:
        """Without the terms that are plainly 0, and with sums of up to `longest` terms written out."""
        kept: list[Term] = []
        for term in terms:
            if term.limits is None:
                kept += [] if vanishes(domain, term.form) else [term]
                continue
            lo, hi = term.limits
            if domain.implies(lo - hi - 1) or vanishes(term.domain(domain), term.form):
                continue
            count = as_integer(hi - lo + 1)
            if count is None or count > longest:
                kept.append(term)
            else:
                kept += [value for i in range(count) for value in value_at(domain, term.form, lo + i)]
            if len(kept) > MAX_FORMS:
                raise Unsupported(f"a goal exceeds the limit of {MAX_FORMS} terms")
        return Goal(domain, tuple(kept))

    @property
    def symbols(self) -> Symbols:
        return self.domain.symbols

    def where(self, *forms: Poly) -> Goal:
        return Goal.of(self.domain.where(*forms), self.terms)

    def substitute(self, variable: int, value: Poly) -> Goal:
        domain = self.domain.substitute(variable, value)
        if domain.is_empty():
            return Goal(domain, ())
        nonempty = [
            term for term in self.terms if not term.domain(self.domain).substitute(variable, value).is_empty()
        ]
        return Goal.of(domain, (term.substitute(variable, value) for term in nonempty))

    def require_regular(self) -> Goal:
        for term in self.terms:
            require_regular(term.domain(self.domain), term.form)
        return self


def value_at(domain: Domain, form: Form, index: Poly) -> list[Term]:
    """The form at one value of the index, where it must be regular; nothing if it is plainly 0."""
    require_regular(domain, form, at=index)
    k = domain.symbols.index
    bare = form.bare().substitute(k, index)
    if vanishes(domain, bare):
        return []
    rational = form.rational.substitute(k, index)
    return [Term(bare.times(rational))] if rational else []
