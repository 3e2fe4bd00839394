"""The ground floor: polynomials, rational functions and linear constraints. It knows nothing of claims."""

from certify._checker.algebra.factoring import prime_factors
from certify._checker.algebra.linear import Row, opposite, satisfiable, shadow
from certify._checker.algebra.notation import polynomial_text, read_rational
from certify._checker.algebra.polynomials import (
    QQ,
    Number,
    Poly,
    as_integer,
    coefficients,
    constant_term,
    denominator,
    expand,
    factorize,
    floor,
    from_row,
    primitive,
    pseudo_remainder,
    slope,
    substitute,
    to_row,
    total_degree,
    variables,
)
from certify._checker.algebra.rational import Rational, merge, total
from certify._checker.algebra.rings import ring_of
from certify._checker.algebra.substitution import Substitution
from certify._checker.algebra.symbols import Symbols, conjugate
from certify._checker.algebra.twins import base_power, in_lowest_terms, split_base

__all__ = ["Row", "opposite", "satisfiable", "shadow", "polynomial_text", "Number", "Poly", "as_integer"]
__all__ += ["coefficients", "constant_term", "denominator", "expand", "factorize", "floor", "from_row"]
__all__ += ["primitive", "slope", "substitute", "to_row", "total_degree", "variables", "Rational", "merge"]
__all__ += ["total", "Substitution", "Symbols", "conjugate", "base_power", "in_lowest_terms", "split_base"]
__all__ += ["QQ", "prime_factors", "pseudo_remainder", "read_rational", "ring_of"]
