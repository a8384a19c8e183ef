"""The marks of a template, from the network's scores."""

import numpy as np

from beatmark.marking.waves import timing
from beatmark.marking.waves.network import score_places
from beatmark.marking.waves.templates import Templates
from beatmark.marking.waves.windows import PLACES
from beatmark.model.arrays import Bools, Floats

P_MARKS, QRS_MARKS, T_MARKS = slice(0, 3), slice(3, 6), slice(6, 9)


def delineate(templates: Templates, recorded: Bools) -> Floats:
    """Return places as `[template, 1 + lead, mark]`; NaN for a wave that is not there."""
    alive = np.ptp(templates.signals, axis=-1) > 0
    heard = alive & recorded
    shares = (heard / np.maximum(heard.sum(axis=1, keepdims=True), 1)).astype(np.float32)
    # Both ways up, so that swapped electrodes give the same marks.
    inverted = Templates(-templates.signals, templates.known)
    scores = (score_places(templates, shares) + score_places(inverted, shares)) / 2
    places, log_odds = _read_scores(scores.swapaxes(2, 3))
    places[log_odds[:, 0, P_MARKS].mean(axis=-1) < 0, :, P_MARKS] = np.nan
    places[~np.concatenate([heard.any(axis=1, keepdims=True), alive], axis=1)] = np.nan
    return places


def _read_scores(scores: Floats) -> tuple[Floats, Floats]:
    """Return each mark's place, and the log odds that it is there at all."""
    highest = scores.max(axis=-1)
    belief = np.exp(np.maximum(scores - highest[..., None], -50))
    below = np.cumsum(belief, axis=-1)
    median = np.argmax(below >= below[..., -1:] / 2, axis=-1)
    belief *= np.abs(PLACES - median[..., None]) <= timing.BELIEF_REACH
    return belief @ PLACES / belief.sum(axis=-1), highest + np.log(below[..., -1])
