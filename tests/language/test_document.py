import pickle
import re
from pathlib import Path

import pytest

from certify._language import InputError, is_library, load_file, load_text, to_text
from certify._language.syntax import walk

ROOT = Path(__file__).parents[2]
CASES = [path for path in sorted((ROOT / "tests/cases").rglob("*.id")) if path.name != "integrals.id"]


def last_claim(text):
    return load_text(text).claims[-1]


def names(things):
    return [thing.name for thing in things]


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_cases_load_with_spans_and_pickle(path):
    claims = load_file(path).claims
    assert names(claims) == re.findall(r"^theorem (\w+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    assert all(node.span for claim in claims for side in (claim.lhs, claim.rhs) for node in walk(side))
    assert pickle.loads(pickle.dumps(claims)) == claims


def test_the_manuals_example_loads(tmp_path):
    example = (ROOT / "docs/language.md").read_text(encoding="utf-8").split("```")[1]
    assert [claim.kind for claim in load_text(example).claims] == ["show", "show", "refute"]


def test_statements_inside_a_theorem_are_local():
    document = load_text(
        'integer n theorem one "First" complex a let c = a assume n > 0 show c = n '
        "theorem two real a let c = 2*a refute c = n"
    )
    one, two = document.claims
    assert (one.title, one.kind, two.title, two.kind) == ("First", "show", None, "refute")
    assert [variable.domain for variable in two.variables] == ["integer", "real"]
    assert (len(one.assumptions), two.assumptions, to_text(two.lhs)) == (1, (), "2*a")
    assert (names(document.scope.variables), document.scope.definitions) == (["n"], ())


def test_declarations_with_comparisons():
    scope = load_text("integer m <= n, n, j >= 0 real 0 < x <= 1").scope
    assert names(scope.variables) == ["m", "n", "j", "x"]
    assert list(map(to_text, scope.assumptions)) == ["m <= n", "j >= 0", "0 < x", "x <= 1"]


def test_the_scope_splits_into_relevant_and_idle():
    claim = last_claim(
        "integer p, q > 0, m, n, k let one = 1 let two = one + 1 let unused = 3 "
        "assume p < m assume q < k assume 1 < two assume m < n theorem t show sum(k, k = 0..n) = 0"
    )
    assert (names(claim.variables), names(claim.idle_variables)) == (["p", "m", "n"], ["q", "k"])
    assert list(map(to_text, claim.assumptions)) == ["p < m", "1 < 1 + 1", "m < n"]
    assert list(map(to_text, claim.idle_assumptions)) == ["q > 0", "q < k"]
    assert to_text(claim.written.assumptions[1]) == "1 < two"
    assert names(claim.written.definitions) == ["one", "two"]


@pytest.mark.parametrize(
    ("lets", "side", "expanded"),
    [
        ("let f(m) = m + k", "sum(f(k), k = 0..n)", "sum(k_1 + k, k_1 = 0..n)"),
        ("let f(m) = sum(m*k, k = 0..m)", "f(k)", "sum(k*k_1, k_1 = 0..k)"),
        ("let c = k let f(k) = c + k", "f(1)", "k + 1"),
        ("let c = k let d = c", "sum(d, k = 0..k)", "sum(k, k_1 = 0..k)"),
        ("let f(n, k) = n - k", "f(k, n)", "k - n"),
        ("let f(j) = sum(j, j = 0..j)", "f(n)", "sum(j, j = 0..n)"),
        ("let c = 2", "sum(c, c = 0..c)", "sum(c, c = 0..2)"),
        (
            "let c = k",
            "sum(sum(c*k*k_1, k = 0..1), k_1 = 0..1)",
            "sum(sum(k*k_2*k_1, k_2 = 0..1), k_1 = 0..1)",
        ),
        (
            "let c = k",
            "sum(sum(c*k*k_1, k_1 = 0..1), k = 0..1)",
            "sum(sum(k*k_1*k_1_1, k_1_1 = 0..1), k_1 = 0..1)",
        ),
    ],
)
def test_no_capture(lets, side, expanded):
    assert to_text(last_claim(f"integer n, k {lets} theorem t show {side} = 0").lhs) == expanded


@pytest.mark.parametrize(
    "name", ["beta", "e", "i", "I", "rf", "oo", "Sum", "N", "Pi", "Gamma", "γ", "Γ", "letter"]
)
def test_users_names_hide_built_ins(name):
    variable = last_claim(f"complex {name} theorem t show {name}({name} + 1) = 0")
    assert to_text(variable.lhs) == f"{name}*({name} + 1)"
    assert to_text(last_claim(f"let {name}(x, y) = x - y theorem t show {name}(1, 2) = 0").lhs) == "1 - 2"


def test_a_variable_called_gamma_leaves_the_function():
    claim = last_claim("complex gamma theorem t show gamma(gamma + 1) = gamma*gamma(gamma)")
    assert (claim.lhs.function, names(claim.variables)) == ("gamma", ["gamma"])


def test_factorial_touching_the_equals_sign():
    plain = last_claim("integer n != 0 theorem t show n! = n")
    assert last_claim("integer n!=0 theorem t show n!=n") == plain
    assert last_claim("integer n!=0 theorem t show n!==n") == plain


@pytest.mark.parametrize(
    ("written", "title"),
    [('"a # \\input{x} “b”"', "a # \\input{x} “b”"), ("“Gauss’s sum”", "Gauss’s sum"), ("„Satz“", "Satz")],
)
def test_titles(written, title):
    assert last_claim(f"theorem t {written} show 1 = 1").title == title


def load_files(folder, **files):
    for name, text in files.items():
        (folder / f"{name}.id").write_text(text)
    return load_file(folder / "main.id")


def test_an_include_gives_its_scope_once_and_no_theorems(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub/left.id").write_text('include "../base.id" let g = f')
    document = load_files(
        tmp_path,
        main='integer n include "sub/left.id" include "base.id" theorem t show g = 0',
        base="assume n > 0 let f = n theorem t complex z show z = z",
    )
    assert [to_text(claim.lhs) for claim in document.claims] == ["n"]
    assert (names(document.scope.variables), len(document.scope.assumptions)) == (["n"], 1)


def test_an_include_inside_a_theorem_is_local(tmp_path):
    main = 'theorem a include "base.id" show n = 0 theorem b include "base.id" show n = 1'
    document = load_files(tmp_path, main=main, base="integer n")
    assert (names(document.claims), document.scope.variables) == (["a", "b"], ())


def test_an_include_cycle(tmp_path):
    with pytest.raises(InputError, match=r"other.id:1:9: .*cycle: .*main.id -> .*other.id -> .*main.id"):
        load_files(tmp_path, main='include "other.id"', other='include "main.id"')


def test_a_missing_include_names_its_neighbour(tmp_path):
    with pytest.raises(InputError, match="main.id:1:9: .*no such file") as caught:
        load_files(tmp_path, main='include "defintions.id"', definitions="")
    assert caught.value.hint == "did you mean definitions.id?"


def test_an_error_in_an_include_quotes_that_file(tmp_path):
    with pytest.raises(InputError, match="base.id:2:9") as caught:
        load_files(tmp_path, main='include "base.id"', base="\nlet f = y")
    assert "2 | let f = y" in caught.value.pretty()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("let f = n", True),
        ("theorem t show n = n", False),
        ("theorm t show 1 = 1", False),
        ("let f =", False),
    ],
)
def test_is_library(tmp_path, text, expected):
    (tmp_path / "x.id").write_text(text)
    assert is_library(tmp_path / "x.id") is expected
