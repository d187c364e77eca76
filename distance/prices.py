"""Costs as whole numbers of one small unit, so that sums and ties are exact."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction

from ..errors import BadInputError
from .results import Number

Cost = int | float | Fraction | Decimal

# No sum in a table passes a few times this, and FAR is beyond them all.
_MOST_UNITS = 1 << 58
INFINITE = 1 << 61
_PLAIN_DENOMINATOR = 10**9


def exact_cost(cost: Cost, name: str) -> Fraction:
    """A float stands for the plain fraction that rounds to it, so 0.1 is a tenth."""
    if not isinstance(cost, numbers.Real | Decimal):
        raise TypeError(f"{name} must be a number, not {cost!r}")
    if isinstance(cost, numbers.Rational):
        exact = Fraction(int(cost.numerator), int(cost.denominator))
    elif math.isfinite(cost):
        exact = Fraction(float(cost))
        if float(plain := exact.limit_denominator(_PLAIN_DENOMINATOR)) == float(cost):
            exact = plain
    else:
        raise BadInputError(f"{name} must be a finite number, not {cost}")
    if exact < 0:
        raise BadInputError(f"{name} must not be negative, but is {cost}")
    return exact


class Scale:
    """`unit` is the price of one character. Costs too fine for 64 bits are rounded, about as floats would be."""

    def __init__(self, costs: list[Fraction], length: int) -> None:
        self._never_paid = length + 1  # more than deleting all of A and inserting all of B
        exact = math.lcm(*(cost.denominator for cost in costs))
        self.unit = min(exact, 1 << (_MOST_UNITS // self._never_paid).bit_length() - 1)

    def once(self, cost: Fraction) -> int:
        return round(min(cost, Fraction(self._never_paid)) * self.unit)

    def per_symbol(self, cost: Fraction) -> int:
        return self.once(min(cost, Fraction(2)))  # above 1, single characters are always cheaper

    def number(self, price: int) -> Number:
        return price / self.unit if price % self.unit else price // self.unit
