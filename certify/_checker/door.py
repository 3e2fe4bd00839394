"""All that the engine and the renderer may see of the floors above algebra. It cannot make a Theorem."""

from certify._checker.algebra.polynomials import leading_coefficient
from certify._checker.domains.arguments import is_on_the_circle
from certify._checker.domains.base_powers import collisions
from certify._checker.domains.domain import Domain, irreducibles
from certify._checker.domains.elimination import (
    Using,
    is_zero_sum,
    require_functions_of_index,
)
from certify._checker.domains.obstacles import Obstacle, require_nonzero
from certify._checker.domains.signs import (
    avoids_poles,
    independent_symbols,
    is_never_integer,
    is_nonzero,
    is_positive,
)
from certify._checker.domains.sizes import has_positive_real_part, is_unit
from certify._checker.rules.analytic import Analytic
from certify._checker.rules.arctangents import Arctangents
from certify._checker.rules.base import Rule, Task
from certify._checker.rules.cancel import Cancel, similar_terms, with_lowest_harmonics
from certify._checker.rules.cauchy import Cauchy
from certify._checker.rules.cite import Cite, Subtract
from certify._checker.rules.coefficients import Coefficients, difference
from certify._checker.rules.contiguous import Contiguous, Part, regrouped
from certify._checker.rules.continuation import Continuation
from certify._checker.rules.derivatives import (
    Differentiate,
    Successive,
    first_derivative,
    with_integer,
    with_sides,
)
from certify._checker.rules.eliminate import Eliminate
from certify._checker.rules.equations import Components, Rescale, Solve, ZeroOrNot
from certify._checker.rules.euler import FORMULAS as EULER_INTEGRALS
from certify._checker.rules.euler import Euler
from certify._checker.rules.formulas import Formula
from certify._checker.rules.generate import Generate, difference_with
from certify._checker.rules.geometric import Geometric
from certify._checker.rules.have import Have
from certify._checker.rules.induct import Induct, Neighbour, Parametrize
from certify._checker.rules.integrals import Antiderivative, Cut, Move, Residue, integrand_of
from certify._checker.rules.interchange import Interchange, Series
from certify._checker.rules.iterate import Iterate, form_at_zero
from certify._checker.rules.limit import Limit
from certify._checker.rules.logarithms import INVERSES, Logarithms, as_logarithms
from certify._checker.rules.parameter import Parameter
from certify._checker.rules.polygamma import Polygamma
from certify._checker.rules.polylogarithms import Polylogarithms
from certify._checker.rules.proof import assuming, conditions_of, only_step, stated
from certify._checker.rules.ranges import Reindex, Split, WriteOut
from certify._checker.rules.rearrange import Rearrange, outer_series
from certify._checker.rules.reflect import Reflect
from certify._checker.rules.regions import Cases, Empty, Residues, Substitute, has_no_point
from certify._checker.rules.regroup import Grouping, Regroup
from certify._checker.rules.regularize import Regularize, goal_of, planned
from certify._checker.rules.reseal import Flatten, Square
from certify._checker.rules.substitution import ChangeVariable, Divide, integrals_in
from certify._checker.rules.substitution import parsed as parsed_expression
from certify._checker.rules.tannery import Tannery
from certify._checker.rules.taylor import Taylor
from certify._checker.rules.telescope import Telescope, sums_near
from certify._checker.rules.termwise import Termwise
from certify._checker.rules.unfold import Clear, Swap, Unfold, polygon
from certify._checker.rules.uniqueness import SPARE_TERMS, Uniqueness
from certify._checker.rules.vertices import Polygon, Vertices
from certify._checker.terms.angles import Angle
from certify._checker.terms.calculus.ends import finite_part, order_at, require_convergent, waves
from certify._checker.terms.calculus.expansions import as_power, factors
from certify._checker.terms.calculus.integrals import (
    integrals,
    interval_of,
    is_integral,
    opened,
    smooth_forms,
)
from certify._checker.terms.calculus.integrands import Integrand
from certify._checker.terms.calculus.intervals import Interval, constant_sign, lies_right
from certify._checker.terms.calculus.smooth import (
    derivative_of,
    function_of,
    holds_x,
    parts_of,
    require_smooth,
    separated,
)
from certify._checker.terms.definitions import definition_of, instance
from certify._checker.terms.derivative import derivative, spelt_out
from certify._checker.terms.domination import require_dominated
from certify._checker.terms.forms import Form, Limits, Term, power, require_regular, shift_ratio, vanishes
from certify._checker.terms.fractions import partial_fractions
from certify._checker.terms.functions import binomial, poch
from certify._checker.terms.germs.algebra import Germ
from certify._checker.terms.germs.assumptions import read_again
from certify._checker.terms.germs.power_series import INDEX, PowerSeries
from certify._checker.terms.germs.reading import Reader
from certify._checker.terms.germs.values import singular_part
from certify._checker.terms.goal import Goal, value_at
from certify._checker.terms.growth import growth
from certify._checker.terms.kinds import KINDS
from certify._checker.terms.kinds.exponential import EXPONENTIALS, Exponential
from certify._checker.terms.kinds.gamma import GAMMAS, rising
from certify._checker.terms.kinds.harmonic import HARMONICS
from certify._checker.terms.kinds.power import POWERS, positive_parts
from certify._checker.terms.kinds.qproduct import QPRODUCTS, QProduct, first_factors, level
from certify._checker.terms.kinds.qseries import QSERIES, QSeries, eventual_ratio, falls
from certify._checker.terms.kinds.sealed import SEALED, Pattern, Sealed
from certify._checker.terms.numbers import raised, roots_of_unity
from certify._checker.terms.patterns import abstracted
from certify._checker.terms.polylogs.reading import words_of
from certify._checker.terms.polylogs.words import Word, collected, distribution, double_shuffle, reversal
from certify._checker.terms.products import square_root
from certify._checker.terms.qfunctions import levels, qproduct
from certify._checker.terms.quotients import Quotient
from certify._checker.terms.scope import MAX_FORMS, Scope
from certify._checker.terms.series import Plan, end_scale, endless_sum, is_series, series_in
from certify._checker.terms.similar import classes
from certify._checker.terms.statement import Room, Statement
from certify._checker.terms.taylor import Expander
from certify._checker.terms.translate import Translator
from certify._checker.terms.zeta import HURWITZ
