"""From a formula's tokens to what is printed: no sizes or fonts, and one spelling for each symbol.

What is not known becomes a token of the type FAULT, so that it spoils only the equation it stands in.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from certify._language.errors import InputError
from certify._language.latex import symbols
from certify._language.latex.macros import FROZEN
from certify._language.latex.remarks import MARKS, require_idle, require_idle_label, require_no_grouping
from certify._language.latex.symbols import SYNONYMS, TERMINALS
from certify._language.latex.tokens import FAULT, THIN, WIDE, Stream, Tight, Token, fault, text_of
from certify._language.latex.words import words_of

_DIMENSION = re.compile(r"[-+]?[0-9.]*(pt|em|ex|mu|mm|cm|in|\\[a-z]+)")
_AS_THEY_ARE = {
    text: kind for text, kind in TERMINALS.items() if kind in ("LETTER", "DIGIT", "OPEN", "CLOSE", "BINARY")
} | dict.fromkeys(["+", "-", "!", ",", "/", ";", "&", "\\sum", "\\cdot"], "SYMBOL")
_ENCLOSING = frozenset(text for text, kind in TERMINALS.items() if kind in ("OPEN", "CLOSE"))
_MATRICES = {"p": "()", "b": "[]", "B": ("\\{", "\\}")}
_PAIRS = {(":", "="): ":=", ("=", ":"): "=:", ("<", "="): "\\le", (">", "="): "\\ge"}
_WITH_DELIMITERS = {"()": "\\choose", "[]": "\\brack", "\\{\\}": "\\brace", "..": "\\atop"}


@dataclass
class _Fence:
    """An open `\\left`."""

    delimiter: str
    position: int  # in the output, just after the delimiter
    depth: int
    has_infix: bool = False


def typeset(tokens: Sequence[Token]) -> list[Token]:
    return _Typesetter(tokens).run() if tokens else []


class _Typesetter:
    def __init__(self, tokens: Sequence[Token]) -> None:
        self.stream = Stream.of(tokens, tokens[0].file)
        self.out: list[Token] = []
        self._space = 0
        self._depth = 0
        self._fences: list[_Fence] = []

    def run(self) -> list[Token]:
        pending, out = self.stream.pending, self.out
        while pending:
            token = pending.pop()
            text = token.text
            kind = None
            # First the frequent cases, in which `_symbol` would change nothing.
            if token.type in ("", FROZEN) and not (kind := _AS_THEY_ARE.get(text)):
                if text == "{":
                    kind, self._depth = "LBRACE", self._depth + 1
                elif text == "}" and out and out[-1].text not in _ENCLOSING:
                    kind, self._depth = "RBRACE", self._depth - 1
                elif text in ("_", "^") and not self._space:
                    kind = TERMINALS[text]
            if kind:
                out.append(Token(text, token.file, token.start, token.end, self._space, kind))
                self._space = 0
                continue
            try:
                self._other(token)
            except InputError as error:
                self._emit(token, error.message, FAULT)
        return out

    def _emit(self, at: Token, text: str, kind: str | None = None) -> None:
        self.out.append(Token(text, at.file, at.start, at.end, self._space, kind or TERMINALS[text]))
        self._space = 0

    def _push(self, at: Token, *parts: str | list[Token]) -> None:
        self.stream.push([t for part in parts for t in ([at.like(part)] if isinstance(part, str) else part)])

    def _other(self, token: Token) -> None:
        text = SYNONYMS.get(token.text, token.text)
        if token.type in ("BEGIN", "END"):
            self._environment(token)
        elif token.type == "LABEL":
            self.out.append(token)
        elif token.type in ("WORD", FAULT):
            self._emit(token, token.text, token.type)
        elif text in _HANDLERS:
            _HANDLERS[text](self, token)
        elif text in TERMINALS:
            self._symbol(token, text)
        elif text in symbols.SPACES:  # two or three of them set a condition off, as one wide space does
            self._space = WIDE if self._space and text not in ("\\,", "\\:") else max(self._space, THIN)
        elif text in symbols.GAPS:
            self._space = WIDE
        elif text in symbols.HIDING:
            self.stream.take("*")
            self.stream.argument(token)
            self._push(token, *(("{", "}") if "phantom" in text else ()))
        elif text in symbols.FRAMING:
            self.stream.push(self.stream.argument(token))
        elif text in symbols.SIZES:
            self.stream.take(".")
        elif text not in symbols.INVISIBLE and text not in symbols.WRAPPING:
            kind = "command" if len(text) > 1 else "character"
            self._emit(token, f"the {kind} `{text}` is not known in a formula", FAULT)

    def _symbol(self, token: Token, text: str) -> None:
        last = self.out[-1].text if self.out and self.out[-1].type not in MARKS else ""
        if (last, text) in _PAIRS and not self._space:
            self.out[-1].text = _PAIRS[last, text]
            return
        if text == last == "." and self.stream.take("."):
            self.out[-1].text = "\\dots"
            return
        if text in ("_", "^") and self._space:  # a space is no base: `x\,_2F_1`
            self._emit(token, "{")
            self._emit(token, "}")
        if text in symbols.INFIX and self._fences and self._fences[-1].depth == self._depth:
            self._fences[-1].has_infix = True
        self._depth += (text == "{") - (text == "}")
        if text == "}" and last in _ENCLOSING and self.out[-2:][0].text == "{":
            del self.out[-2]  # `\bigl{(}`
        else:
            self._emit(token, text)

    def _delimiter(self, command: Token) -> Token:
        (delimiter, *rest) = self.stream.argument(command) or [command.like(".")]
        text = SYNONYMS.get(delimiter.text, delimiter.text)
        if rest or text not in (".", "|", "/") and TERMINALS.get(text) not in ("OPEN", "CLOSE"):
            self.stream.push([delimiter, *rest])
            return command.like(".")
        return Token(text, command.file, min(command.start, delimiter.start), max(command.end, delimiter.end))

    def _left(self, token: Token) -> None:
        delimiter = self._delimiter(token)
        if delimiter.text != ".":
            self._emit(delimiter, delimiter.text)
        self._fences.append(_Fence(delimiter.text, len(self.out), self._depth))

    def _right(self, token: Token) -> None:
        delimiter = self._delimiter(token)
        fence = self._fences.pop() if self._fences else _Fence(".", len(self.out), 0)
        inside = self.out[fence.position : fence.position + 1]
        if fence.has_infix:  # `\left ... \right` is a group
            self.out.insert(fence.position, token.like("{", "LBRACE"))
            self._emit(token, "}")
        elif (fence.delimiter, delimiter.text) == ("\\{", ".") and inside and inside[0].type == "BEGIN":
            del self.out[fence.position - 1]
            inside[0].text = (
                "cases" if any(t.type not in MARKS for t in self.out[: fence.position - 1]) else "aligned"
            )
        if fence.delimiter == delimiter.text == "|":
            self.out[fence.position - 1].text, self.out[fence.position - 1].type = "\\lvert", "OPEN"
            self._emit(delimiter, "\\rvert")
        elif delimiter.text != ".":
            self._emit(delimiter, delimiter.text)

    def _environment(self, token: Token) -> None:
        name, is_begin = token.text.rstrip("*"), token.type == "BEGIN"
        matrix = re.fullmatch("([pbB]?)(?:small)?matrix|array|subarray", name)
        left, right = _MATRICES.get(matrix[1] or "", ("", "")) if matrix else ("", "")
        if is_begin:
            if re.match(r"\[[tcb]\]", text_of(self.stream.pending[:-4:-1])) or token.text.endswith("matrix*"):
                self.stream.optional()
            if name in ("array", "subarray", "alignedat"):
                self.stream.argument(token)
        if is_begin and left:
            self._emit(token, left)
        self._emit(token, "matrix" if matrix else name.replace("dcases", "cases"), token.type)
        if not is_begin and right:
            self._emit(token, right)

    def _row(self, token: Token) -> None:
        self.stream.take("*")
        option = self.stream.optional()
        if option is not None and not _DIMENSION.fullmatch(text_of(option).replace(" ", "")):
            self._push(token, "[", option, "]")
        self._emit(token, "\\\\")

    def _skip(self, token: Token) -> None:
        """`\\hspace{1em}`, `\\kern-2pt`"""
        if token.text in ("\\hspace", "\\mspace"):
            self.stream.take("*")
            size = text_of(self.stream.argument(token))
        else:
            size = ""
            while not _DIMENSION.fullmatch(size):
                if len(size) > 20 or not (part := self.stream.next()):
                    raise fault(f"`{token.text}` lacks its length", token)
                size += part.text
        if not size.startswith("-"):
            self._space = max(self._space, THIN if size.endswith(("pt", "mu")) else WIDE)
        else:
            self._tighten(token)

    def _tighten(self, _: Token) -> None:
        if self.out and (last := self.out[-1]).text == "(":
            self.out[-1] = Tight(last.text, last.file, last.start, last.end, last.spaced, last.type)

    def _tag(self, token: Token) -> None:
        if token.text in ("\\notag", "\\nonumber"):
            self.out.append(token.like("", "NOTAG"))
            return
        if token.text == "\\tag":
            self.stream.take("*")
            number = self.stream.argument(token)
        else:
            rest, self.stream.pending[:] = self.stream.pending[::-1], []
            self.out += [part for part in rest if part.type == "LABEL"]
            number = [part for part in rest if part.type != "LABEL"]
        self.out.append(token.like(text_of(number), "TAG"))
        require_idle(number, token)

    def _genfrac(self, token: Token) -> None:
        left, right, rule, _, top, bottom = (self.stream.argument(token) for _ in range(6))
        bar = "\\atop" if re.fullmatch(r"0*\.?0+ ?[a-z]{2}|\\z@", text_of(rule)) else "\\over"
        self._push(token, "{", "\\left", left or ".", top, bar, bottom, "\\right", right or ".", "}")

    def _with_delimiters(self, token: Token) -> None:
        pair = self._delimiter(token).text + self._delimiter(token).text
        if pair not in _WITH_DELIMITERS:
            raise fault(f"a stack between `{pair}` is not known", token)
        self._push(token, _WITH_DELIMITERS[pair])

    def _prescript(self, token: Token) -> None:
        above, below = self.stream.argument(token), self.stream.argument(token)
        self._push(token, "{", "}", *(("^", "{", above, "}") if above else ()), "_", "{", below, "}")

    def _sideset(self, token: Token) -> None:
        before, after, base = (self.stream.argument(token) for _ in range(3))
        self._push(token, "{", "}", before, base, after)

    def _first_choice(self, token: Token) -> None:
        first, *_ = [self.stream.argument(token) for _ in range(4)]
        self._push(token, "{", first, "}")

    def _colored(self, token: Token) -> None:
        self.stream.optional()
        self.stream.argument(token)

    def _remarked(self, token: Token) -> None:
        """`\\underbrace{x}_{remark}` is x."""
        content = self.stream.argument(token)
        if self.stream.take("_" if token.text == "\\underbrace" else "^"):
            require_idle_label(self.stream.argument(token), token)
        require_no_grouping(token, content, self.out, self.stream.pending)
        self._push(token, "{", content, "}")

    def _boxed(self, token: Token) -> None:
        content = self.stream.argument(token)
        require_no_grouping(token, content, self.out, self.stream.pending)
        self.stream.push(content)

    def _stacked(self, token: Token) -> None:
        remark, base = self.stream.argument(token), self.stream.argument(token)
        if text_of(base) != "=":
            raise fault(f"`{token.text}` is read only on an `=`", token)
        letters = "".join(part.text for part in remark if len(part.text) == 1 and part.text.isalpha())
        self._emit(token, ":=" if letters.lower() in ("def", "df") else "=")
        require_idle(remark, token)

    def _not(self, token: Token) -> None:
        if self.stream.peek() not in ("=", "\\in"):
            raise fault("`\\not` is read only before `=` or `\\in`", token)
        self._emit(token, "\\ne" if self.stream.pending.pop().text == "=" else "\\notin")

    def _font(self, token: Token) -> None:
        letter = text_of(self.stream.argument(token))
        if letter not in tuple("NZRC") or token.text not in ("\\mathbb", "\\Bbb", "\\mathbf", "\\mathds"):
            raise fault(
                f"`{token.text}{{{letter}}}` is not known: it need not mean what `{letter}` does", token
            )
        self._emit(token, f"\\mathbb{{{letter}}}", "SYMBOL")

    def _accent(self, token: Token) -> None:
        letter = text_of(self.stream.argument(token))
        if TERMINALS.get(letter) != "LETTER":
            raise fault(f"`{token.text}` is read only on one letter", token)
        self._emit(token, f"{letter}_{symbols.ACCENTS[token.text]}", "LETTER")

    def _upright(self, token: Token) -> None:
        self.stream.take("*")
        is_text = token.text in symbols.TEXT
        if token.text == "\\rm":
            content = self.stream.until(("}",), token)
            self._push(token, "}")
        else:
            content = self.stream.argument(token)
        if is_text and re.match(r"\(? ?(by|using)\b", text_of(content)) and self._is_at_row_end():
            require_idle(content, token)  # It says why a step holds.
            return
        words = words_of(content, is_text)
        is_argument = bool(self.out) and self.out[-1].type in ("SUB", "SUP", "BINARY", "UNARY", "ROOT")
        self._push(token, *(("{", words, "}") if is_argument else (words,)))

    def _differential(self, token: Token) -> None:
        self._emit(token, "d", "WORD")

    def _modulus(self, token: Token) -> None:
        self.stream.take("*")
        self._push(token, "{", "\\lvert", self.stream.argument(token), "\\rvert", "}")

    def _derivative(self, token: Token) -> None:
        """`\\dv{x}` and `\\dv[n]{f}{x}` of the package physics"""
        order, arguments = self.stream.optional(), [self.stream.argument(token)]
        while self.stream.peek() == "{":
            arguments.append(self.stream.argument(token))
        if len(arguments) > 2:
            raise fault(f"`{token.text}` is read with one or two arguments", token)
        power = [token.like("^"), token.like("{"), *order, token.like("}")] if order else []
        top = arguments[0] if arguments[1:] else []
        self._push(
            token, "\\frac", "{", "\\partial", power, top, "}", "{", "\\partial", arguments[-1], power, "}"
        )

    def _phase(self, token: Token) -> None:
        self._emit(token, "ph", "WORD")

    def _is_at_row_end(self) -> bool:
        for token in reversed(self.stream.pending):
            if token.text not in (",", ".", "\\notag", "\\nonumber") and token.type != "LABEL":
                return token.text == "\\\\" or token.type == "END"
        return True


_HANDLERS: dict[str, Callable[[_Typesetter, Token], None]] = {
    command: handler
    for names, handler in (
        (["\\left", "\\mleft"], _Typesetter._left),
        (["\\right", "\\mright"], _Typesetter._right),
        (["\\\\"], _Typesetter._row),
        (symbols.commands("hspace mspace kern mkern hskip mskip"), _Typesetter._skip),
        (symbols.commands("tag notag nonumber eqno leqno"), _Typesetter._tag),
        (["\\genfrac"], _Typesetter._genfrac),
        (["\\atopwithdelims"], _Typesetter._with_delimiters),
        (["\\prescript"], _Typesetter._prescript),
        (["\\sideset"], _Typesetter._sideset),
        (["\\mathchoice"], _Typesetter._first_choice),
        (["\\textcolor"], _Typesetter._colored),
        (["\\underbrace", "\\overbrace"], _Typesetter._remarked),
        (["\\overset", "\\stackrel", "\\underset"], _Typesetter._stacked),
        (["\\dd"], _Typesetter._differential),
        (["\\abs"], _Typesetter._modulus),
        (["\\dv", "\\pdv"], _Typesetter._derivative),
        (["\\arg"], _Typesetter._phase),
        (["\\not"], _Typesetter._not),
        (["\\boxed"], _Typesetter._boxed),
        (symbols.commands("! negthinspace negmedspace negthickspace"), _Typesetter._tighten),
        (symbols.FONTS, _Typesetter._font),
        (symbols.ACCENTS, _Typesetter._accent),
        ([*symbols.UPRIGHT, *symbols.TEXT, "\\rm"], _Typesetter._upright),
    )
    for command in names
}
