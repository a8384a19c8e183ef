"""Other hearts and other recorders, made from the few that are annotated.

Places are in steps of 4 ms, and each lead's range is about 1.
"""

import numpy as np
from scipy import ndimage, signal

from beatmark.marking.waves.templates import Templates
from beatmark.marking.waves.timing import AFTER_LAST_BEAT, BEFORE_NEXT_BEAT, GRID_HZ, ORIGIN, WINDOW
from beatmark.marking.waves.windows import PLACES
from beatmark.model.beats import Mark
from tests.validation.training.examples import ABSENT

LANDMARKS = [Mark.P_ON, Mark.P_END, Mark.QRS_ON, Mark.QRS_END, Mark.T_ON, Mark.T_END]
USUAL_FROM_QRS = {Mark.P_ON: -40, Mark.P_END: -14, Mark.T_ON: 25, Mark.T_END: 72}


def varied_batch(examples, lead_count, rng):
    """Return templates with that many leads, and their places as `[template, 1 + lead, mark]`."""
    varied = [_vary(example, lead_count, rng) for example in examples]
    signals, known, places = (np.stack(each) for each in zip(*varied, strict=True))
    signals = _recorded(signals, rng) * rng.choice([-1, 1], (*signals.shape[:2], 1))
    slopes = np.diff(signals, prepend=signals[..., :1]) * known
    return Templates(np.cumsum(slopes, axis=-1).astype(np.float32), known), places


def _vary(example, lead_count, rng):
    signals, known, places = _pick_leads(example, lead_count, rng)
    landmarks = _landmarks(places)
    signals = _reshape_waves(signals, places, landmarks, rng)
    paced = rng.random() < 0.05
    signals, known, places = _retime(signals, known, places, landmarks, paced, rng)
    if np.isnan(places[0]).all():
        places[0] = _global_places(signals, places[1:])
    if paced and np.isfinite(places[0, Mark.QRS_ON]):
        signals = _pace(signals, places[0, Mark.QRS_ON], rng)
    if np.isfinite(places[0, Mark.T_END]) and rng.random() < 0.25:
        signals, known = _crowd(signals, known, places, rng)
    elif np.isfinite(places[0, Mark.T_END]) and rng.random() < 0.3:  # an early next beat
        known = known & (places[0, Mark.T_END] + rng.uniform(0, 60) > PLACES)
    return signals, known, places


def _pick_leads(example, lead_count, rng):
    leads = rng.permutation(len(example.signals))[:lead_count]
    signals, places = example.signals[leads], example.places[np.append(0, leads + 1)]
    if rng.random() < 0.6:  # another electrode position; global marks hold for any
        mixing = 0.5 if np.isnan(places[1:]).all() else 0.25 / np.sqrt(len(example.signals))
        signals = (
            signals + rng.normal(0, mixing, (lead_count, len(example.signals))) @ example.signals
        )
    return signals, example.known[leads], places


def _landmarks(places):
    """Return rising places for `LANDMARKS`, with usual ones where nothing was marked."""
    finite = np.isfinite(places)
    found = np.where(finite, places, 0).sum(axis=0) / np.maximum(finite.sum(axis=0), 1)
    onset, end = found[Mark.QRS_ON] or ORIGIN - 10, found[Mark.QRS_END] or ORIGIN + 12
    found[Mark.QRS_ON], found[Mark.QRS_END] = onset, end
    for mark, offset in USUAL_FROM_QRS.items():
        found[mark] = found[mark] or (onset if offset < 0 else end) + offset
    found[Mark.T_ON] = min(found[Mark.T_ON], (end + found[Mark.T_END]) / 2)
    return np.maximum.accumulate(found[LANDMARKS]) + np.arange(len(LANDMARKS)) / 10


