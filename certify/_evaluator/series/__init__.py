"""Infinite sums and products: whether they end, converge or diverge, and balls around their values.

endings      a proof that all late terms are 0
scales       the functions w^(t^2) t^(d t) z^t t^s log(t)^m, and their order of growth
expansions   sums of scales times polynomials in 1/t, with rigorous remainders
analytic     reciprocal, exp, log, Gamma and zeta of an expansion
expander     the expansion of a term, from its syntax
convergence  what an expansion says about its sum
partial_sums the expansion of a partial sum, and of a tail
inner        the term of an inner sum, split by the linear forms in its indices
majorants    a bound of such a sum
inner_sums   the choice among these
heads        balls around the early terms
summation    the value
"""

from .summation import Evaluate, Half

__all__ = ["Evaluate", "Half"]
