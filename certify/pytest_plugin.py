"""Each theorem of the `.id` files as a test: `pytest -p certify.pytest_plugin proofs/`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from certify._cli.command import positive_number
from certify._run.limits import Limits, deep_recursion

if TYPE_CHECKING:
    from certify._language.syntax import Claim
    from certify._run.pool import Pool

__all__: list[str] = []

_POOL: pytest.StashKey[Pool] = pytest.StashKey()


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("certify")
    group.addoption(
        "--certify-stored",
        action="store_true",
        help="run the checker alone: a missing or outdated certificate fails",
    )
    group.addoption(
        "--certify-timeout",
        type=positive_number,
        default=Limits.seconds,
        metavar="SECONDS",
        help="time limit for each theorem (default: %(default)g)",
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix != ".id" or file_path.name.startswith("."):
        return None
    return IdentityFile.from_parent(parent, path=file_path)


class IdentityFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from certify._language import InputError
        from certify._report.wording import printable_lines
        from certify._run import sources, store

        try:
            with deep_recursion():
                claims = sources.load(str(self.path)).claims
            stored = store.load(store.certificate_path(str(self.path))) if claims else {}
        except InputError as error:
            raise self.CollectError(printable_lines(error.pretty())) from None
        for claim in claims:
            yield TheoremItem.from_parent(self, name=claim.name, claim=claim, stored=stored.get(claim.name))


class TheoremItem(pytest.Item):
    def __init__(self, *, claim: Claim, stored: object, **others: Any) -> None:
        super().__init__(**others)
        self._claim = claim
        self._stored = stored

    def runtest(self) -> None:
        from certify._report.wording import explain, printable, printable_lines
        from certify._run.runner import theorem_task

        pool = _shared_pool(self.config)
        stored_only = self.config.getoption("certify_stored")
        task = theorem_task(self._claim, self._stored, "stored" if stored_only else "check", pool.limits)
        [(result, error)] = pool.run([task])
        if error:
            pytest.fail(printable_lines(error.pretty()), pytrace=False)
        if not result.ok:
            pytest.fail(printable(f"{result.verdict}: {explain(result)}"), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self._claim.span.line - 1, f"theorem {self.name}"


def _shared_pool(config: pytest.Config) -> Pool:
    from certify._run.pool import Pool
    from certify._run.runner import CHECKER, ENGINE

    if _POOL not in config.stash:
        modules = [CHECKER] if config.getoption("certify_stored") else [CHECKER, ENGINE]
        config.stash[_POOL] = Pool(Limits(config.getoption("certify_timeout"), jobs=1), modules)
        config.add_cleanup(config.stash[_POOL].close)
    return config.stash[_POOL]
