"""How far behind a wall the benefit is 5 dB: Arner's thesis (Univ. of Central Florida, 2006).

The printed polynomial is rounded too far to reproduce the thesis's own results, so both
equations are fitted here to its Table 7, as the thesis did. Lengths are in feet.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import numpy as np

from gaptui.acoustics.decibels import Floats
from gaptui.field.student import t_95

# L99, effective height, distance from the road's centre, heavy share, length. The thesis drops K.
SITES = {
    "A": (60, 18.5, 97, 0.0463, 200),
    "B": (59, 13.5, 141, 0.104, 141),
    "C": (52, 14.5, 84, 0.006, 254),
    "E": (57, 41, 81, 0.0983, 362),
    "F": (48, 11, 74, 0.0111, 130),
    "G": (53, 7.3, 51, 0.0056, 73),
    "H": (60, 14.5, 123, 0.057, 243),
    "I": (60, 13.1, 139, 0.0631, 150),
    "J": (62, 18, 55, 0.01, 90),
    "L": (54, 25.3, 70, 0.0741, 157),
    "M": (40, 9.4, 53, 0.13, 320),
    "N": (46, 11.6, 60, 0.03, 157),
    "O": (57, 14.5, 120, 0.05, 316),
    "P": (53, 18.4, 145, 0.06, 445),
    "Q": (50, 19.3, 145, 0.064, 390),
    "R": (43, 7.7, 60, 0.01, 251),
    "S": (49, 11, 65, 0.01, 305),
}
_TABLE = np.array(list(SITES.values()), dtype=float)
_INPUTS, _LENGTHS = _TABLE[:, :4], _TABLE[:, 4]
RANGES = list(zip(_INPUTS.min(axis=0).tolist(), _INPUTS.max(axis=0).tolist(), strict=True))

Inputs = tuple[float, float, float, float]  # in the order of SITES


@dataclass(frozen=True)
class Estimate:
    length: float
    interval: float  # half the 95 % prediction interval
    left_out_error: float  # root mean square, with each site left out of its own fit


def _terms(inputs: Floats, polynomial: bool) -> Floats:
    # Scaling the inputs changes no prediction, and keeps the squares well conditioned.
    columns = list(((inputs - _INPUTS.mean(axis=0)) / _INPUTS.std(axis=0)).T)
    products = [one * other for one, other in combinations_with_replacement(columns, 2)]
    return np.column_stack(
        [np.ones(len(inputs)), *(columns + products if polynomial else columns[:3])]
    )


@cache
def _fit(polynomial: bool) -> tuple[Floats, float, int, float]:
    terms = _terms(_INPUTS, polynomial)
    solver = np.linalg.pinv(terms).astype(np.float64)
    residuals, freedom = _LENGTHS - terms @ solver @ _LENGTHS, len(terms) - terms.shape[1]
    left_out = residuals / (1 - np.diag(terms @ solver))
    scatter = float(np.sqrt(residuals @ residuals / freedom))
    return solver, scatter, freedom, float(np.sqrt(np.mean(left_out**2)))


def estimate(inputs: Inputs, polynomial: bool = False) -> Estimate:
    """Equation 20, or 21."""
    solver, scatter, freedom, left_out = _fit(polynomial)
    weights = (_terms(np.array([inputs]), polynomial) @ solver)[0]
    interval = t_95(freedom) * scatter * float(np.sqrt(1 + weights @ weights))
    return Estimate(float(weights @ _LENGTHS), interval, left_out)


def corrected_background(l99: float, predicted: float, measured: float) -> float:
    """By equation 17, with the sign of the thesis's example: 55 and an error of -0.5 give 55.5."""
    return l99 - (predicted - measured)


def macdonald(inputs: Inputs) -> float:
    """Equation 14, from MacDonald and others. Its background is L90."""
    background, height, distance, heavy = inputs
    return 616.5 + 2.2 * height - 9.6 * background + 1.3 * distance - 530.5 * heavy


def macdonald_error() -> float:
    """Root mean square at the thesis's sites, with their L99 for L90."""
    errors = [macdonald((a, b, c, d)) - length for a, b, c, d, length in SITES.values()]
    return float(np.sqrt(np.mean(np.square(errors))))
