"""What the intervals around each beat say about it. All are logarithms, so rate does not count."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, signal

from beatmark.marking.beats.clock import ticks
from beatmark.model.arrays import Bools, Floats

SHORT_SPAN, SCATTER_SPAN, LONG_SPAN = 9, 41, 121  # beats
ABRUPT = 0.18
"""The sinus node seldom changes its interval by this share within two beats, and then keeps it."""
PREMATURE = 0.12  # of the interval before
EARLY = 0.25  # of the slower intervals nearby
RUN_MEMORY = 80  # beats
LEAST_SCATTER = 0.01


def log_intervals(times: Floats, broken: Bools) -> Floats:
    """Return the interval before each beat, and one after the last, for two beats or more.

    The first, the last and the `broken` ones are not known, and are taken to be as those nearby.
    """
    intervals = np.log(np.maximum(np.diff(times), 1) / ticks(1))
    nearby = ndimage.median_filter(intervals, SHORT_SPAN, mode="reflect")
    return np.concatenate([nearby[:1], np.where(broken, nearby, intervals), nearby[-1:]])


def timeliness(intervals: Floats, usual: Bools) -> Floats:
    """Return 1 for a beat that is as late as the later ones around it, falling to 0 if early."""
    late = _rank_among(intervals[:-1], usual & shifted(usual, -1), 85, LONG_SPAN)
    return np.exp(-((np.minimum(intervals[:-1] - late, 0) / EARLY) ** 2))


def timing_features(intervals: Floats, usual: Bools) -> dict[str, Floats]:
    """Return named columns of one value a beat, given which beats have the usual shape."""
    before, after = intervals[:-1], intervals[1:]
    between_usual = usual & shifted(usual, -1)
    pace = _rank(np.logaddexp(before, after) - np.log(2), 50, SHORT_SPAN)
    sinus = _rank_among(before, between_usual, 50, SHORT_SPAN)
    steps = np.diff(before, prepend=before[0])
    steady = between_usual & shifted(between_usual, -1)
    scatters = {
        percent: _rank_among(np.abs(steps), steady, percent, SCATTER_SPAN) + LEAST_SCATTER
        for percent in (25, 50, 85)
    }
    relative = {
        **{f"interval {lag}": shifted(before, lag) - sinus for lag in range(-3, 3)},
        "pace": pace - sinus,
        "against the median": before - _rank_among(before, between_usual, 50, LONG_SPAN),
        "against the slow": before - _rank_among(before, between_usual, 85, LONG_SPAN),
        "against the fast": before - _rank_among(before, between_usual, 15, SCATTER_SPAN),
        **_run_depths(before),
    }
    changes = {"step": steps, "next step": after - before, "departure": before - sinus}
    return {
        "sinus interval": sinus,
        **{name: np.tanh(2 * column) for name, column in relative.items()},
        **{f"scatter {percent}": np.log(scatter) for percent, scatter in scatters.items()},
        **{name: np.arcsinh(change / scatters[50] / 2) for name, change in changes.items()},
    }


def in_abrupt_run(chosen: Bools, intervals: Floats) -> Bools:
    """Return which of the chosen beats are premature, or in a run of them that began so.

    An ectopic focus takes over at once, whereas the sinus node speeds up by degrees.
    """
    before = intervals[:-1]
    last = shifted(before, -1)
    premature = before < np.where(last > before, last, shifted(before, -2)) - PREMATURE
    # A run's onset may have been missed. A single beat has to be premature itself.
    in_run = chosen & (shifted(chosen, 1) | shifted(chosen, -1))
    widened = chosen | shifted(in_run, 1) | shifted(in_run, 2)
    runs, _ = ndimage.label(widened)
    return chosen & (np.maximum.accumulate(np.where(premature, runs, 0)) == runs)


def shifted(values: NDArray[Any], lag: int) -> NDArray[Any]:
    """Return each beat's neighbour `lag` beats on, or the nearest that there is."""
    return values[np.clip(np.arange(len(values)) + lag, 0, len(values) - 1)]


def _rank(values: Floats, percent: int, span: int) -> Floats:
    padded = np.pad(values, span // 2, mode="symmetric")
    return ndimage.percentile_filter(padded, percent, span)[span // 2 : span // 2 + len(values)]


def _rank_among(values: Floats, chosen: Bools, percent: int, span: int) -> Floats:
    """Return a running percentile of the chosen values, or of all if too few are chosen."""
    rows = np.flatnonzero(chosen) if chosen.sum() >= 3 else np.arange(len(values))
    return np.interp(np.arange(len(values)), rows, _rank(values[rows], percent, span))


def _run_depths(intervals: Floats) -> dict[str, Floats]:
    """Return the abrupt shortening that led to each beat, and the lengthening that is to come."""
    level = _rank(intervals, 50, 3)
    steps = np.diff(level, prepend=level[0])
    abrupt = np.where(np.abs(steps + shifted(steps, 1)) > ABRUPT, steps, 0)
    abrupt = np.where(np.abs(steps + shifted(steps, -1)) > ABRUPT, steps, abrupt)
    feedback = [1, 1 / RUN_MEMORY - 1]
    ahead = signal.lfilter([0, 1], feedback, abrupt[::-1])[::-1]
    return {"run onset": signal.lfilter([1], feedback, abrupt), "run end": ahead}
