"""Drawn recordings whose beats are known, so that wave marking is tested by itself."""

from dataclasses import dataclass, replace

import numpy as np

from beatmark.marking.waves import place_marks
from beatmark.model.beats import Beats
from beatmark.model.recording import recording_from_array
from beatmark.model.settings import Settings
from beatmark.simulate.ecg import QRS_LEAD_S, Heartbeats, draw_ecg, make_noise

LEADS = ("I", "aVF", "V2")


@dataclass(frozen=True)
class Drawn:
    truth: Heartbeats
    signals: np.ndarray
    fs_hz: float
    leads: tuple[str, ...]

    @property
    def recording(self):
        return recording_from_array(self.signals, self.fs_hz, self.leads)

    @property
    def onsets_s(self):
        return self.truth.time_s - QRS_LEAD_S

    def beats(self, **columns):
        shape = (self.truth.label == "V").astype(np.int64)
        beats = Beats.create(self.truth.time_s, self.leads, label=self.truth.label, shape=shape)
        return replace(beats, **columns)

    def marked(self, delineation="template", **columns):
        return place_marks(self.recording, self.beats(**columns), Settings(delineation=delineation))

    def qt_errors_ms(self, beats, lead=0):
        return beats.qt_ms(lead) - 1000 * self.truth.qt_s


def draw(count=40, rr_s=0.9, qt_s=0.39, *, fs_hz=500.0, leads=LEADS, labels=None, **options):
    """Draw beats with a good laboratory's noise, times `noise`. `labels` maps rows to labels."""
    rng = np.random.default_rng(7)
    times_s = 0.6 + np.cumsum(rr_s * (1 + options.get("rr_spread", 0.03) * rng.normal(size=count)))
    label = np.array([(labels or {}).get(row, "N") for row in range(count)], dtype="<U1")
    truth = Heartbeats(times_s, label, np.broadcast_to(qt_s, count))
    signals = draw_ecg(truth, times_s.max(initial=1) + 1, fs_hz, leads, options.get("t_delays_s"))
    signals += options.get("noise", 1) * make_noise(signals.shape, fs_hz, rng)
    return Drawn(truth, signals, fs_hz, leads)


def bumps(drawn, after_beat_s, width_s, rows=slice(None)):
    """Return a Gaussian wave of height 1 at this time from each chosen beat."""
    time_s = np.arange(drawn.signals.shape[1]) / drawn.fs_hz
    centres_s = drawn.truth.time_s[rows, None] + after_beat_s
    return np.exp(-(((time_s - centres_s) / width_s) ** 2) / 2).sum(axis=0)
