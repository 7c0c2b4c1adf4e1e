"""Specimens laid out as arrays, so that thousands of tests are fitted at once.

The axes are always in the order specimen, level, test. An axis of tests may have length one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from analysis.errors import DataError
from analysis.estimate import Array
from analysis.life_stress.history import History, Levels
from analysis.life_stress.model import NEVER, Model
from analysis.life_stress.specimens import Rows, Specimens, grouped
from analysis.lifetimes.observations import Mask

MOST_STEPS = 32
MOST_CELLS = 1_000_000


@dataclass(frozen=True)
class Samples:
    features: Array
    """`[specimen, level, effect]`"""
    powers: Array
    """`[specimen, moment, level]`: one, each feature, and each product of two."""
    counts: Array
    log_time: Array
    """The time at each level until the specimen failed, or was last seen sound."""
    log_time_found: Array | None
    """The same until it was found failed, if any failure is known only to an interval."""
    exact: Mask
    interval: Mask
    at_failure: Array
    """`[effect, test]`: the features at the instants of the exact failures, summed."""

    @classmethod
    def of(
        cls,
        features: Array,
        counts: Array,
        times: tuple[Array, Array],
        kinds: tuple[Mask, Mask],
        at_failure: Array,
    ) -> Self:
        """`times` are until last seen sound and until found failed; `kinds`, exact and interval."""
        rows, levels, _ = features.shape
        products = (features[..., None] * features[:, :, None]).reshape(rows, levels, -1)
        powers = np.concatenate([np.ones((rows, levels, 1)), features, products], axis=-1)
        found = _logarithm(times[1]) if kinds[1].any() else None
        by_level = np.ascontiguousarray(powers.swapaxes(1, 2))
        return cls(
            features, by_level, counts[:, None], _logarithm(times[0]), found, *kinds, at_failure
        )

    @property
    def failures(self) -> Array:
        return np.asarray((self.counts * (self.exact | self.interval)).sum(axis=0))

    def take(self, tests: Rows) -> Self:
        if self.exact.shape[-1] == 1:
            return self
        found = self.log_time_found
        return replace(
            self,
            log_time=self.log_time.take(tests, axis=-1),
            log_time_found=None if found is None else found.take(tests, axis=-1),
            exact=self.exact.take(tests, axis=-1),
            interval=self.interval.take(tests, axis=-1),
            at_failure=self.at_failure.take(tests, axis=-1),
        )


@dataclass(frozen=True)
class Steps:
    """Stepped histories side by side, `[specimen, step]`, padded with steps of no length."""

    features: Array
    opens: Array
    length: Array
    ages: Array
    """1 where the step ages the specimen, and 0 where it does not."""

    @classmethod
    def of(cls, histories: Sequence[History], model: Model) -> Self:
        shape = len(histories), max(map(len, histories))
        stress, temperature = np.full(shape, model.reference.stress), np.zeros(shape)
        temperature += model.reference.temperature
        opens, length = np.zeros((2, *shape))
        for history, rows in grouped(histories):
            used = rows, slice(len(history))
            stress[used], temperature[used] = history.stress[:, 0], history.temperature[:, 0]
            opens[used], length[used] = history.edges[:-1], np.diff(history.edges)
        ages = model.law.ages(stress).astype(float)
        return cls(model.features(stress, temperature), opens, length, ages)

    def exposed(self, time: Array) -> Array:
        """The ageing time in each step until `time[specimen, test]`."""
        spent = np.clip(time[:, None] - self.opens[..., None], 0, self.length[..., None])
        return np.asarray(spent * self.ages[..., None])


def observed(specimens: Specimens, model: Model) -> Samples:
    """The one test that was really made."""
    lives, histories = specimens.lives, specimens.histories
    if all(history.stepped and len(history) <= MOST_STEPS for history in set(histories)):
        steps = Steps.of(histories, model)
        features = steps.features
        times = steps.exposed(lives.low[:, None]), steps.exposed(specimens.last_seen[:, None])
    else:
        features, times = _integrated(specimens, model)
    interval = ~(lives.exact | lives.right)
    unharmed = np.where(lives.exact, ~model.law.ages(specimens.final[0]), False)
    unharmed |= interval & (times[1] <= times[0]).all(axis=(1, 2))
    if unharmed.any():
        raise DataError(
            f"the failure at {lives.high[unharmed][0]:g} came while the stress was zero, which "
            "a power law cannot explain. Check its time against the profile."
        )
    at_failure = (lives.counts * lives.exact) @ model.features(*specimens.final)
    kinds = lives.exact[:, None], interval[:, None]
    return Samples.of(features, lives.counts, times, kinds, at_failure[:, None])


def _integrated(specimens: Specimens, model: Model) -> tuple[Array, tuple[Array, Array]]:
    """The levels until each was last seen sound, followed by those of its interval."""
    parts: list[tuple[Levels, Levels]] = []
    width = 1
    ends = zip(specimens.histories, specimens.lives.low, specimens.last_seen, strict=True)
    for history, sound, found in ends:
        parts.append((history.levels(0, sound), history.levels(sound, found)))
        width = max(width, sum(len(levels.duration) for levels in parts[-1]))
        if width * len(specimens.lives) > MOST_CELLS:
            raise DataError(
                f"{len(specimens.lives)} specimens on histories of {width} levels are more than "
                f"the limit of {MOST_CELLS:,} levels in all. Give simpler profiles."
            )
    features = np.zeros((len(parts), width, model.size - 2))
    until_sound, until_found = np.zeros((2, len(parts), width, 1))
    for row, (before, within) in enumerate(parts):
        stress, temperature, duration = map(np.concatenate, zip(before, within, strict=True))
        features[row, : len(stress)] = model.features(stress, temperature)
        until_found[row, : len(stress), 0] = duration * model.law.ages(stress)
        until_sound[row, : len(before.stress)] = until_found[row, : len(before.stress)]
    return features, (until_sound, until_found)


def _logarithm(time: Array) -> Array:
    return np.asarray(np.log(time, out=np.full(time.shape, NEVER), where=time > 0))
