"""The kinds of factor. A new one is a file here, and a line in this table."""

from typing import Any

from certify._checker.terms.kinds.base import Kind
from certify._checker.terms.kinds.exponential import EXPONENTIALS
from certify._checker.terms.kinds.gamma import GAMMAS
from certify._checker.terms.kinds.harmonic import HARMONICS
from certify._checker.terms.kinds.power import POWERS
from certify._checker.terms.kinds.qproduct import QPRODUCTS
from certify._checker.terms.kinds.qseries import QSERIES
from certify._checker.terms.kinds.sealed import SEALED

KINDS: tuple[Kind[Any, Any], ...] = (
    GAMMAS,
    POWERS,
    EXPONENTIALS,
    HARMONICS,
    SEALED,
    QPRODUCTS,
    QSERIES,
)
