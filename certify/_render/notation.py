"""How the user's names are written: by their spelling, or by a rule such as `A(p) = A_p`.

A rule is not TeX. It arranges names and digits, so a stranger's file cannot smuggle in a command.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from certify._language import InputError
from certify._language.source import read_source
from certify._language.syntax import Claim, Integral, Iterated, Span, bound_name, walk
from certify._records import record
from certify._render import layout
from certify._render.functions import Symbol
from certify._render.text import GREEK, escape

_SPELLED = {tex[1:]: tex for tex in GREEK.values() if len(tex) > 1} | {
    **{"eps": r"\varepsilon", "epsilon": r"\epsilon", "phi": r"\phi", "vartheta": r"\vartheta"},
    **{"lam": r"\lambda", "lamda": r"\lambda", "ell": r"\ell", "hbar": r"\hbar"},
}
_BUILT_IN = (r"\pi", r"\Gamma")
_LONGEST_NAME = 24

_WORD = r"[^\W_]+"
_WORDS = rf"{_WORD}(?:,{_WORD})*"
_SCRIPT = rf"{_WORD}|\{{{_WORDS}\}}|\({_WORDS}\)|\{{\({_WORDS}\)\}}"
_RULE = re.compile(
    rf"(?P<name>[^\W\d]\w*)(?:\((?P<parameters>{_WORDS})\))?=(?P<head>[^\W\d_][^\W_]*)"
    rf"(?:_(?P<lower>{_SCRIPT}))?(?:\^(?P<upper>{_SCRIPT}))?(?:\((?P<after>{_WORDS})\))?"
)
_COMMENT = re.compile(r'(?:[^"#“]|"[^"]*"|“[^”]*”)*#\s*typeset:\s*(.*)')
_EXAMPLES = "write for example `A(p) = A_p`, `laguerre(n, a, x) = L_n^(a)(x)` or `e0 = eps_0`"


@record
class Rule:
    name: str
    parameters: tuple[str, ...]
    head: str
    lower: str
    upper: str
    after: str

    @staticmethod
    def read(text: str, span: Span | None = None) -> Rule:
        compact = re.sub(r"\s*([=(){},_^])\s*", r"\1", unicodedata.normalize("NFKC", text).strip())
        match = _RULE.fullmatch(compact) if len(compact) <= 200 else None
        if not match:
            raise InputError(f"cannot read the notation `{text[:80]}`", span, _EXAMPLES)
        parameters = tuple(re.findall(_WORD, match["parameters"] or ""))
        places = [(match[place] or "").strip("{}") for place in ("lower", "upper", "after")]
        if len(set(parameters)) < len(parameters) or not {*parameters} <= {
            *re.findall(_WORD, " ".join(places))
        }:
            message = f"the notation `{text[:80]}` must name each parameter once, and show them all"
            raise InputError(message, span, _EXAMPLES)
        return Rule(match["name"], parameters, match["head"], *places)

    def apply(self, arguments: Sequence[str]) -> str:
        values = dict(zip(self.parameters, arguments, strict=True))

        def filled(place: str) -> str:
            return re.sub(_WORD, lambda word: values.get(word[0]) or spelled(word[0]), place)

        head = spelled(self.head)
        tex = f"{{{head}}}" if "_" in head else head
        tex += f"_{{{layout.whole(filled(self.lower))}}}" if self.lower else ""
        tex = f"{{{tex}^{{{layout.whole(filled(self.upper))}}}}}" if self.upper else tex
        return tex + layout.bracket(filled(self.after.replace(",", ", "))) if self.after else tex


def rules_in_comments(claims: Sequence[Claim]) -> Iterator[Rule]:
    """From the files that hold the definitions, and last, so that it prevails, the claims' own."""
    own = {claim.span.file: None for claim in claims}
    spans = (definition.span for claim in claims for definition in claim.written.definitions)
    for file in {span.file: None for span in spans if span and span.file not in own} | own:
        for number, line in enumerate(read_source(file).split("\n"), 1):
            if "typeset:" in line and (match := _COMMENT.match(line)):
                yield Rule.read(match[1], Span(file, number, match.start(1) + 1, number, len(line) + 1))


def names_in(claim: Claim) -> list[str]:
    written = claim.written
    names = [variable.name for variable in claim.variables]
    names += [name for let in written.definitions for name in (let.name, *let.parameters)]
    trees = [written.lhs, written.rhs, *(let.body for let in written.definitions)]
    return names + [
        bound_name(node) for tree in trees for node in walk(tree) if isinstance(node, Iterated | Integral)
    ]


class Notation:
    """Different names never look alike: where two would, the later one is set as it was typed."""

    def __init__(self, names: Iterable[str], rules: Iterable[Rule] = ()) -> None:
        self._rules = {(rule.name, len(rule.parameters)): rule for rule in rules}
        self._owners = dict.fromkeys(_BUILT_IN, "")
        self._names = list(names)
        for name in self._names:
            self.name(name)

    def name(self, name: str) -> str:
        rule = self._rules.get((name, 0))
        tex = rule.apply([]) if rule else spelled(name)
        return tex if self._owners.setdefault(tex, name) == name else _verbatim(name, r"\texttt")

    def use(self, name: str, arguments: Sequence[str]) -> str:
        rule = self._rules.get((name, len(arguments)))
        if rule and arguments and layout.fits(tex := rule.apply(arguments)):
            return tex
        head = self.name(name)
        return layout.call(head.replace(r"\mathit", r"\mathrm"), arguments) if arguments else head

    def symbol(self, symbol: Symbol) -> Symbol:
        """A built-in function gives way to the user's names, which are never in sans serif."""
        if self._own_letters.isdisjoint([symbol.head, rf"\mathit{{{symbol.word}}}"]):
            return symbol
        return replace(symbol, head=rf"\mathsf{{{symbol.word}}}")

    @cached_property
    def _own_letters(self) -> set[str]:
        return self.letters(self._names)

    def letters(self, names: Iterable[str]) -> set[str]:
        """What these names start with, so that a proof can choose other letters."""
        wanted = set(names)
        heads = [spelled(rule.head) for rule in self._rules.values() if rule.name in wanted]
        return {tex.lstrip("{").partition("_")[0] for tex in [*map(self.name, wanted), *heads]}


def spelled(name: str) -> str:
    """`nu` is Greek, and what follows an underscore, or a number at the end, is a subscript."""
    match = re.fullmatch(r"([^\W\d_]+)(?:_?([0-9]+)|_([^\W_]+(?:_[^\W_]+)*))?", name)
    if name.isascii() and name.isdecimal():
        return name
    if not match or len(name) > _LONGEST_NAME:
        return _verbatim(name, r"\textit")
    subscripts = (match[2] or match[3] or "").split("_")
    return _word(match[1]) + (f"_{{{','.join(map(_word, subscripts))}}}" if subscripts[0] else "")


def _word(word: str) -> str:
    if symbol := _SPELLED.get(word) or GREEK.get(word):
        return symbol
    if not word.isascii():
        return _verbatim(word, r"\textit")
    return word if len(word) == 1 or word.isdecimal() else rf"\mathit{{{word}}}"


def _verbatim(name: str, font: str) -> str:
    step = _LONGEST_NAME if name.isascii() else 4
    pieces = [rf"\text{{{font}{{{escape(name[i : i + step])}}}}}" for i in range(0, len(name), step)]
    return r"\allowbreak".join(pieces)
