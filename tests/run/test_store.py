import errno
import json
import os
import stat
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certify._language import InputError
from certify._run import store, strict_json

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")
A, B, C = ({"statement": name, "proof": {"rule": "r", "z": [1, "ν"], "a": None}} for name in "abc")

json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.text(st.sampled_from('ab"\\[]{},\n\x00ν\ud800')),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(max_size=40), inner),
    max_leaves=30,
)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "x.cert.json"
    store.save(path, {"a": A, "b": B}, ["a", "b"])
    return path


def test_the_file_lies_beside_its_source():
    assert store.certificate_path("p/x.v2.id").as_posix() == "p/x.v2.cert.json"
    assert store.certificate_path("p/x.txt").as_posix() == "p/x.txt.cert.json"


def test_the_layout_is_compact_and_keeps_key_order(path):
    assert path.read_text(encoding="utf-8") == (
        "{\n"
        '  "format": 1,\n'
        '  "theorems": {\n'
        '    "a": {"statement": "a", "proof": {"rule": "r", "z": [1, "ν"], "a": null}},\n'
        '    "b": {"statement": "b", "proof": {"rule": "r", "z": [1, "ν"], "a": null}}\n'
        "  }\n"
        "}\n"
    )


def test_entries_follow_the_source_and_others_stay(path):
    assert store.save(path, {"c": C}, ["c", "b"]) == []
    assert list(store.load(path).items()) == [("c", C), ("b", B), ("a", A)]


def test_pruning_names_what_it_removes(path):
    assert store.save(path, {}, ["b"], prune=True) == ["a"]
    assert store.load(path) == {"b": B}


def test_nothing_new_means_no_write(tmp_path):
    store.save(tmp_path / "x.cert.json", {}, ["a"], prune=True)
    assert os.listdir(tmp_path) == []


@posix_only
def test_simultaneous_writers_lose_nothing(path):
    names = [f"t{index}" for index in range(12)]
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(lambda name: store.save(path, {name: C}, names), names))
    assert list(store.load(path)) == [*names, "a", "b"]


@posix_only
def test_permissions_and_links_survive(path):
    path.chmod(0o640)
    link = path.with_name("link.cert.json")
    link.symlink_to(path)
    store.save(link, {"c": C}, ["c"])
    assert link.is_symlink() and "c" in store.load(path)
    assert stat.S_IMODE(path.stat().st_mode) == 0o640


@pytest.mark.parametrize("call", ["fsync", "replace"])
@pytest.mark.parametrize(
    ("fault", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_changes_nothing(path, monkeypatch, call, fault, raised):
    def fail(*_):
        raise fault

    before = path.read_bytes()
    monkeypatch.setattr(os, call, fail)
    with pytest.raises(raised):
        store.save(path, {"a": C}, ["a"])
    assert path.read_bytes() == before
    assert os.listdir(path.parent) == [path.name]


def test_what_could_not_be_read_back_is_not_written(path):
    with pytest.raises(InputError, match="cannot write .* more than 4000 digits"):
        store.save(path, {"c": {"value": 10**4100}}, ["c"])
    assert store.load(path) == {"a": A, "b": B}


def entry(text):
    return b'{"format": 1, "theorems": {"a": ' + text + b"}}"


UNREADABLE = {
    "ends too early": [
        b"",
        b'{"format": 1, "theorems": {"a": ',
        b'{"format": 1, "theo',
        b'"' + b'\\"' * 10**6,
    ],
    "is not JSON": [b"<<<<<<< HEAD\n", entry(b"1") + b"x", entry(b"[1,]"), b"]" * 10**5],
    "is not UTF-8": [b"\xff\xfe{\x00", entry(b'"\xe9"')],
    "is not a certificate file": [
        b"[]",
        b"null",
        b"{}",
        b'{"format": true}',
        b'{"format": "1"}',
        b'{"format": 0}',
    ],
    '"theorems" must be an object': [b'{"format": 1}', b'{"format": 1, "theorems": []}'],
    "format 2, newer than format 1": [b'{"format": 2}'],
    "nested more than 500": [b"[" * 10**5, entry(b'{"a":' * 499 + b"1" + b"}" * 499), b'["\\\\",' * 10**4],
    'key "a" twice': [entry(b'1, "a": 2'), entry(b'{"a": 1, "\\u0061": 1}')],
    "more than 4000 digits": [entry(b"9" * 10**6)],
    "not finite": [entry(b"NaN"), entry(b"-Infinity"), entry(b"1e999")],
    "more than 10,000,000 brackets": [entry(b"[" + b"[]," * 4_000_000 + b"0]")],
}


@pytest.mark.parametrize(
    ("cause", "data"),
    [pytest.param(cause, data, id=cause) for cause, samples in UNREADABLE.items() for data in samples],
)
def test_an_unreadable_file_is_explained_and_never_overwritten(path, cause, data):
    path.write_bytes(data)
    for action in lambda: store.load(path), lambda: store.save(path, {"a": A}, ["a"], prune=True):
        with pytest.raises(InputError, match=cause) as caught:
            action()
        assert path.name in caught.value.pretty() and len(caught.value.pretty()) < 1000
    assert path.read_bytes() == data


@posix_only
def test_only_a_regular_file_of_sane_size_is_opened(path):
    os.truncate(path, 2**40)
    with pytest.raises(InputError, match="larger than 256 MiB"):
        store.load(path)
    path.unlink()
    os.mkfifo(path)
    with pytest.raises(InputError, match="not a regular file"):
        store.load(path)


def test_a_null_entry_is_not_a_missing_one(path):
    path.write_bytes(b"\xef\xbb\xbf" + entry(b"null"))
    assert store.load(path) == {"a": {}}


def test_deep_and_long_certificates_round_trip(path):
    deep = {"polynomial": "[n + " * 400_000}
    for _ in range(240):
        deep = {"cases": [deep]}
    store.save(path, {"a": deep}, ["a"])
    assert store.load(path)["a"] == deep


@settings(derandomize=True, max_examples=100, deadline=None)
@given(json_values)
def test_any_value_round_trips(value):
    assert json.dumps(strict_json.parse(strict_json.serialize(value))) == json.dumps(value)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 90), st.integers(0, 5), st.binary(max_size=3)), max_size=3))
def test_a_damaged_text_is_read_as_the_standard_says_or_refused(edits):
    data = bytearray(entry(json.dumps(A).encode()))
    for start, length, replacement in edits:
        data[start : start + length] = replacement
    try:
        value = strict_json.parse(bytes(data))
    except strict_json.BadJson as error:
        assert str(error).startswith("it ")
    else:
        assert value == json.loads(data)
