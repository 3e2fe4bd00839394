"""The rules. docs/certificates.md specifies them under the same names."""

from certify._checker.rules.base import Rule, Task
from certify._checker.rules.cancel import Cancel
from certify._checker.rules.equations import Components, Rescale, Solve, ZeroOrNot
from certify._checker.rules.induct import Induct, Parametrize
from certify._checker.rules.ranges import Reindex, Split, WriteOut
from certify._checker.rules.regions import Cases, Empty, Residues, Substitute
from certify._checker.rules.regularize import Regularize
from certify._checker.rules.telescope import Telescope

_ALL: list[type[Rule]] = [
    *(Empty, Cases, Residues, Substitute),
    *(Components, ZeroOrNot, Solve, Rescale, Regularize),
    *(Split, Reindex, WriteOut, Telescope, Cancel, Induct, Parametrize),
]
RULES = {rule.name: rule for rule in _ALL}

__all__ = [
    "RULES",
    "Cancel",
    "Cases",
    "Components",
    "Empty",
    "Induct",
    "Parametrize",
    "Regularize",
    "Reindex",
    "Rescale",
    "Residues",
    "Rule",
    "Solve",
    "Split",
    "Substitute",
    "Task",
    "Telescope",
    "WriteOut",
    "ZeroOrNot",
]
