import codecs
import os

import pytest

from certify._language import InputError, load_file, load_text

TEXT = "# Saalschütz\ninteger n >= 0\ntheorem t “Apéry’s”\n  show n² – 1 = (n\u00a0+ 1)·(n - 1)\n"
CLEAN = load_text('integer n >= 0 theorem t "Apéry’s" show n^2 - 1 = (n + 1)*(n - 1)').claims


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    (tmp_path / "x.id").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    claims = load_file(tmp_path / "x.id").claims
    assert claims == CLEAN
    assert claims[0].span.line == 3


def test_mixed_encodings(tmp_path):
    (tmp_path / "x.id").write_bytes("# é\n".encode("cp1252") + TEXT.encode())
    assert load_file(tmp_path / "x.id").claims == CLEAN


@pytest.mark.parametrize(
    "data", [b"%PDF-1.5 and so on \x00\xff" * 9, codecs.BOM_UTF16_LE + b"a\x00b", b"\0" * 8]
)
def test_binary_or_damaged(tmp_path, data):
    (tmp_path / "x.id").write_bytes(data)
    with pytest.raises(InputError, match="not a text file"):
        load_file(tmp_path / "x.id")


def test_a_folder_is_not_included(tmp_path):
    with pytest.raises(InputError, match="1:9: .* a folder"):
        load_text('include "."', str(tmp_path / "x.id"))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_included(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="1:9: .*pipe or socket"):
        load_text('include "pipe"', str(tmp_path / "x.id"))
