"""What goes wrong with electrodes and amplifiers, applied at random."""

from functools import cache

import numpy as np
from scipy import signal

from tests.validation.fitting.rhythms import log_uniform
from tests.validation.records import load_recording


def disturbed(rng, signals, fs_hz):
    """Return a copy with some noise throughout, and faults in some stretches."""
    sizes = np.percentile(np.abs(signals - np.median(signals, axis=1, keepdims=True)), 99.5, axis=1)
    signals = signals / (sizes[:, None] + 1e-9)
    count = signals.shape[1]
    for lead in signals:
        lead += log_uniform(rng, 0.001, 0.06) * noise(rng, count)
    for _ in range(rng.poisson(rng.choice([0, 0.02, 0.08]) * count / fs_hz)):
        first = rng.integers(count)
        stretch = slice(first, first + int(log_uniform(rng, 0.15, 15) * fs_hz))
        fault = rng.choice([_burst, _step, _spike, _change_gain], p=[0.65, 0.15, 0.12, 0.08])
        for lead in signals if rng.random() < 0.3 else signals[rng.integers(len(signals))][None]:
            fault(rng, lead[stretch], fs_hz)
    if len(signals) > 1 and rng.random() < 0.2:
        first = rng.integers(count)
        lost = signals[rng.integers(len(signals)), first : first + int(rng.uniform(1, 30) * fs_hz)]
        lost[:] = lost[0] + log_uniform(rng, 0.001, 1) * noise(rng, len(lost))
    return signals


def noise(rng, count):
    """Return real muscle, electrode or baseline noise, or white or brown noise, of about size 1."""
    kind = rng.choice(["ma", "em", "bw", "white", "brown"], p=[0.3, 0.3, 0.1, 0.2, 0.1])
    if kind == "white":
        return 0.7 * rng.standard_normal(count)
    if kind == "brown":
        return signal.lfilter([0.3], [1, -0.97], rng.standard_normal(count))
    real = _real_noise(kind)[rng.integers(2)]
    cut = real[(rng.integers(len(real)) + np.arange(count)) % len(real)]
    return cut - cut.mean()


@cache
def _real_noise(name):
    recording = load_recording("nstdb", name)
    leads = recording.samples(0, recording.sample_count)
    return 1.5 * leads / leads.std(axis=1, keepdims=True)


def _burst(rng, lead, fs_hz):
    lead += (
        log_uniform(rng, 0.04, 0.5 if len(lead) > fs_hz else 2)
        * noise(rng, len(lead))
        * signal.windows.tukey(len(lead))
    )


def _step(rng, lead, fs_hz):
    time_s = np.arange(len(lead)) / fs_hz
    rise = 1 - np.exp(-time_s / log_uniform(rng, 0.002, 0.04))
    lead += rng.normal(0, 1.5) * rise * np.exp(-time_s / log_uniform(rng, 0.1, 3))


def _spike(rng, lead, fs_hz):
    lead[: max(int(rng.uniform(0.002, 0.016) * fs_hz), 1)] += rng.normal(0, 1.5)


def _change_gain(rng, lead, fs_hz):
    lead[:] = lead[0] + (lead - lead[0]) * log_uniform(rng, 0.25, 3)
