import numpy as np
import pytest

from beatmark.marking.wavelet import wavelet_kernel, wavelet_transform

RATES_HZ = [128, 250, 360, 499.7, 2000]


def filter_bank_kernel(level):
    """Return the classical cascade at 250 Hz as one filter."""

    def spread(taps, stage):
        return np.kron(taps, [1] + [0] * (2**stage - 1))[: (len(taps) - 1) * 2**stage + 1]

    kernel = spread([2, -2], level - 1)
    for stage in range(level - 1):
        kernel = np.convolve(kernel, spread(np.array([1, 3, 3, 1]) / 8, stage))
    return kernel


def gain(kernel, fs_hz, frequencies_hz):
    phases = 2j * np.pi * np.outer(frequencies_hz, np.arange(len(kernel))) / fs_hz
    return np.abs(np.exp(phases) @ kernel)


@pytest.mark.parametrize("fs_hz", RATES_HZ)
@pytest.mark.parametrize("level", [3, 4, 5])
def test_each_level_passes_the_filter_banks_band_at_any_rate(fs_hz, level):
    frequencies_hz = np.arange(1, 40)
    wanted = gain(filter_bank_kernel(level), 250, frequencies_hz)
    found = gain(wavelet_kernel(fs_hz, level), fs_hz, frequencies_hz)
    assert found == pytest.approx(wanted, abs=0.08 * wanted.max())


@pytest.mark.parametrize("fs_hz", RATES_HZ)
@pytest.mark.parametrize("level", [1, 2, 3, 4, 5])
def test_a_peak_is_a_falling_zero_crossing_with_no_delay(fs_hz, level):
    time_s = np.arange(round(fs_hz)) / fs_hz
    transform = wavelet_transform(np.exp(-(((time_s - 0.5013) / 0.03) ** 2)), fs_hz, level)
    slope = slice(np.argmax(transform), np.argmin(transform))
    crossing_s = np.interp(0, -transform[slope], time_s[slope])
    assert crossing_s == pytest.approx(0.5013, abs=1e-4)
