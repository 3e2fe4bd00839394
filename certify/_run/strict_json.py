"""JSON from strangers, read in linear time and bounded memory, and JSON for people to read."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from certify._run.limits import deep_recursion

MAX_BYTES = 256 * 2**20
MAX_PUNCTUATION = 10_000_000
MAX_DEPTH = 500
MAX_DIGITS = 4000
LINE_WIDTH = 110

_NOT_PUNCTUATION = bytes(set(range(256)) - set(b'"[]{},'))
_DEPTH_CHANGE = [(byte in b"[{") - (byte in b"]}") for byte in range(256)]


class BadJson(Exception):
    """Says what is wrong with "it", the text; `place` is a line and a column."""

    def __init__(self, reason: str, place: tuple[int, int] | None = None) -> None:
        super().__init__(reason)
        self.place = place


def parse(data: bytes) -> object:
    _require_within_limits(data)
    try:
        with deep_recursion():
            return json.loads(
                data.decode("utf-8-sig"),
                object_pairs_hook=_object,
                parse_int=_integer,
                parse_float=_finite,
                parse_constant=_finite,
            )
    except UnicodeDecodeError:
        raise BadJson("it is not UTF-8 text") from None
    except json.JSONDecodeError as error:
        cut_short = not error.doc[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "it ends too early" if cut_short else f"it is not JSON ({error.msg.removesuffix(' at')})"
        raise BadJson(cause, (error.lineno, error.colno)) from None


def serialize(value: object) -> bytes:
    """Keys stay in their order, and whatever fits on one line takes one line."""
    data = bytearray()
    for line in _lines(value):
        data += line.encode("utf-8", "backslashreplace")  # JSON spells a lone surrogate the same way.
        require_size(len(data))
    return bytes(data)


def require_size(size: int) -> None:
    if size > MAX_BYTES:
        raise BadJson(f"it is larger than {MAX_BYTES // 2**20} MiB")


def _require_within_limits(data: bytes) -> None:
    require_size(len(data))
    punctuation = data.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_PUNCTUATION)
    if len(punctuation) > MAX_PUNCTUATION:
        raise BadJson(f"it has more than {MAX_PUNCTUATION:,} brackets, commas and quotation marks")
    outside_strings = b"".join(punctuation.replace(b'""', b"").split(b'"')[::2])
    if max(accumulate(map(_DEPTH_CHANGE.__getitem__, outside_strings)), default=0) > MAX_DEPTH:
        raise BadJson(f"it is nested more than {MAX_DEPTH} levels deep")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = {}
    for key, value in pairs:
        if key in result:
            raise BadJson(f"it has the key {json.dumps(key[:60])} twice in one object")
        result[key] = value
    return result


def _integer(text: str) -> int:
    if len(text.lstrip("-")) > MAX_DIGITS:
        raise BadJson(f"it has a number of more than {MAX_DIGITS} digits")
    return int(text)


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise BadJson(f"it has a number that is not finite ({text[:20]})")
    return value


def _one_line(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _lines(root: object) -> Iterator[str]:
    # Each item is a finished line, or a value with its indentation and the text before and after it.
    pending: list[str | tuple[str, str, object, str]] = [("", "", root, "")]
    while pending:
        item = pending.pop()
        if isinstance(item, str):
            yield item
            continue
        indent, label, value, comma = item
        room = max(LINE_WIDTH - len(indent) - len(label), LINE_WIDTH // 2)
        if not (isinstance(value, dict | list) and value) or _room_after(value, room) >= 0:
            yield f"{indent}{label}{_one_line(value)}{comma}\n"
            continue
        if isinstance(value, dict):
            brackets, members = "{}", [(f"{_one_line(key)}: ", member) for key, member in value.items()]
        else:
            brackets, members = "[]", [("", member) for member in value]
        yield f"{indent}{label}{brackets[0]}\n"
        pending.append(f"{indent}{brackets[1]}{comma}\n")
        inner = indent + "  "
        pending.extend((inner, *member, "," if i else "") for i, member in enumerate(reversed(members)))


def _room_after(value: object, room: int) -> int:
    """About how many of `room` columns are left after `value`. Gives up as soon as none are."""
    if isinstance(value, str):
        return room - len(value) - 2
    if not isinstance(value, dict | list):
        return room - len(str(value))
    for member in value:
        if room < 0:
            break
        room = _room_after(member, room - 2)
        if isinstance(value, dict):
            room = _room_after(value[member], room - 2)
    return room
