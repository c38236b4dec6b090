"""Measured less predicted as a Gaussian process, conditioned on a site's microphones.

A few sites do not fix the sizes of the errors. So the process is a mixture, over a common factor
on all the sizes, over how soon errors fade with distance, and over whether the traffic that was
entered is far off. That widens the tails, and lets a site's own microphones show that its
errors are larger than usual.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from gaptui.acoustics.decibels import Floats, to_energy, to_level
from gaptui.predict.fit.places import Places, covariance, shared_error, variance
from gaptui.site.priors import Priors

COVERAGE = 0.9
_LOG_FACTOR = 0.35  # the standard deviation of the common factor's logarithm
_SOURCE_FAULTS = ((0.0, 0.97), (6.0, 0.03))  # a further offset's size in dB, and its chance
_REACHES = ((1.0, 0.5), (0.25, 0.5))  # a factor on the distances of fading, and its chance
_STEPS = 8
_LEAST_SHARE = 0.02  # of the traffic in a microphone's level

_nodes, _chances = hermegauss(7)
_FACTORS, _FACTOR_CHANCES = np.exp(_LOG_FACTOR * _nodes), _chances / _chances.sum()
MEAN_SQUARE_FACTOR = float(_FACTOR_CHANCES @ _FACTORS**2)


def on_a_meter(level: Floats, background: Floats) -> Floats:
    return to_level(to_energy(level) + to_energy(background))


def _never_smaller(weights: Floats) -> Floats:
    """A few microphones can agree by chance, so they never show the errors to be smaller."""
    if weights.sum(axis=0) @ _FACTORS**2 < MEAN_SQUARE_FACTOR:
        weights = np.outer(weights.sum(axis=1), _FACTOR_CHANCES)
    return weights.ravel()


@dataclass(frozen=True)
class Spread:
    """A mixture of normal distributions at each place: by component, then place."""

    weights: Floats
    means: Floats
    deviations: Floats

    @property
    def mean(self) -> Floats:
        return np.asarray(self.weights @ self.means)

    def below(self, values: Floats) -> Floats:
        from scipy.special import ndtr  # slow to load, and not needed to launch

        return np.asarray(self.weights @ ndtr((values - self.means) / self.deviations))

    def quantile(self, share: float) -> Floats:
        low = (self.means - 4 * self.deviations).min(axis=0)
        high = (self.means + 4 * self.deviations).max(axis=0)
        for _ in range(16):
            under = self.below(middle := (low + high) / 2) < share
            low, high = np.where(under, middle, low), np.where(under, high, middle)
        return np.asarray((low + high) / 2)

    @property
    def range(self) -> tuple[Floats, Floats]:
        return self.quantile((1 - COVERAGE) / 2), self.quantile((1 + COVERAGE) / 2)


@dataclass(frozen=True)
class _Solution:
    """For one reach, and one size of the source's offset."""

    priors: Priors
    extra: float  # the offset's variance
    inverse: Floats
    pull: Floats  # the inverse times the residuals
    share: Floats  # of the traffic in each microphone's level
    log_evidence: Floats  # by factor


