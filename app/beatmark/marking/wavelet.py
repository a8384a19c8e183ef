"""The undecimated quadratic spline wavelet transform, at any sampling rate (Niño 2013, section 3).

The usual filter bank, low-pass (1, 3, 3, 1)/8 and high-pass (2, -2), holds for 250 Hz only. Here
the wavelet itself is sampled, so a level is the same band in Hz at every rate, and has no delay.
"""

import numpy as np
from scipy import ndimage

from beatmark.model.arrays import Floats

FINEST_KNOT_SPACING_S = 1 / 250
"""The spline's knot spacing at scale 2^1: one sample at the filter bank's own rate."""


def wavelet_kernel(fs_hz: float, level: float) -> Floats:
    """Return the wavelet of scale 2^level as an odd number of weights, to correlate with."""
    spacing = max(FINEST_KNOT_SPACING_S * 2 ** (level - 1) * fs_hz, 1.0)
    reach = int(np.ceil(2 * spacing)) - 1
    offsets = np.arange(-reach, reach + 1)
    knots = np.abs(offsets) / spacing
    lobe = np.where(knots < 1, knots * (2 - 1.5 * knots), (2 - knots) ** 2 / 2)
    kernel = np.sign(offsets) * lobe
    ramp_gain_s = 2**level * FINEST_KNOT_SPACING_S  # the filter bank's own
    return kernel * ramp_gain_s * fs_hz / (kernel @ offsets)


def wavelet_transform(signals: Floats, fs_hz: float, level: float) -> Floats:
    """Return scale 2^level along the last axis: the smoothed slope, positive where a signal rises.

    Levels 2 to 5 pass about 18-58, 8-27, 4-13 and 2-7 Hz. The result has the shape and type of
    `signals`, whose end values are taken to go on. A NaN spreads as far as the kernel reaches.
    """
    return ndimage.correlate1d(signals, wavelet_kernel(fs_hz, level), axis=-1, mode="nearest")
