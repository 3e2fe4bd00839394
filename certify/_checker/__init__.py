"""The checker. It imports nothing from the engine, and trusts nothing in a certificate."""

from certify._checker.consistency import require_consistent
from certify._checker.digest import statement_digest
from certify._checker.errors import Rejected
from certify._checker.evaluation import Counterexample, Undefined
from certify._checker.proof import Inference, Theorem, check

__all__ = [
    "Counterexample",
    "Inference",
    "Rejected",
    "Theorem",
    "Undefined",
    "check",
    "require_consistent",
    "statement_digest",
]