def _reshape_waves(signals, places, landmarks, rng):
    """Change the size of P and T, move the ST level and add a U wave. May take P away."""
    p_onset, _, onset, end, t_onset, t_end = landmarks
    count = len(signals)
    signals = signals - signals[:, [int(onset)]]

    def sizes(spread):
        return np.exp(rng.normal(0, spread) + rng.normal(0, spread, (count, 1)))

    before = np.interp(PLACES, [onset - 4, onset - 1], [1, 0])
    after = np.interp(PLACES, [end, end + 12], [0, 1])
    p_size = sizes(0.3)
    if rng.random() < 0.06:
        p_size = 1 - np.interp(PLACES, [p_onset - 14, p_onset - 4], [0, 1])
        places[~np.isnan(places[:, Mark.QRS_ON]), : Mark.QRS_ON] = ABSENT
    signals = signals * (1 + (p_size - 1) * before + (sizes(0.4) - 1) * after)
    if rng.random() < 0.3:
        level = _bump(end - 8, end + 2, max(t_end - 8, t_onset, end + 4))
        signals = signals + rng.normal(0, 0.06, (count, 1)) * level
    if rng.random() < 0.25:
        start, width = t_end + rng.uniform(-4, 10), rng.uniform(30, 55)
        t_size = np.ptp(signals[:, int(end) + 8 : max(int(t_end), int(end) + 10)], axis=1)
        u_wave = _bump(start, start + 0.4 * width, start + width)
        signals = signals + t_size[:, None] * rng.normal(0, 0.15, (count, 1)) * u_wave
    return signals


def _retime(signals, known, places, landmarks, paced, rng):
    """Stretch each part of the beat by its own factor, and at times each lead's T by its own."""
    knots = np.concatenate([[landmarks[0] - WINDOW], landmarks, [landmarks[-1] + WINDOW]])
    pace = np.exp(rng.normal(0, 0.08)) * (rng.uniform(0.55, 1) if rng.random() < 0.12 else 1)
    st_pace = rng.normal(0, 0.1)
    factors = np.exp(
        rng.normal([0, 0, 0.1, 0, st_pace, st_pace, 0], [0.1, 0.1, 0.4, 0.1, 0.25, 0.08, 0.1])
    )
    if paced or rng.random() < 0.08:  # a complex of 130 to 230 ms
        factors[3] = rng.uniform(32, 58) / (pace * max(knots[4] - knots[3], 10))
    lengths = np.tile(np.diff(knots) * factors * pace, (len(signals), 1))
    lengths[:, 4] += rng.uniform(0, 60) if rng.random() < 0.04 else 0  # a long ST segment
    if np.isnan(places[0]).all() and rng.random() < 0.4:  # QT dispersion
        lengths[:, 4] = np.maximum(
            lengths[:, 4] + rng.normal(0, 6, len(signals)), lengths[:, 4] / 2
        )
        lengths[:, 5] *= np.exp(rng.normal(0, 0.08, len(signals)))
    moved = np.cumsum(np.pad(lengths, ((0, 0), (1, 0))), axis=1)
    origin = knots[3] + rng.uniform(0, 3) if paced and rng.random() < 0.5 else ORIGIN
    moved += ORIGIN + 3 * rng.standard_t(5) - np.interp(origin, knots, moved[0])
    signals, known = signals.copy(), known.copy()
    for lead, new_knots in enumerate(moved):
        source = np.interp(PLACES, new_knots, knots)
        signals[lead] = _cubic(signals[lead], source)
        known[lead] = np.interp(source, PLACES, known[lead], 0, 0) > 0.5
    for each, new_knots in zip(places, [moved[0], *moved], strict=True):
        finite = np.isfinite(each)
        each[finite] = np.interp(each[finite], knots, new_knots)
    return signals, known, places


def _pace(signals, onset, rng):
    """Blunt the complex, and start it with a pacemaker's spike and that spike's decay."""
    since = PLACES - onset - rng.uniform(0, 3)
    decay = rng.normal(0, 0.15) * (since > 0) * np.exp(-np.abs(since) / rng.uniform(3, 12))
    spike = np.exp(-((since / rng.uniform(0.7, 2)) ** 2)) + decay
    blunt = ndimage.gaussian_filter1d(signals, rng.uniform(0.5, 3))
    return blunt + rng.normal(0, 1.2, (len(signals), 1)) * spike


