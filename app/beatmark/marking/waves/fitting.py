"""How far each beat's wave lies from the usual one, finer than a sample.

Each beat is warped in time until its slopes match the mean of them all, by Gauss-Newton steps of
generalised least squares. Each lead has a free gain and baseline, and counts by its own noise in
that beat. No beat's answer is drawn towards its neighbours' or towards what its RR would predict.
"""

from dataclasses import dataclass

import numpy as np

from beatmark.marking.waves.noise import whitening
from beatmark.marking.waves.templates import TINY, agreement_weights, usual
from beatmark.marking.waves.timing import WINDOW
from beatmark.marking.waves.windows import Signals
from beatmark.model.arrays import Bools, Floats

LARGEST_STEP = 3.0  # grid steps; the linear model holds no further
GAIN_LIMITS = (0.2, 3.0)
USUAL_NOISE_SHARE = 0.25  # one beat has few samples, so its noise is drawn towards the usual
INDEPENDENT_SAMPLES = 6  # in a wave's window, about; for the search alone


@dataclass(frozen=True)
class Wave:
    """Where a wave is sampled, and how it may move."""

    places: Floats
    modes: Floats
    """`[mode, place]`: how far each place moves for one unit of each way of warping."""
    search: int
    earliest: Floats
    """For each beat, the first place that is clear of other waves."""
    latest: Floats


@dataclass(frozen=True)
class Fit:
    """Each beat's warp by all leads together, and what each lead alone has to say about it."""

    warps: Floats
    """`[beat, mode]`"""
    information: Floats
    """`[beat, lead, mode, mode]`: the inverse covariance of each lead's own answer."""
    pull: Floats
    """`[beat, lead, mode]`: that information times the lead's own answer less `warps`."""
    gain: Floats
    """`[beat, lead]`: the wave's size as a share of the usual."""
    gain_information: Floats
    shared_noise: float
    """How many times larger the joint variance is than if the leads' noises were independent."""


def fit_wave(signals: Signals, usable: Bools, recorded: Bools, wave: Wave, rounds: int) -> Fit:
    """Fit smoothed `[beat, lead, place]` signals, leaving out what is not `usable[beat, lead]`."""
    warps = np.zeros((len(signals), len(wave.modes)))
    warps[:, 0] = _search(signals, usable & recorded, wave)
    for _ in range(rounds):
        slopes = _slopes(signals, wave, warps)
        model = _Model(slopes, usable, recorded, wave)
        warps += _joint_step(model.compare(slopes, warps), recorded)
    fit = model.compare(_slopes(signals, wave, warps), warps)
    step = _joint_step(fit, recorded)
    pull = fit.pull - (fit.information @ step[:, None, :, None])[..., 0]
    return Fit(
        warps + step, fit.information, pull, fit.gain, fit.gain_information, fit.shared_noise
    )


class _Model:
    """The usual wave and its noise, from beats that are already roughly in line."""

    def __init__(self, slopes: Signals, usable: Bools, recorded: Bools, wave: Wave) -> None:
        self.usable, self.recorded = usable, recorded
        self.mean, weights = _mean(slopes, usable)
        self.whiten, self.gain_filter, self.gain_information = whitening(
            slopes, self.mean, weights, recorded
        )
        padded = np.concatenate([self.mean[:, :1], self.mean, self.mean[:, -1:]], axis=1)
        derivative = (padded[:, 1:] + padded[:, :-1]) / (2 * (wave.places[1] - wave.places[0]))
        self.effects = -np.diff(derivative[:, None] * wave.modes) @ self.whiten
        self.information = self.effects @ self.effects.swapaxes(1, 2)

    def compare(self, slopes: Signals, warps: Floats) -> Fit:
        misfit = (slopes - self.mean).swapaxes(0, 1)
        white = misfit @ self.whiten
        gain = 1 + np.vecdot(misfit, self.gain_filter[:, None]).T
        power = np.vecdot(white, white).T / white.shape[-1] + TINY
        noise = power + USUAL_NOISE_SHARE * (usual(power, self.usable) - power)
        precision = self.usable / noise
        size = np.clip(gain, *GAIN_LIMITS)
        score = (white @ self.effects.swapaxes(1, 2)).swapaxes(0, 1)
        return Fit(
            warps,
            (precision * size**2)[..., None, None] * self.information,
            (precision * size)[..., None] * score,
            gain,
            precision * self.gain_information,
            self._shared_noise(white, precision),
        )

    def _shared_noise(self, white: Floats, precision: Floats) -> float:
        scaled = (white * np.sqrt(precision.T)[..., None])[self.recorded]
        flat = scaled.reshape(len(scaled), -1)
        effects = (self.effects[:, 0] * np.sqrt(precision.mean(axis=0))[:, None])[self.recorded]
        products = (flat @ flat.T) * (effects @ effects.T)
        return max(float(products.sum() / (np.trace(products) + TINY)), 1.0)


def _mean(slopes: Signals, usable: Bools) -> tuple[Signals, Signals]:
    weights = agreement_weights(slopes, np.broadcast_to(usable[..., None], slopes.shape))
    weights /= weights.sum(axis=0) + TINY
    return np.einsum("bl,blp->lp", weights, slopes), weights


def _joint_step(fit: Fit, recorded: Bools) -> Floats:
    information = fit.information[:, recorded].sum(axis=1)
    damping = np.eye(information.shape[-1]) / (4 * LARGEST_STEP) ** 2
    step = np.linalg.solve(information + damping, fit.pull[:, recorded].sum(axis=1)[..., None])
    longest = np.abs(step).max(axis=1)
    return step[..., 0] * LARGEST_STEP / np.maximum(longest, LARGEST_STEP)


def _slopes(signals: Signals, wave: Wave, warps: Floats) -> Signals:
    """Return the differences between each beat's samples at its warped places."""
    places = np.clip(
        wave.places + warps @ wave.modes, wave.earliest[:, None], wave.latest[:, None]
    ).clip(0, WINDOW - 1.001)
    whole = places.astype(np.int64)
    rows = np.arange(signals[..., 0].size).reshape(*signals.shape[:2], 1)
    index = rows * WINDOW + whole[:, None]
    before, after = signals.take(index), signals.take(index + 1)
    return np.diff(before + (after - before) * (places - whole).astype(np.float32)[:, None])


def _search(signals: Signals, usable: Bools, wave: Wave) -> Floats:
    """Return a start for each beat's first mode: the best of a row of trials."""
    slopes = _slopes(signals, wave, np.zeros((len(signals), len(wave.modes))))
    mean, _ = _mean(slopes, usable)
    spacing = wave.places[1] - wave.places[0]
    trials = np.arange(-wave.search, wave.search + 1, spacing)
    places = np.rint(wave.places + trials[:, None] * wave.modes[0])
    places = places.clip(max(wave.earliest.min(), 0), min(wave.latest.max(), WINDOW - 1))
    misfit = np.diff(signals[..., places.astype(np.int64)]) - mean[:, None]
    power = np.vecdot(misfit, misfit) - misfit.sum(axis=-1) ** 2 / misfit.shape[-1]
    least = np.abs(power.min(axis=-1)) + TINY
    noise = least + usual(least, usable)
    cost = INDEPENDENT_SAMPLES * (power * (usable / noise)[..., None]).sum(axis=1)
    return trials[np.argmin(cost + (3 * trials / wave.search) ** 2, axis=1)]