class Process:
    def __init__(self, priors: Priors, microphones: Places, measured: Floats) -> None:
        self.priors, self.microphones, self.measured = priors, microphones, measured
        self._solutions, odds = [], []
        for reach, likely in _REACHES:
            keys = "along_m", "across_m", "up_m"
            near = priors.model_copy(update={key: reach * getattr(priors, key) for key in keys})
            shared = covariance(near, microphones, microphones)
            np.fill_diagonal(shared, variance(near, microphones))
            self._solutions += [self._solve(near, shared, size**2) for size, _ in _SOURCE_FAULTS]
            odds += [likely * chance for _, chance in _SOURCE_FAULTS]
        chances = np.outer(odds, _FACTOR_CHANCES)
        evidence = np.log(chances) + [one.log_evidence for one in self._solutions]
        self.log_evidence = float(np.logaddexp.reduce(evidence.ravel()))
        self._weights = np.exp(evidence - self.log_evidence)

    def _solve(self, priors: Priors, shared: Floats, extra: float) -> _Solution:
        """A meter hears the background too, so the level is linearised about the fit, in turn."""
        places, bias = self.microphones, self.priors.bias
        shared, error = shared + extra, np.full(len(places), bias)
        for _ in range(_STEPS if np.isfinite(places.background).any() else 1):
            heard = on_a_meter(places.level + error, places.background)
            share = np.maximum(to_energy(places.level + error - heard), _LEAST_SHARE)
            residual = error - bias + (self.measured - heard) / share
            matrix = shared + np.diag((self.priors.noise / share) ** 2)
            inverse = np.linalg.inv(matrix)
            pull = inverse @ residual
            error = bias + shared @ pull
        volume = np.linalg.slogdet(matrix)[1] / 2 + np.log(share).sum()
        evidence = -residual @ pull / 2 / _FACTORS**2 - len(places) * np.log(_FACTORS) - volume
        return _Solution(priors, extra, np.asarray(inverse, float), pull, share, evidence)

    def _spread(
        self, mean: float, crossing: Callable[[Priors], Floats], own: Floats, of_source: bool
    ) -> Spread:
        means, deviations = [], []
        reaches = {one.priors.along_m: one.priors for one in self._solutions}
        found = {reach: crossing(priors) for reach, priors in reaches.items()}
        for one in self._solutions:
            extra, cross = one.extra * of_source, found[one.priors.along_m]
            left = own + extra - (((cross + extra) @ one.inverse) * (cross + extra)).sum(axis=1)
            means += [mean + (cross + extra) @ one.pull] * len(_FACTORS)
            deviations += [factor * np.sqrt(np.maximum(left, 1e-9)) for factor in _FACTORS]
        return Spread(_never_smaller(self._weights), np.array(means), np.array(deviations))

    def errors(self, places: Places) -> Spread:
        """What to add to the traffic's level, with a meter's own noise."""
        cross = partial(covariance, rows=places, columns=self.microphones)
        own = variance(self.priors, places) + self.priors.noise**2
        return self._spread(self.priors.bias, cross, own, of_source=True)

    def loss_errors(self, bare: Places, walled: Places) -> Spread:
        """What to add to the insertion loss, in which the source's error cancels."""
        priors, microphones = self.priors, self.microphones

        def cross(near: Priors) -> Floats:
            return covariance(near, bare, microphones) - covariance(near, walled, microphones)

        own = shared_error(priors, bare, bare) + shared_error(priors, walled, walled)
        own += (priors.change * walled.change) ** 2 - 2 * shared_error(priors, bare, walled)
        return self._spread(0.0, cross, own, of_source=False)

    def levels(self, places: Places) -> tuple[Floats, Floats, Floats]:
        """To expect on a meter, with the ends of its range."""
        spread = self.errors(places)
        level, low, high = (
            on_a_meter(places.level + error, places.background)
            for error in (spread.mean, *spread.range)
        )
        # The background takes none of the meter's own noise away.
        hidden = 1 - to_energy(2 * (places.level + spread.mean - level))
        noise = (1.645 * self.priors.noise) ** 2 * hidden
        below, above = (np.sqrt((end - level) ** 2 + noise) for end in (low, high))
        return level, level - below, level + above

    def most_useful(self, places: Places, ranked: int = 12, targets: int = 300) -> list[int]:
        """The places in the order in which measuring them narrows the others the most.

        The first few are each chosen as if those before had been measured.
        """
        if not len(places):
            return []
        # By the longer reach, under which the choice matters most.
        likeliest = self._weights[: len(_SOURCE_FAULTS)].sum(axis=1).argmax()
        priors, solution = self.priors, self._solutions[likeliest]
        cross = covariance(priors, places, self.microphones) + solution.extra
        weighted = cross @ solution.inverse

        def left(columns: object) -> Floats:
            prior = covariance(priors, places, places[columns]) + solution.extra
            return np.asarray(prior - weighted @ cross[columns].T)

        level = places.level + priors.bias
        share = np.maximum(to_energy(level - on_a_meter(level, places.background)), _LEAST_SHARE)
        aims = np.arange(0, len(places), -(-len(places) // targets))
        shared, weights = left(aims), share[aims] ** 2
        own = variance(priors, places) + solution.extra - (weighted * cross).sum(axis=1)
        own += (priors.noise / share) ** 2
        order: list[int] = []
        taken: list[Floats] = []
        while True:
            gain = shared**2 @ weights
            gain[aims] -= shared[aims, np.arange(len(aims))] ** 2 * weights
            gain = np.round(gain / np.maximum(own, 1e-9), 9)
            gain[order] = -np.inf
            if len(order) == min(ranked, len(places)):
                return [*order, *map(int, np.argsort(-gain, kind="stable"))][: len(places)]
            order.append(best := int(gain.argmax()))
            column = left([best])[:, 0] - sum(one * one[best] for one in taken)
            taken.append(column / np.sqrt(own[best]))
            shared = shared - np.outer(taken[-1], taken[-1][aims])
            own, weights = own - taken[-1] ** 2, weights * (aims != best)

    def left_out(self, rows: list[int]) -> tuple[float, float]:
        """How far these rows are, in the mean, from what the others foretell; and its chance."""
        misses, deviations, weights = [], [], []
        for one, weight in zip(self._solutions, self._weights, strict=True):
            spread = np.linalg.inv(one.inverse[np.ix_(rows, rows)])
            miss, mean = spread @ one.pull[rows], one.share[rows] / len(rows)
            # Their own evidence is taken back out, or a stray would widen its own range.
            own = -miss @ one.pull[rows] / 2 / _FACTORS**2 - len(rows) * np.log(_FACTORS)
            own -= np.linalg.slogdet(spread)[1] / 2 + np.log(one.share[rows]).sum()
            weights.append(np.log(weight + 1e-300) - own)
            misses += [[mean @ miss]] * len(_FACTORS)
            deviations += [[factor * np.sqrt(mean @ spread @ mean)] for factor in _FACTORS]
        chances = np.exp(np.ravel(weights) - np.logaddexp.reduce(np.ravel(weights)))
        found = Spread(
            _never_smaller(chances.reshape(self._weights.shape)),
            np.array(misses),
            np.array(deviations),
        )
        below = float(found.below(np.zeros(1))[0])
        return float(found.mean[0]), 2 * min(below, 1 - below)
