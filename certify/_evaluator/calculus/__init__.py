"""Integrals and derivatives. Only a claim that has one loads these modules.

differentiation  the tree of a derivative
derivatives      its value
rewriting        parts of an integrand in terms of simpler ones
functions        its functions, on balls
integrand        a function of one real variable, on balls
quadrature       the integral over a stretch where the integrand is analytic
end_expander     the expansion of the integrand at an end of such a stretch
ends             what it says about the integral up to that end
singularities    where to cut the range
poles            divergence at a zero of a divisor that has no exact place
integrals        the value
"""
