"""Finding identities. Nothing is returned that the checker has not accepted, in the words that are shown."""

from .closed_form import NoClosedForm, find_closed_form
from .recurrence import MAX_ORDER, Found, find_recurrence
from .relate import find_relations
from .right_sides import Identity
from .setting import NoAnswer, Setting

__all__ = [
    "MAX_ORDER",
    "Found",
    "Identity",
    "NoAnswer",
    "NoClosedForm",
    "Setting",
    "find_closed_form",
    "find_recurrence",
    "find_relations",
]
