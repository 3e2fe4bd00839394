"""The checker stands alone, and a certificate depends on nothing but its claim."""

import ast
import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import certify
from certify import _checker
from certify._checker import Theorem, algebra, door
from certify._language import load_file, load_text
from certify._run import store
from certify._verdict import check

from .edits import SPREAD, THEOREMS, derived

PACKAGE = Path(certify.__file__).parent
PROOFS = Path(__file__).parents[2] / "proofs"
TRUSTED = sorted(
    path for part in ("_checker", "_evaluator", "_language") for path in (PACKAGE / part).rglob("*.py")
) + [PACKAGE / "_records.py"]
FORBIDDEN_NAMES = {"eval", "exec", "__import__", "import_module", "sympify", "parse_expr", "lambdify"}


def nodes_of(path):
    return ast.walk(ast.parse(path.read_text("utf-8")))


@cache
def imported_by(path):
    return tuple(imports_in(path))


def imports_in(path):
    package = path.relative_to(PACKAGE.parent).parent.parts
    for node in nodes_of(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            yield from (".".join([*start, *filter(None, [node.module]), alias.name]) for alias in node.names)


def test_the_checker_imports_only_the_language_and_its_libraries():
    imported = {name for path in TRUSTED for name in imported_by(path)}
    foreign = {name for name in imported if name.partition(".")[0] not in sys.stdlib_module_names}
    allowed = re.compile(r"(certify\._(checker|evaluator|language|records)|sympy|mpmath|lark)(\.|$)")
    assert "certify._checker.rules.RULES" in foreign
    assert not [name for name in foreign if not allowed.match(name)]


FLOORS = ["errors", "algebra", "domains", "terms", "rules"]


@pytest.mark.parametrize("floor", FLOORS[1:])
def test_a_floor_uses_only_those_below(floor):
    allowed = [f"certify._checker.{below}." for below in FLOORS[: FLOORS.index(floor) + 1]]
    allowed += ["certify._records."]
    allowed += ["certify._language."] if floor in ("terms", "rules") else []
    used = {name for path in (PACKAGE / "_checker" / floor).rglob("*.py") for name in imported_by(path)}
    ours = [name for name in used if name.startswith("certify.")]
    assert ours and not [name for name in ours if not name.startswith(tuple(allowed))]


def test_the_checker_is_entered_only_by_its_door():
    outside = [path for path in PACKAGE.rglob("*.py") if "_checker" not in path.parts]
    used = {name for path in outside for name in imported_by(path) if name.startswith("certify._checker")}
    at_the_door = {f"{door.__name__}.{name}" for name in vars(door) if not name.startswith("_")}
    offered = {f"{module.__name__}.{name}" for module in (_checker, algebra) for name in module.__all__}
    assert not used - offered - at_the_door - {"certify._checker.algebra.linear"}
    assert not at_the_door - used


def test_the_checker_neither_asserts_nor_evaluates_nor_simplifies():
    found = []
    for path in TRUSTED:
        for node in nodes_of(path):
            match node:
                case ast.Assert() if "_checker" in path.parts:
                    found.append((path.name, node.lineno, "assert"))
                case ast.Name(name) | ast.Attribute(_, name) | ast.alias(name):
                    if name in FORBIDDEN_NAMES or name.endswith("simplify"):
                        found.append((path.name, node.lineno, name))
    assert not found


def run_python(script, *arguments, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "SYMPY_GROUND_TYPES"}
    command = [sys.executable, "-c", script, *arguments]
    done = subprocess.run(command, env=inherited | environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return done.stdout


CHECK_STORED = """
import json, sys
sys.modules["flint"] = sys.modules["certify._engine"] = None
from functools import cache
from pathlib import Path
from certify._verdict import check
from certify._language import load_file
for source in map(Path, sys.argv[1:]):
    stored = json.loads(source.with_suffix(".cert.json").read_text("utf-8"))["theorems"]
    for claim in load_file(source).claims:
        print(claim.kind, type(check(claim, stored[claim.name])).__name__)
"""


def sources(effort):
    stored = sorted(PROOFS.rglob("*.cert.json" if effort > 1 else "pitfalls.cert.json"))
    return [path.with_suffix("").with_suffix(".id") for path in stored]


def test_stored_certificates_check_without_flint_or_the_engine(effort):
    verdicts = run_python(CHECK_STORED, PROOFS / "classics.id", *sources(effort))
    assert set(verdicts.splitlines()) == {"show Theorem", "refute Counterexample"}


DERIVE = """
import json, sys
from certify._engine.derive import derive
from certify._language import load_file
claims = [claim for file in sys.argv[2:] for claim in load_file(file).claims][:: int(sys.argv[1])]
print(json.dumps({f"{c.span.file} {c.name}": json.dumps(derive(c).certificate) for c in claims}))
"""
MORE = """
    theorem roots integer n >= 0
      show sum(binomial(n - k, k), k = 0..floor(n/2))*sqrt(5)
         = ((1 + sqrt(5))/2)^(n + 1) - ((1 - sqrt(5))/2)^(n + 1)
    theorem misprint integer n >= 0, m >= 0 refute sum(binomial(n, k), k = 0..m) = 2^n
"""


def test_certificates_do_not_depend_on_hashes_arithmetic_or_the_order_of_theorems(tmp_path, effort):
    (tmp_path / "spread.id").write_text(SPREAD + MORE)
    files = [tmp_path / "spread.id", *(sources(effort) if effort > 1 else [])]
    first = json.loads(run_python(DERIVE, "1", *files, PYTHONHASHSEED="1"))
    second = json.loads(run_python(DERIVE, "-1", *files, PYTHONHASHSEED="2", SYMPY_GROUND_TYPES="python"))
    assert first == second and "null" not in first.values()


def test_stored_certificates_survive_reversed_declarations_and_assumptions(effort):
    for source in sources(effort):
        stored = store.load(store.certificate_path(str(source)))
        for claim in load_file(source).claims:
            turned = replace(claim, variables=claim.variables[::-1], assumptions=claim.assumptions[::-1])
            assert isinstance(check(turned, stored[claim.name]), Theorem) == (claim.kind == "show")


@pytest.mark.parametrize(
    ("name", "scope"),
    [
        ("vandermonde", "complex b integer unused >= 3, n >= 0 complex a"),
        ("orthogonality", "integer m, n assume m >= 0 assume n >= 0"),
        ("powers", "complex x integer n assume x = n + 1, n >= 0"),
        ("axes", "complex b, a assume a*b = 0 integer n >= 1"),
        ("generalized", "real k, t integer m >= 0, n"),
    ],
)
def test_a_certificate_survives_reordered_declarations(name, scope):
    (claim,) = load_text(f"{scope} theorem renamed show {THEOREMS[name].partition('show')[2]}").claims
    assert isinstance(check(claim, derived(name)[1]), Theorem)
