"""From a path to text, whichever editor saved it."""

from __future__ import annotations

import codecs
import os
import re
import stat

from certify._language.errors import InputError
from certify._language.limits import MAX_BYTES, MAX_SYMBOLS
from certify._language.syntax import Span

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SYMBOL = re.compile(r'(?P<text>#.*|"[^"\n]*"|“[^“”"\n]*”)|[0-9]+|[A-Za-z_][A-Za-z_0-9]*|\S')


def read_source(path: str, span: Span | None = None) -> str:
    """The text of a regular file. `span` is the `include` that asks for it."""
    try:
        # Checked before opening: a pipe would block, and opening a device can have effects.
        mode = os.stat(path).st_mode
        if not stat.S_ISREG(mode):
            kind = "a folder" if stat.S_ISDIR(mode) else "a device, pipe or socket"
            raise InputError(f"cannot read {path}: it is {kind}, not a file", span)
        with open(path, "rb", opener=_open_without_waiting) as stream:
            data = stream.read(MAX_BYTES + 1) or b""
    except FileNotFoundError:
        raise InputError(f"cannot read {path}: there is no such file", span, _missing(path, span)) from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {(error.strerror or str(error)).lower()}", span) from None
    except ValueError:
        raise InputError(f"cannot read {path}: no file can have this name", span) from None
    if len(data) > MAX_BYTES:
        raise _too_large(path, f"{MAX_BYTES >> 20} MiB", span)
    text = _decode(data)
    if text is None or "\0" in text:
        message = f"cannot read {path}: it is not a text file, or it is damaged"
        raise InputError(message, span, "save it as plain text in UTF-8")
    return normalize(text)


def normalize(text: str) -> str:
    """The text with no byte-order mark, and a line feed for every kind of line end."""
    return re.sub("\r\r?\n|[\r\x85\u2028\u2029]", "\n", text.removeprefix("\ufeff"))


class Allowance:
    """Counts the text of a file and its includes against the limits, before any of it is parsed."""

    def __init__(self) -> None:
        self._characters = 0
        self._symbols = 0

    def spend(self, text: str, what: str, span: Span | None = None) -> None:
        self._characters += len(text)
        if self._characters > MAX_BYTES:
            raise _too_large(what, f"{MAX_BYTES >> 20} MiB", span)
        self._symbols += sum(1 for match in _SYMBOL.finditer(text) if match.lastgroup != "text")
        if self._symbols > MAX_SYMBOLS:
            raise _too_large(what, f"{MAX_SYMBOLS:,} names, numbers and operators", span)


def _too_large(what: str, limit: str, span: Span | None) -> InputError:
    message = f"{what} is too large: the limit is {limit}, counting included files"
    return InputError(message, span, "split it into several files")


def _open_without_waiting(path: str, flags: int) -> int:
    return os.open(path, flags | getattr(os, "O_NONBLOCK", 0))


def _decode(data: bytes) -> str | None:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        # UTF-16 with no mark: every other byte of ASCII text is zero.
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
        if data.count(0) < len(data) // 8:
            return None
    if encoding is None:
        return "".join(map(_decode_line, data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True)))
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def _decode_line(line: bytes) -> str:
    """Line by line, because a file that went through two editors can mix the encodings."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252", errors="replace")


def _missing(path: str, span: Span | None) -> str | None:
    from difflib import get_close_matches

    folder, name = os.path.split(path)
    try:
        nearest = get_close_matches(name, sorted(os.listdir(folder or ".")), n=1, cutoff=0.8)
    except OSError:
        nearest = []
    if nearest and nearest != [name]:
        return f"did you mean {nearest[0]}?"
    return "the path is relative to the file that includes it" if span else None
