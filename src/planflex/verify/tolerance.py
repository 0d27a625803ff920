"""How near two times may be and still count as one."""

from fractions import Fraction

TOLERANCE = Fraction(1, 100)
"""For the times of a schedule, unless another is given. It is VAL's default."""