def _crowd(signals, known, places, rng):
    """Make a fast heart: repeat the beat so soon that each P wave meets the T wave before it."""
    marked = np.where(np.isfinite(places), places, np.nan)
    start, end = np.nanmin(marked), np.nanmax(marked)
    has_p = np.isfinite(places[0, Mark.P_ON])
    cycle = end - start + (rng.uniform(-14, 18) if has_p else rng.uniform(4, 45))
    first, last = np.clip([int(start) - 3, int(end) + 5], 0, WINDOW - 1)
    rise = np.interp(PLACES, [first, last], [0, 1])
    beat = signals[:, PLACES.clip(first, last)]
    beat = beat - beat[:, :1] - (beat[:, -1:] - beat[:, :1]) * rise
    padded = np.pad(ndimage.gaussian_filter1d(beat, rng.uniform(0.3, 3)), ((0, 0), (WINDOW,) * 2))
    apart = int(min(cycle, WINDOW))
    crowded = beat + padded[:, WINDOW + apart + PLACES] + padded[:, WINDOW - apart + PLACES]
    own = (ORIGIN - apart + AFTER_LAST_BEAT <= PLACES) & (
        ORIGIN + apart - BEFORE_NEXT_BEAT >= PLACES
    )
    return crowded, own & (known | (first > PLACES) | (last < PLACES))


def _global_places(signals, places):
    """Return what a reader of all these leads at once would mark: onsets early and ends late."""
    finite = np.isfinite(places)
    values = np.where(finite, places, 0)
    weights = finite * 1.0
    t_zone = values[:, Mark.QRS_END].max() + 10 < PLACES
    t_zone &= max(values[:, Mark.T_END].max(), values[:, Mark.QRS_END].max() + 20) > PLACES
    if t_zone.any():
        weights[:, Mark.T_ON :] *= np.ptp(signals[:, t_zone], axis=1, keepdims=True)
    weights /= weights.sum(axis=0) + 1e-12
    mean = (weights * values).sum(axis=0)
    spread = np.sqrt((weights * (values - mean) ** 2).sum(axis=0))
    outward = np.tile([-0.6, 0, 0.6], 3)
    nowhere = np.where((places == ABSENT).any(axis=0), ABSENT, np.nan)
    present = finite.sum(axis=0) >= np.maximum((places == ABSENT).sum(axis=0), 1)
    return np.where(present, mean + outward * spread, nowhere)


def _recorded(signals, rng):
    """Add what is left of muscle noise, motion, wander and hum in a template; at times filter."""
    shape = signals.shape

    def sometimes(chance, largest):
        chosen = rng.random((shape[0], 1, 1)) < chance
        return chosen * largest * rng.random((*shape[:2], 1)) ** 2

    white = rng.standard_normal(shape)
    signals = signals + sometimes(0.4, 0.02) * white
    signals += sometimes(0.3, 0.05) * ndimage.gaussian_filter1d(white[::-1], 5)
    phases = rng.uniform(0, 2 * np.pi, (2, *shape[:2], 1))
    signals += sometimes(0.5, 0.15) * np.sin(PLACES / rng.uniform(40, 150) + phases[0])
    signals += sometimes(0.1, 0.02) * np.sin(PLACES * rng.choice([1.26, 1.51]) + phases[1])
    pole = np.exp(-2 * np.pi * rng.uniform(0.1, 1) / GRID_HZ)  # a monitor's high-pass filter
    passed = signal.lfilter([1, -1], [1, -pole], signals - signals[..., :1])
    signals = np.where(rng.random((shape[0], 1, 1)) < 0.1, passed, signals)
    filtered = ndimage.gaussian_filter1d(signals, rng.uniform(0.5, 1.3))
    return np.where(rng.random((shape[0], 1, 1)) < 0.3, filtered, signals)


def _bump(onset, peak, end):
    return np.sin(np.interp(PLACES, [onset, peak, end], [0, np.pi / 2, np.pi])) ** 2


def _cubic(values, places):
    return ndimage.map_coordinates(values, places[None], order=3, mode="nearest")
