"""A prover for summation identities whose verdict can be trusted. docs/api.md describes these names."""

TYPE_CHECKING = False  # Not typing's, whose import the command line can do without.
if TYPE_CHECKING:
    from certify._api.checking import Verdict, check_file, check_text
    from certify._api.finding import closed_form, ode, recurrence, relate
    from certify._api.results import Identity, NotFound, Recurrence, Relation
    from certify._language import InputError

__all__ = [
    "Identity",
    "InputError",
    "NotFound",
    "Recurrence",
    "Relation",
    "Verdict",
    "check_file",
    "check_text",
    "closed_form",
    "ode",
    "recurrence",
    "relate",
]

_HOMES = {
    "certify._api.checking": ("Verdict", "check_file", "check_text"),
    "certify._api.finding": ("closed_form", "ode", "recurrence", "relate"),
    "certify._api.results": ("Identity", "NotFound", "Recurrence", "Relation"),
    "certify._language": ("InputError",),
}

if not TYPE_CHECKING:

    def __getattr__(name):
        """SymPy and FLINT load only when a name that needs them is used."""
        from importlib import import_module

        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(module), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return sorted({*__all__, *(name for name in globals() if name.startswith("__"))})
