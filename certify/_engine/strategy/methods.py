"""The methods of proof, in the order in which they are tried. Each is imported only when it applies.

A method returns a proof, or None if a closer look shows that it does not apply. If it applies and fails, it
raises a Failure. The heading of each table says what its methods are given, and what their failure means.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from typing import Any, NamedTuple

from certify._engine.strategy.shapes import Shape
from certify._engine.strategy.steps import Step


class Method(NamedTuple):
    name: str
    """A module of this package, and a function in it."""
    needs: Shape = Shape.NONE
    """All of these."""
    any_of: Shape = Shape.NONE
    unless: Shape = Shape.NONE

    def applies_to(self, shape: Shape) -> bool:
        return (
            self.needs in shape and bool(shape & self.any_of or not self.any_of) and not shape & self.unless
        )

    def load(self) -> Callable[..., Any]:
        module, _, function = self.name.rpartition(".")
        loaded: Callable[..., Any] = getattr(import_module(f"{__package__}.{module}"), function)
        return loaded


def applicable(methods: Sequence[Method], shape: Shape) -> Iterator[Callable[..., Step | None]]:
    return (method.load() for method in methods if method.applies_to(shape))


# (search, statement). Before it is brought into regular form. A failure ends the search.
FIRST = (
    Method("derivatives.by_derivatives", Shape.DERIVATIVE),
    Method("assumptions.by_plain_assumptions"),
    Method("special_base.by_a_plain_base", Shape.Q_SYMBOL | Shape.BASE),
    Method("series.scales.by_rescaling", Shape.ENDLESS),
    Method(
        "generating.by_generating_functions",
        Shape.ROOM,
        any_of=Shape.BERNOULLI | Shape.HERMITE,
        unless=Shape.INTEGRAL,
    ),
    Method("angles.by_arctangents", Shape.ARCTANGENT),
    Method("angles.by_roots_of_unity", Shape.ROOT_OF_UNITY, unless=Shape.ARCTANGENT),
    Method("polygons.by_vertices", Shape.POLYGON | Shape.ROOM),
    Method("series.taylor.by_taylor", Shape.ZETA_SERIES | Shape.ROOM),
    Method("series.power.as_power_series", Shape.POWER_SERIES | Shape.ROOM),
    Method("special_base.by_a_free_base", Shape.Q_SYMBOL | Shape.ROOM, unless=Shape.BASE),
)

# (search, statement, failure). After that failure with its regular form. The first of theirs is told instead.
LATER = (
    Method("special_base.without_a_free_base", Shape.Q_SYMBOL | Shape.ROOM, unless=Shape.BASE),
    Method("qseries.generating.by_taylor_coefficients", Shape.POWER_SERIES | Shape.ROOM | Shape.BASE),
    Method("integrals.statements.by_rewriting", Shape.INTEGRAL),
    Method("series.rearranging.by_residues", Shape.SERIES | Shape.ROOM, unless=Shape.INTEGRAL | Shape.BASE),
    Method(
        "series.power.as_power_series_at_last",
        Shape.POWER_SERIES | Shape.ROOM,
        unless=Shape.INTEGRAL | Shape.BASE,
    ),
    Method("series.values.by_values", Shape.SERIES | Shape.ROOM, unless=Shape.INTEGRAL | Shape.BASE),
    Method("series.slopes.by_slopes", Shape.ROOM, unless=Shape.INTEGRAL | Shape.BASE),
    Method(
        "series.rearranging.as_double_series", Shape.SERIES | Shape.ROOM, unless=Shape.INTEGRAL | Shape.BASE
    ),
)

# (search, goal, the integer variables that it holds). A failure ends the search.
OF_GOALS = (
    Method("integrals.goals.prove_integrals", Shape.INTEGRAL),
    Method("sums.without_sums", Shape.SUM),
    Method("qseries.goals.prove_q_series", Shape.Q_SERIES),
    Method("qseries.products.by_theta_relations", Shape.BASE, unless=Shape.SUM | Shape.ATOM),
    Method("series.values.prove_series", Shape.SERIES),
    Method("series.circle.by_angles", Shape.LOGARITHM),
    Method("closed.prove_closed"),
)

# (search, goal, its series). After the general methods for series, whose failure is the one that is told.
OF_SERIES = (
    Method("series.regrouping.by_regrouping"),
    Method("series.formulas.by_formulas"),
    Method("series.zeta_sums.by_zeta_sums"),
    Method("series.logarithmic.by_expansions"),
    Method("series.euler.by_polylogarithms"),
)

# (goal), and they return steps with the goal that is left. Each removes the relations among some constants.
OF_CONSTANTS = (
    Method("zetas.with_independent_zetas", Shape.HURWITZ),
    Method("series.constants.with_independent_polygammas", any_of=Shape.HARMONIC | Shape.ZETA),
    Method("logarithms.without_dependent_logarithms", Shape.LOGARITHM),
    Method("closed.reflected"),
)
