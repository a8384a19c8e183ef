"""Random hearts: leads drawn from Gaussian waves, over far more shapes than the databases hold."""

from dataclasses import dataclass, replace

import numpy as np

from tests.validation.fitting.rhythms import log_uniform


@dataclass(frozen=True)
class Wave:
    """A sum of Gaussians, each with its own height in each lead."""

    centres_s: np.ndarray
    widths_s: np.ndarray
    heights: np.ndarray

    def add_to(self, signals, fs_hz, time_s, gain=1.0, stretch=1.0):
        centres_s, widths_s = time_s + stretch * self.centres_s, stretch * self.widths_s
        first = max(int((centres_s - 4 * widths_s).min() * fs_hz), 0)
        last = min(int((centres_s + 4 * widths_s).max() * fs_hz), signals.shape[1])
        if first < last:
            spread = (np.arange(first, last) / fs_hz - centres_s[:, None]) / widths_s[:, None]
            signals[:, first:last] += gain * self.heights @ np.exp(-(spread**2) / 2)


def draw_heart(rng, rhythm, duration_s, fs_hz, lead_count):
    """Return the leads, and whether even the usual beat has a ventricular shape."""
    signals = np.zeros((lead_count, round(duration_s * fs_hz)))
    times_s = np.array([time_s for time_s, _, _ in rhythm.beats])
    intervals_s = np.convolve(np.pad(np.diff(times_s), (5, 4), "edge"), np.ones(9) / 9, "valid")
    stretches = np.sqrt(np.minimum(intervals_s, 1.6))
    tallest_t = 2.2 if rng.random() < 0.25 and np.median(intervals_s) > 0.45 else 0.6
    usual = _conducted(rng, lead_count, rng.random() < 0.2, tallest_t)
    idioventricular = False
    if np.median(intervals_s) < 0.35:
        usual = _conducted(rng, lead_count, False, 0.4)
    elif idioventricular := rng.random() < 0.12:
        usual = _ventricular(rng, lead_count)  # as in an escape rhythm, or with high potassium
    conducted = [usual, _with_block(rng, usual)]
    ventricular = [_ventricular(rng, lead_count) for _ in range(3)]
    breathing, phase = rng.uniform(0, 0.2, (2, lead_count, 3)), rng.uniform(0, 7, (lead_count, 3))
    for (time_s, label, focus), stretch in zip(rhythm.beats, stretches, strict=True):
        share = {"V": 1, "F": rng.uniform(0.3, 0.6)}.get(label, 0)
        gains = 1 + breathing[0] * np.sin(1.5 * time_s + phase) + breathing[1] * np.sin(time_s / 23)
        gains += rng.normal(0, 0.12 if label == "S" else 0.03, gains.shape)
        for (qrs, t_wave), gain in (
            (conducted[focus if label in "NS" else 0], 1 - share),
            (ventricular[focus], share),
        ):
            if gain:
                replace(qrs, heights=qrs.heights * gains).add_to(signals, fs_hz, time_s, gain)
                t_wave.add_to(signals, fs_hz, time_s, gain, stretch)
    _add_atria(rng, signals, rhythm, fs_hz, min(np.median(stretches) * 1.2, 1))
    if rng.random() < 0.04 and np.median(intervals_s) > 0.5:
        _add_pacing(rng, signals, times_s, fs_hz)
    return signals, idioventricular


def _conducted(rng, lead_count, wide, tallest_t):
    slowness = rng.uniform(1.4, 2.1) if wide else rng.uniform(0.7, 1.25)
    heights = rng.uniform([-0.3, 0.1, -1], [0.05, 1, 0.1], (lead_count, 3))
    heights *= rng.choice([-1, 1], (lead_count, 1)) / np.abs(heights).max(axis=1, keepdims=True)
    centres_s = slowness * np.array([-rng.uniform(0.018, 0.03), 0, rng.uniform(0.018, 0.032)])
    qrs = Wave(centres_s, slowness * rng.uniform(0.007, 0.013, 3), heights)
    t_heights = rng.choice([-1, 1], lead_count) * rng.uniform(0.05, tallest_t, lead_count)
    return qrs, _t_wave(rng, t_heights)


