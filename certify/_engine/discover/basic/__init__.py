"""Finding identities for q-sums and q-series."""

from collections.abc import Sequence

from certify._engine.discover.setting import Setting
from certify._engine.strategy.bases import named_base
from certify._language.syntax import Add, Expr


def is_basic(setting: Setting, exprs: Sequence[Expr]) -> bool:
    return named_base(setting.claim(Add(tuple(exprs)))) is not None
