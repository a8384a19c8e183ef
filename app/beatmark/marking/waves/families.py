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
CONDUCTED_SHARE = 0.25  # of a shape's beats that are labelled normal
MOST_CONDUCTED_FAMILIES = 16
FEWEST_FOR_TEMPLATE = 3


def find_families(cutter: Cutter, beats: Beats) -> list[Ints]:
    """Return the rows of each family. A beat that is in none is marked alone.

    A family is a shape. But conducted shapes that differ only as breathing or posture makes them
    are one family, since each family's marks have a bias of their own.
    """
    normal = beats.label == "N"
    shaped = np.flatnonzero(beats.shape >= 0)
    family_of = np.full(len(beats), -1)
    founders: dict[int, Floats] = {}
    for number, rows in enumerate(sorted(_split(shaped, beats.shape), key=len, reverse=True)):
        family_of[rows] = number
        if normal[rows].mean() >= CONDUCTED_SHARE:
            qrs = complex_of(cutter, beats.time_s[rows])
            scores = {family: likeness(founder, qrs) for family, founder in founders.items()}
            if scores and max(scores.values()) >= SAME_FAMILY:
                family_of[rows] = max(scores, key=scores.__getitem__)
            elif len(founders) < MOST_CONDUCTED_FAMILIES:
                founders[number] = qrs
    # A normal beat that is like few others is most often a noisy one: it is tried with the next.
    sizes = np.bincount(family_of + 1)[family_of + 1]
    stray = normal & ((family_of < 0) | (sizes < FEWEST_FOR_TEMPLATE))
    hosts = np.flatnonzero(normal & ~stray)
    nearest = np.minimum(np.searchsorted(hosts, np.flatnonzero(stray)), len(hosts) - 1)
    family_of[stray] = family_of[hosts[nearest]] if len(hosts) else len(beats)
    families = _split(np.flatnonzero(family_of >= 0), family_of)
    return [rows for rows in families if len(rows) >= FEWEST_FOR_TEMPLATE]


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


def _split(rows: Ints, keys: Ints) -> list[Ints]:
    """Return the rows in groups of equal `keys[row]`."""
    rows = rows[np.argsort(keys[rows], kind="stable")]
    return np.split(rows, np.flatnonzero(np.diff(keys[rows])) + 1) if len(rows) else []