def _with_block(rng, usual):
    """A bundle branch block or pre-excitation keeps one end of the complex and slurs the other."""
    qrs, t_wave = usual
    slurred = np.arange(3) == rng.choice([0, 2, 2])
    heights = np.where(slurred, rng.normal(0, 0.6, qrs.heights.shape), qrs.heights)
    centres_s, widths_s = np.where(slurred, 2, 1) * (qrs.centres_s, qrs.widths_s)
    t_heights = t_wave.heights - 0.15 * heights[:, slurred]
    return Wave(centres_s, widths_s, heights), replace(t_wave, heights=t_heights)


def _ventricular(rng, lead_count):
    size = log_uniform(rng, 0.5, 3) * log_uniform(rng, 0.5, 1.4, lead_count)
    size *= rng.choice([-1, 1], lead_count)
    heights = size[:, None] * rng.uniform([-0.35, 0.7, -0.7], [0.4, 1, 0.6], (lead_count, 3))
    centres_s = np.array([-rng.uniform(0.025, 0.05), 0, rng.uniform(0.025, 0.06)])
    widths_s = rng.uniform(0.013, 0.03, 3)
    if rng.random() < 0.3:  # one smooth hump, which only its company tells from a T wave
        heights[:, ::2] *= rng.uniform(0, 0.3)
        widths_s[1] = rng.uniform(0.02, 0.042)
    t_heights = -size * rng.uniform(-0.25, 0.55, lead_count)
    return Wave(centres_s, widths_s, heights), _t_wave(rng, t_heights)


def _t_wave(rng, heights):
    peak_s, width_s = rng.uniform(0.22, 0.36), rng.uniform(0.03, 0.065)
    shares = np.column_stack([rng.uniform(-0.2, 0.4, len(heights)), np.full(len(heights), 0.9)])
    centres_s = np.array([peak_s - 0.07, peak_s])
    return Wave(centres_s, np.array([0.055, width_s]), heights[:, None] * shares)


def _add_atria(rng, signals, rhythm, fs_hz, stretch):
    lead_count, height = len(signals), log_uniform(rng, 0.03, 0.25)
    pr_s = rng.uniform(0.12, 0.21) if rng.random() < 0.85 else rng.uniform(0.2, 0.36)
    centres_s, widths_s = np.array([-0.016, 0.016]) - pr_s, rng.uniform(0.009, 0.024, 2)
    sinus = rng.normal(0.7, 0.4, (lead_count, 2)) * rng.choice([-height, height], (lead_count, 1))
    foci = [Wave(centres_s, widths_s, sinus)]
    for _ in range(2):
        heights = rng.uniform(-1, 1) * sinus + rng.normal(0, 0.5 * height, sinus.shape)
        foci.append(Wave(centres_s + rng.uniform(-0.02, 0.05), widths_s, heights))
    sway = rng.uniform(0, 0.3)
    for time_s, focus in rhythm.p_waves:
        gain = 1 + sway * np.sin(1.5 * time_s)
        foci[focus].add_to(signals, fs_hz, time_s + rng.normal(0, 0.003), gain, stretch)
    if np.isfinite(rhythm.fibrillates_from_s):
        jitter = rng.normal(0, rng.uniform(0, 0.15), signals.shape[1])
        turn = np.cumsum(2 * np.pi * rng.uniform(4, 8) / fs_hz + jitter)
        begun = np.arange(len(turn)) / fs_hz > rhythm.fibrillates_from_s
        waves = (np.sin(turn) + np.sin(2 * turn) / 3) * begun
        signals += rng.normal(0, height / 2, (lead_count, 1)) * waves


def _add_pacing(rng, signals, times_s, fs_hz):
    heights = rng.normal(0, 2, (len(signals), 1))
    for ahead_s in (rng.uniform(0.04, 0.09), rng.uniform(0.2, 0.28))[: rng.integers(1, 3)]:
        spikes = np.round((times_s - ahead_s) * fs_hz).astype(int)
        signals[:, spikes[(spikes >= 0) & (spikes < signals.shape[1])]] += heights
