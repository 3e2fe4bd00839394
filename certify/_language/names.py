"""What the names in an expression stand for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction

from certify._language import builtin_names
from certify._language.errors import InputError, quote
from certify._language.scope import Scope
from certify._language.suggestions import as_product, nearest, nearest_keyword
from certify._language.syntax import Call, Definition, Expr, Name, Neg, Number, Pi, Use
from certify._language.tokens import KEYWORDS, Node, Source, is_token, name_of


class Names:
    """Looks a name up among the indices and parameters, then in the scope, then among the built-ins.

    `free` is None in a file, where an unknown name is an error. For a lone expression it holds the
    names that occur with no bracket after them: those stay free variables.
    """

    def __init__(self, source: Source, scope: Scope, free: frozenset[str] | None = None) -> None:
        self.source = source
        self.scope = scope
        self.free = free
        self.local: set[str] = set()
        self.defining: str | None = None  # the let whose body is being read

    def is_users(self, name: str) -> bool:
        return name in self.local or name in self.scope

    def is_taken(self, name: str) -> bool:
        return self.is_users(name) or name in (self.free or ())

    def definition(self, name: str) -> Definition | None:
        let = None if name in self.local else self.scope.lets.get(name)
        return let.definition if let else None

    def is_infinity(self, node: Node) -> bool:
        if not is_token(node, "NAME"):
            return False
        return name_of(node) in builtin_names.INFINITY and not self.is_users(name_of(node))

    def new(self, node: Node, role: str) -> str:
        """The name that `node` introduces."""
        if not is_token(node, "NAME"):
            message = f"{role} must be a name, not {quote(self.source.excerpt(node))}"
            raise self.source.error(message, node, "a name has letters, digits and `_`")
        name = name_of(node)
        if name in builtin_names.RESERVED or name in KEYWORDS:
            raise self.source.error(
                f"`{name}` is built in, so it cannot be {role}", node, "choose another name"
            )
        return name

    @contextmanager
    def binding(self, names: Iterable[str]) -> Iterator[None]:
        added = set(names) - self.local
        self.local |= added
        try:
            yield
        finally:
            self.local -= added

    def value(self, token: Node) -> Expr:
        """A name that is not being called."""
        name, span = name_of(token), self.source.span(token)
        if definition := self.definition(name):
            if definition.parameters:
                raise self.source.error(f"{quote(name)} needs arguments", token, f"write {usage(definition)}")
            return Use(name, (), span=span)
        if self.is_users(name):
            return Name(name, span=span)
        if name in builtin_names.PI:
            return Pi(span=span)
        if name == builtin_names.IMAGINARY_UNIT:
            return Call("sqrt", (Neg(Number(Fraction(1), span=span), span=span),), span=span)
        if name in builtin_names.INFINITY:
            message = f"`{name}` can only be a limit of a sum or product, on its own"
            raise self.source.error(message, token, "write `k = 0..inf` or `k = -inf..inf`")
        if self.free is None or not self._can_stay_free(name):
            raise self.unknown(token)
        return Name(name, span=span)

    def unknown(self, token: Node, is_called: bool = False) -> InputError:
        name = name_of(token)
        if name == self.defining:
            hint = "a `let` is an abbreviation; define it by a sum, a product or a closed form"
            return self.source.error(f"{quote(name)} is defined in terms of itself", token, hint)
        if function := builtin_names.function_named(name):
            hint = f"write `{builtin_names.SIGNATURES[function][0]}`, or declare it as a variable"
            return self.source.error(f"the function `{name}` needs its arguments in brackets", token, hint)
        if factors := self._run_together(name, is_called):
            product = quote("*".join(factors))
            message = f"{quote(name)} is ambiguous: it can mean the product {product} or one undeclared name"
            return self.source.error(message, token, f"write {product}, or declare {quote(name)}")
        kind = "function" if is_called else "name"
        return self.source.error(f"unknown {kind} {quote(name)}", token, self._advice(name, is_called))

    def _can_stay_free(self, name: str) -> bool:
        if name != "gamma" and name.lower() in builtin_names.CORE_FUNCTIONS:
            return False
        return len(name) == 1 or not any(map(self.is_users, self._run_together(name, False) or ()))

    def _own_names(self) -> set[str]:
        return {*self.local, *self.scope.declared, *self.scope.lets, *(self.free or ())}

    def _run_together(self, name: str, is_called: bool) -> list[str] | None:
        built_in = {"π", "pi", *(builtin_names.CORE_FUNCTIONS if is_called else ())}
        return as_product(name, lambda part: part in built_in or self.is_taken(part))

    def _advice(self, name: str, is_called: bool) -> str:
        known = self._own_names() | ({*builtin_names.FUNCTION_SPELLINGS} if is_called else {"pi", "inf"})
        if name in ("and", "or"):
            return "separate assumptions by commas; for alternatives, state one theorem each"
        if name in ("e", "E", "exp"):
            return "exp(x) is `hyper([], [], x)`; a variable is declared as in `complex e`"
        if name == "i" and not is_called:
            return "declare it, as in `integer i`; the imaginary unit is `sqrt(-1)`"
        if not is_called and (keyword := nearest_keyword(name)) and not nearest(name, known, 0.75):
            return f"did you mean the keyword `{keyword}`?"
        if is_called:
            fix = f"define it first with `let`, or write {quote(name + '*(...)')} for a product"
        else:
            fix = f"declare it before its use, as in {quote('integer ' + name)} or {quote('complex ' + name)}"
        guess = nearest(name, known - {name})
        return f"did you mean `{guess}`? If not, {fix}" if guess else fix


def usage(definition: Definition) -> str:
    return quote(f"{definition.name}({', '.join(definition.parameters)})")
