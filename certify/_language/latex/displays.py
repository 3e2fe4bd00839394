"""A displayed formula: its tokens with the macros expanded, and the labels in it."""

from __future__ import annotations

from certify._language.errors import InputError
from certify._language.latex.definitions import DEFINERS
from certify._language.latex.macros import FROZEN, Macros
from certify._language.latex.symbols import ARGUMENTS
from certify._language.latex.tokens import Stream, Token, fault, span_of, text_of
from certify._language.limits import MAX_BRACKETS
from certify._language.syntax import Span

_WITH_ROWS = ["align", "gather", "eqnarray", "flalign", "alignat", "xalignat", "IEEEeqnarray"]
_SINGLE = ["equation", "multline", "displaymath", "dmath"]
ENVIRONMENTS = frozenset(name + star for name in _WITH_ROWS + _SINGLE for star in ("", "*"))

_BRACES = {"{": 1, "}": -1}
_WATCHED = frozenset((*_BRACES, "$", "\\]", "\\begin", "\\end", "\\label", *DEFINERS, *ARGUMENTS))


class Display:
    """What could not be expanded is kept as `error`, which spoils this display only.

    `position` counts the displays before it, and `family` has the labels of an enclosing `subequations`.
    """

    def __init__(
        self, opener: Token, environment: str, position: int = 0, family: tuple[str, ...] = ()
    ) -> None:
        self.opener = opener
        self.environment = environment
        self.position = position
        self.family = family
        self.tokens: list[Token] = []
        self.labels: list[str] = []
        self.error: InputError | None = None
        self.end = opener.end  # in the opener's file

    @property
    def span(self) -> Span:
        return span_of(self.opener)

    @property
    def numbers_rows(self) -> bool:
        """Whether each row has a number and a label of its own."""
        return self.environment.rstrip("*") in _WITH_ROWS

    def read(self, stream: Stream, macros: Macros, closer: str | None) -> None:
        """Take tokens up to `closer`, or up to the stream's end if there is none."""
        macros.start_formula()
        macros.open_group()
        while True:
            try:
                self._take(stream, macros, closer)
                break
            except InputError as error:
                if macros.is_exhausted:
                    raise
                self.error = self.error or error
                self.labels += _labels_among(stream.pending[::-1])
                stream.pending.clear()
                macros.start_formula()
        macros.close_group()

    def _take(self, stream: Stream, macros: Macros, closer: str | None) -> None:
        tokens, table, depth = self.tokens, macros.table, 0
        owed: list[int] = []  # for each argument that a built-in command still takes, its depth in braces
        is_argument = False
        for token in stream:
            text = token.text
            if text in table:
                if is_argument:  # In `\frac\x y` all that `\x` stands for is the first argument.
                    stream.push([token, token.like("}")])
                    token, text = token.like("{"), "{"
                elif token.type != FROZEN:
                    macros.expand(token, stream)
                    continue
            if text not in _WATCHED:
                tokens.append(token)
            elif text in _BRACES:
                tokens.append(token)
                depth += _BRACES[text]
                if depth > MAX_BRACKETS:
                    raise fault(f"braces are nested too deeply: the limit is {MAX_BRACKETS}", token)
            elif text == closer != "\\end" and (depth <= 0 or text != "$"):
                if text == "$" and self.environment != "inline":
                    stream.take("$")
                return
            elif text in ("\\begin", "\\end"):
                if self._environment(token, stream, macros):
                    return
            elif text in DEFINERS:
                DEFINERS[text](token, stream, macros)
            elif text == "\\label":
                self.labels.append(stream.name(token))
                tokens.append(token.like(self.labels[-1], "LABEL"))
            else:
                owed += [depth] * ARGUMENTS.get(text, 0)
                tokens.append(token)
            if is_argument := owed[-1] >= depth if owed else False:
                owed.pop()
        if closer:
            self.error = self.error or fault("this formula does not end", self.opener)

    def _environment(self, token: Token, stream: Stream, macros: Macros) -> bool:
        """Take a `\\begin` or an `\\end`, and tell whether it ends the display."""
        name = stream.name(token)
        if token.text == "\\end" and (name == self.environment or name == "document"):
            if name == "document":
                raise fault("this formula does not end", self.opener)
            return True
        if (key := f"{token.text}{{{name}}}") in macros.table and name not in ENVIRONMENTS:
            macros.expand(token.like(key), stream)
        else:
            self.tokens.append(token.like(name, "BEGIN" if token.text == "\\begin" else "END"))
        return False


def _labels_among(tokens: list[Token]) -> list[str]:
    """Those in a macro's argument, when the rest of the argument is given up."""
    texts = [token.text for token in tokens]
    starts = [position + 2 for position, text in enumerate(texts) if text == "\\label"]
    return [
        text_of(tokens[start : texts.index("}", start)]) for start in starts[:100] if "}" in texts[start:]
    ]
