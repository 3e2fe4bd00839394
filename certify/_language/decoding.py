"""From a path to text, whichever editor saved it."""

from __future__ import annotations

import codecs
import os
import re
import stat
from contextlib import suppress

from certify._language.limits import MAX_BYTES

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: str) -> bytes:
    """At most one byte more than the limit. Raises OSError, or ValueError for an impossible path."""
    # Checked before opening: a pipe would block, and opening a device can have effects.
    mode = os.stat(path).st_mode
    if not stat.S_ISREG(mode):
        raise OSError(f"it is {'a folder' if stat.S_ISDIR(mode) else 'a device, pipe or socket'}, not a file")
    with open(path, "rb", opener=_open_without_waiting) as stream:
        return stream.read(MAX_BYTES + 1) or b""


def as_text(data: bytes) -> str | None:
    text = _decode(data)
    return None if text is None or "\0" in text else normalize(text)


def normalize(text: str) -> str:
    """The text with no byte-order mark, and a line feed for every kind of line end."""
    text = re.sub("\r(?:\r?\n)?", "\n", text.removeprefix("\ufeff"))
    return text.replace("\x85", "\n").replace("\u2028", "\n").replace("\u2029", "\n")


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
        with suppress(UnicodeDecodeError):
            return data.decode("utf-8-sig")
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
