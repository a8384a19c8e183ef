"""How the window and the report draw the beats that a series leaves out or changes."""

from dataclasses import dataclass

import numpy as np

from beatmark.analysis.series import Series
from beatmark.export import style
from beatmark.model.arrays import Bools, Floats
from beatmark.model.beats import Beats

# How far beyond the analysed values the scale may stretch, as a share of their mean. That takes in
# a premature beat and its pause, but lets no artefact flatten the rest.
RR_ROOM, QT_ROOM = 0.6, 0.05
GLYPHS = {"S": "▲", "V": "▼", "F": "◆", "Q": "■", "left out": "×", "averaged": "○"}
OFF_SCALE = {"↑": "above scale", "↓": "below scale"}


@dataclass(frozen=True)
class Points:
    name: str
    glyph: str
    colour: str
    time_s: Floats
    height_ms: Floats


@dataclass(frozen=True)
class DrawnSeries:
    name: str
    time_s: Floats
    analysed_ms: Floats
    heights_ms: Floats
    """Where each beat is drawn, analysed or not."""
    points: list[Points]


def drawn_series(beats: Beats, series: Series) -> tuple[DrawnSeries, DrawnSeries]:
    """Return the tachogram and the QT series."""
    rr = _drawn("RR", beats, series.time_s, series.rr_ms, series.nn_ms, RR_ROOM)
    if series.averaged.any():
        treated = (series.time_s[series.averaged], series.nn_ms[series.averaged])
        rr.points.append(Points("averaged", GLYPHS["averaged"], style.SERIES_COLOUR, *treated))
    return rr, _drawn("QT", beats, beats.time_s, series.measured_qt_ms, series.qt_ms, QT_ROOM)


def _drawn(
    name: str, beats: Beats, time_s: Floats, measured: Floats, used: Floats, room_share: float
) -> DrawnSeries:
    known = used[np.isfinite(used)] if np.isfinite(used).any() else measured[np.isfinite(measured)]
    heights = measured
    if len(known):
        room = max(np.ptp(known), room_share * known.mean())
        heights = np.clip(measured, known.min() - room, known.max() + room)
    kinds: dict[str, Bools] = {label: beats.label == label for label in style.LABEL_COLOURS}
    kinds["left out"] = (beats.label == "N") & (measured != used)

    points = []
    for kind, is_kind in kinds.items():
        colour = style.LABEL_COLOURS.get(kind, style.LEFT_OUT_COLOUR)
        sides = {
            GLYPHS[kind]: measured == heights,
            "↑": measured > heights,
            "↓": measured < heights,
        }
        for glyph, is_side in sides.items():
            if (rows := is_kind & is_side).any():
                text = OFF_SCALE.get(glyph, kind)
                points.append(Points(text, glyph, colour, beats.time_s[rows], heights[rows]))
    return DrawnSeries(name, time_s, used, heights, points)
