"""Wave marks for beats that have no template but themselves."""

import numpy as np
from scipy import ndimage

from beatmark.marking.waves import timing
from beatmark.marking.waves.delineation import P_MARKS, T_MARKS, delineate
from beatmark.marking.waves.limits import drop_unreadable
from beatmark.marking.waves.rules import delineate_by_rules
from beatmark.marking.waves.templates import lone_beats
from beatmark.marking.waves.windows import Cutter
from beatmark.model.arrays import Floats
from beatmark.model.beats import Mark
from beatmark.model.settings import Settings

PR_NEIGHBOURS = 15


def mark_alone(cutter: Cutter, times_s: Floats, settings: Settings) -> Floats:
    windows = cutter.cut(times_s)
    if settings.delineation == "wavelet":
        rr = np.minimum(windows.following - timing.ORIGIN, 2 * timing.ONE_SECOND)
        places = delineate_by_rules(lone_beats(windows), cutter.recorded, rr)
    else:
        places = delineate(lone_beats(windows), cutter.recorded)
    marks_s = windows.times_s(places)
    # A T wave that runs into a gap seems to end there.
    beyond_s = marks_s[..., [Mark.T_END]] + timing.FIT_MARGIN * timing.STEP_S
    marks_s[np.isnan(drop_unreadable(beyond_s, windows, cutter.recorded)[..., 0]), T_MARKS] = np.nan
    return drop_unreadable(marks_s, windows, cutter.recorded)


def drop_wandering_p_waves(marks_s: Floats) -> None:
    """The rules find a P wave in any ripple. Keep those that hold their distance from the QRS,
    which the waves of atrial fibrillation do not."""
    pr_s = marks_s[:, 0, Mark.QRS_ON] - marks_s[:, 0, Mark.P_PEAK]
    rows = np.flatnonzero(np.isfinite(pr_s))
    if len(rows) > 1:
        changes_s = np.abs(np.diff(pr_s[rows], prepend=pr_s[rows[1]]))
        usual_s = ndimage.median_filter(changes_s, min(PR_NEIGHBOURS, len(rows)))
        marks_s[rows[usual_s > timing.STEADY_PR * timing.STEP_S], :, P_MARKS] = np.nan
