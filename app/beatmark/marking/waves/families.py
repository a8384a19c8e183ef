"""Which beats share templates."""

import numpy as np

from beatmark.marking.waves import timing
from beatmark.marking.waves.templates import smoothed
from beatmark.marking.waves.timing import ORIGIN
from beatmark.marking.waves.windows import Cutter
from beatmark.model.arrays import Floats, Ints
from beatmark.model.beats import Beats

SAME_FAMILY = 0.85
"""The correlation of two QRS complexes' slopes above which they are taken for one conduction."""
SAMPLED_BEATS = 12
LARGEST_COMPARED = 16


def find_families(cutter: Cutter, beats: Beats) -> list[Ints]:
    """Return the rows of each family. A beat that is in none is marked alone.

    A family is a shape's beats of one label. Normal shapes that differ only as breathing or
    posture makes them are one family, since each family's marks have a bias of their own.
    """
    families = _normal_families(cutter, beats)
    for label in np.unique(beats.label[beats.label != "N"]):
        families += _by_shape(beats, np.flatnonzero((beats.label == label) & (beats.shape >= 0)))
    return families


def complex_of(cutter: Cutter, times_s: Floats) -> Floats:
    """Return the `[lead, place]` slopes of the median QRS complex of a few of these beats."""
    chosen = np.unique(np.linspace(0, len(times_s) - 1, SAMPLED_BEATS).astype(np.int64))
    reach = timing.QRS_REACH + timing.QRS_SEARCH
    signals = smoothed(cutter.cut(times_s[chosen]).signals[:, cutter.recorded])
    return np.median(np.diff(signals[..., ORIGIN - reach : ORIGIN + reach + 1]), axis=0)


def likeness(first: Floats, second: Floats) -> float:
    """Return the correlation of two complexes at their best lag, over the leads that both have."""
    core = first[:, timing.QRS_SEARCH : -timing.QRS_SEARCH].astype(np.float64)
    lagged = np.lib.stride_tricks.sliding_window_view(second, core.shape[1], axis=1)
    products = np.vecdot(lagged, core[:, None]).sum(axis=0)
    sizes = np.linalg.norm(core, axis=1) @ np.linalg.norm(lagged, axis=2)
    return float(np.max(products / np.maximum(sizes, 1e-30)))


def _normal_families(cutter: Cutter, beats: Beats) -> list[Ints]:
    normal = np.flatnonzero(beats.label == "N")
    shaped = normal[beats.shape[normal] >= 0]
    if not len(shaped):
        return [normal] if len(normal) else []
    family_of = np.full(len(beats), -1)
    founders: list[Floats] = []
    for rows in _by_shape(beats, shaped):
        qrs = complex_of(cutter, beats.time_s[rows])
        scores = [likeness(founder, qrs) for founder in founders[:LARGEST_COMPARED]]
        if scores and max(scores) >= SAME_FAMILY:
            family_of[rows] = np.argmax(scores)
        else:
            family_of[rows] = len(founders)
            founders.append(qrs)
    # A normal beat of no shape is most often a noisy one: it is tried with the beat after it.
    nearest = shaped[np.minimum(np.searchsorted(shaped, normal), len(shaped) - 1)]
    return _split(normal, family_of[nearest])


def _by_shape(beats: Beats, rows: Ints) -> list[Ints]:
    return sorted(_split(rows, beats.shape[rows]), key=len, reverse=True)


def _split(rows: Ints, keys: Ints) -> list[Ints]:
    order = np.argsort(keys, kind="stable")
    return np.split(rows[order], np.flatnonzero(np.diff(keys[order])) + 1) if len(rows) else []
