"""Sizes at which the algorithms give up instead of hanging."""

MAX_DEGREE = 2000  # of a dispersion, and of the polynomial in Gosper's equation
MAX_SOLUTION_DEGREE = 500  # of the polynomial part of a recurrence's hypergeometric solution
MAX_LOCAL_TYPES = 1_000_000  # products of Gamma functions tried as solutions of a recurrence


class TooLarge(Exception):
    """The answer needs more than a stated limit. It says nothing on whether a solution exists."""


def require_within(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise TooLarge(f"{what} is {size}, above the limit of {limit}")
