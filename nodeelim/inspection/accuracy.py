"""The degree that a rule reaches, and to how many digits."""

from dataclasses import dataclass
from math import log10

import numpy as np

from nodeelim.common.arrays import Array
from nodeelim.common.limits import MAX_DEGREE, MAX_DIGITS
from nodeelim.domains.base import Domain
from nodeelim.domains.measure import Measure
from nodeelim.exact import moments
from nodeelim.readers.rounding import LARGEST_TOLERANCE, Rounding, double_noise
from nodeelim.readers.subject import Subject
from nodeelim.rules.spaces import MAX_INTERVAL_DEGREE

SMALL = 1e-3
JUMP = 1e3  # errors that grow by this factor from one degree to the next mark the rule's degree
FEWEST_DIGITS = 3  # with fewer, rounding cannot be told from a fault


@dataclass(frozen=True)
class Accuracy:
    """The moment errors of a rule, and the degree that they show: -1 if even constants fail."""

    errors: list[float]  # by degree, from 0
    degree: int  # up to which the errors are what rounding explains
    rough_degree: int  # up to which they are small, and after which they jump
    as_printed: bool  # the printed digits alone explain them, without a solver's noise
    exhausted: bool  # a limit ended the check before an error showed
    rounding: Rounding
    too_few_digits: bool  # the printed digits might explain the error at the next degree too

    def residual(self, degree: int) -> float:
        return float(np.hypot.reduce(self.errors[: max(degree, 0) + 1]))

    def digits(self, degree: int) -> int:
        """Estimate the number of correct digits from the residual up to `degree`."""
        found = round(-log10(max(self.residual(degree), 1e-300) / (degree + 1)))
        printed = min(self.rounding.digits, MAX_DIGITS)
        if self.as_printed and degree == self.degree and printed > 4:
            found = min(max(found, self.rounding.coarsest), printed)
            return 16 if found == printed == moments.DOUBLE_DIGITS else found
        return min(found, max(printed, 16))


def measure_subject(subject: Subject) -> Accuracy:
    table = subject.scaled(subject.nearest_sum()[1])
    return measure(subject.domain, table, subject.rounding, subject.label)


def is_oversized(domain: Domain, degree: int, count: int, factor: float = 2) -> bool:
    """Whether a rule has far more nodes than its degree needs, and is no product rule.

    Symmetry alone gives degree 1, so a fault can leave a table exact to a low degree.
    """
    if count == domain.product_size(degree):
        return False
    if degree <= 1:
        return count > min(domain.n_opt(3), 4)
    if count == domain.product_size(degree + 2):  # one more node in each direction, as in Basix
        return False
    product = domain.product_size(degree) if domain.levels else 0
    return count > max(product, domain.n_opt(degree + 2), factor * domain.n_opt(degree))


def is_plausible_degree(subject: Subject, degree: int) -> bool:
    """Whether a corrected table's degree is the claimed one, or suits its number of nodes."""
    count = len(subject.table)
    if degree < min(2, count) or subject.rounding.digits < FEWEST_DIGITS:
        return False
    is_claimed = subject.label is not None and degree >= subject.label
    return is_claimed or not is_oversized(subject.domain, degree, count)


def _bound_rounding(
    domain: Domain, table: Array, rounding: Rounding, errors: list[moments.DegreeErrors]
) -> Array:
    amplification = (
        1.0 if domain.frame is None else float(min(abs(domain.frame.matrix).max(), 10**300))
    )
    return rounding.bound_errors(errors, table[:, -1].astype(float) / domain.volume, amplification)


def allowed_errors(
    domain: Domain, table: Array, rounding: Rounding, errors: list[moments.DegreeErrors]
) -> Array:
    """For each degree, the residual that printed rounding and a double-precision solver explain."""
    return _bound_rounding(domain, table, rounding, errors) + double_noise(len(errors))


def measure(domain: Domain, table: Array, rounding: Rounding, label: int | None) -> Accuracy:
    """Compute moment errors by increasing degree until they are large. Weights sum to the
    volume."""
    digits = rounding.digits if rounding.beyond_double and not isinstance(domain, Measure) else 0
    give_up = SMALL if rounding.digits > 10 and domain.frame is None else LARGEST_TOLERANCE
    # Bases of shapes are built for a fixed degree, so there the check goes up in stages.
    top = MAX_DEGREE + 1 if domain.levels else (label or 3) + 1
    if domain.name == "C1":  # n nodes reach degree 2 n - 1 at most
        is_short = 2 * len(table) - 1 <= MAX_INTERVAL_DEGREE
        top = max(top, 2 * len(table) if is_short else (label or 0) + 1)
    while True:
        wanted = top
        while top and not moments.is_checkable(domain, top, len(table), digits):
            top -= 1
        found = moments.errors_by_degree(domain, table, top, digits, give_up)
        exhausted = found[-1].error <= give_up
        if not exhausted or len(found) <= wanted or domain.levels or top > MAX_DEGREE:
            break
        top += 2

    errors = np.array([entry.error for entry in found])
    totals = np.hypot.accumulate(errors)
    allowed = allowed_errors(domain, table, rounding, found)
    degree = int(np.argmax(np.append(totals > allowed, True))) - 1
    jumps = np.flatnonzero((errors[1:] / JUMP > totals[:-1]) & (totals[:-1] < SMALL))
    rough_degree = max(degree, int(jumps.max(initial=-1)))
    if exhausted and totals[-1] < min(SMALL, JUMP * totals[:2].max()):  # no jump up to the limit
        rough_degree = len(found) - 1
    following = min(degree + 1, len(found) - 1)
    return Accuracy(
        errors.tolist(),
        degree,
        rough_degree,
        degree >= 0
        and bool(totals[degree] <= _bound_rounding(domain, table, rounding, found)[degree]),
        exhausted and rough_degree == len(found) - 1,
        rounding,
        bool(allowed[following] >= LARGEST_TOLERANCE > errors[following] / 2),
    )
