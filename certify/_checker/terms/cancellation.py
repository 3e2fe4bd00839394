"""Series that converge although the forms of their summand are not shown to be summable one by one."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from certify._checker.errors import Rejected
from certify._checker.terms.asymptotic import Asymptotics
from certify._checker.terms.convergence import far_out
from certify._checker.terms.forms import Form
from certify._checker.terms.fractions import Translate
from certify._checker.terms.polylogs.reading import words_of
from certify._checker.terms.scope import Scope
from certify._language.syntax import Iterated, Sum


def converges_as_a_whole(translate: Translate, node: Iterated, inner: Scope, side: int, sealed: Form) -> bool:
    """On that side: by the expansion of its summand, or as an Euler sum. `inner` is the scope of its body."""
    if not isinstance(node, Sum) or inner.generalization:
        return False
    symbols, (k,) = inner.symbols, inner.values[node.index].variables()
    with suppress(Rejected):
        far, terms = far_out(inner, k, side, partial(translate, node.body))
        forms = [term.form.substitute(k, side * symbols.gen(k)) for term in terms]
        is_clear = all(symbols.parameter not in form.variables() for form in forms)
        if is_clear and Asymptotics(translate, Scope({}, far.domain), k).is_summable(forms):
            return True
    with suppress(Rejected):
        words_of(translate, symbols, sealed)
        return True
    return False
