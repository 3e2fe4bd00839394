"""The stored outlines of the library's series are up to date. Running this file writes them afresh."""

import json

from certify import _library
from certify._engine.strategy.outlines import outline_of
from certify._engine.strategy.qseries import citing as q_citing
from certify._engine.strategy.qseries import matching as q_matching
from certify._engine.strategy.series import citing, matching


def afresh():
    kinds = (citing.SUBJECTS, matching.outline), (q_citing.SUBJECTS, q_matching.outline)
    return {
        digest: outline(entry.claim)
        for subjects, outline in kinds
        for digest, entry in _library.entries(*subjects).items()
    }


def test_each_outline_is_stored_and_is_read_back():
    expected = {digest: outline.written() for digest, outline in afresh().items()}
    assert _library.outlines() == expected
    assert {digest: outline_of(digest, None).written() for digest in expected} == expected


if __name__ == "__main__":
    lines = (f'"{digest}": {json.dumps(outline.written())}' for digest, outline in afresh().items())
    _library.OUTLINES.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
