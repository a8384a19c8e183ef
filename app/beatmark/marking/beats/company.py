"""How a candidate fits among the likely beats around it, in size, shape and rhythm."""

import numpy as np

from beatmark.marking.beats.blocks import Block
from beatmark.marking.beats.candidates import winners
from beatmark.marking.beats.clock import CELL, ticks
from beatmark.marking.beats.envelope import Envelope
from beatmark.marking.beats.signals import Singles, delayed, unit, vertex, weighted_mean, windows
from beatmark.model.arrays import Bools, Ints

SAME_BEAT = ticks(0.12)
NEIGHBOURS = 6  # on each side
ADJACENT = slice(NEIGHBOURS - 1, NEIGHBOURS + 1)
FURTHEST_NEIGHBOUR = ticks(12)
QRS_REACH = ticks(0.1)


def beat_features(block: Block, envelope: Envelope, at: Ints, lead_odds: Singles) -> Singles:
    """Return `[candidate, feature]`, the same in number for any number of leads."""
    weight, size = envelope.weight[:, at // CELL].T, np.log(envelope.combined[at])
    odds = (weighted_mean(lead_odds, weight) + lead_odds.max(axis=1)) / 2
    neighbours, present = _neighbours(at, winners(at, odds + size))
    likeness = _likeness(block, envelope, at, neighbours) * present[:, None]
    sizes = np.log(envelope.leads[:, at].T + 0.02)
    share = (present / np.maximum(present.sum(axis=1, keepdims=True), 1)).astype(np.float32)
    by_lead = np.stack(
        [
            lead_odds,
            sizes,
            np.log(weight + 1e-3),
            *np.sort(likeness.T, axis=0)[[-1, -3, NEIGHBOURS]].swapaxes(1, 2),  # best to median
            np.einsum("ck,ckl->cl", share, lead_odds[neighbours]),
            sizes - np.einsum("ck,ckl->cl", share, sizes[neighbours]),
        ],
        axis=1,
    )
    telling_leads = lead_odds.argmax(axis=1), lead_odds.argmin(axis=1), weight.argmax(axis=1)
    return np.column_stack(
        [
            weighted_mean(by_lead, weight[:, None]),
            *(by_lead[np.arange(len(at)), :, lead] for lead in telling_leads),
            np.full(len(at), 1 / weight.shape[1]),
            (odds[neighbours] * present)[:, ADJACENT],
            ((size[neighbours] - size[:, None]) * present)[:, ADJACENT],
            present.mean(axis=1),
            *_timing(at[neighbours] - at[:, None], present),
        ]
    )


def _neighbours(at: Ints, likely: Bools) -> tuple[Ints, Bools]:
    """Return the rows of the likely beats before and after each candidate, and which exist."""
    rows = np.flatnonzero(likely)
    before = np.searchsorted(at[rows], at - SAME_BEAT)[:, None] + np.arange(-NEIGHBOURS, 0)
    after = np.searchsorted(at[rows], at + SAME_BEAT, "right")[:, None] + np.arange(NEIGHBOURS)
    places = np.hstack([before, after])
    neighbours = np.append(rows, 0)[np.clip(places, -1, len(rows))]
    near = np.abs(at[neighbours] - at[:, None]) < FURTHEST_NEIGHBOUR
    return neighbours, near & (places >= 0) & (places < len(rows))


def _likeness(block: Block, envelope: Envelope, at: Ints, neighbours: Ints) -> Singles:
    """Return the correlation with each neighbour, as `[candidate, lead, neighbour]`."""
    peak = at + vertex(*windows(envelope.combined[None], at, 1, 1)[:, 0].T)
    whole = np.clip(np.floor(peak).astype(np.int64), 0, len(envelope.combined) - 1)
    waves = unit(delayed(windows(block.signals, whole, QRS_REACH + 1, QRS_REACH + 2), peak - whole))
    return np.einsum("clt,cklt->clk", waves, waves[neighbours])


def _timing(offsets: Ints, present: Bools) -> list[Singles]:
    """Return how a candidate would fit into its neighbours' rhythm, in logarithms of intervals."""
    intervals = np.log(np.maximum(np.diff(offsets, axis=1), 1) / ticks(1))
    known = present[:, 1:] & present[:, :-1]
    known[:, NEIGHBOURS - 1] = False  # the interval that the candidate splits
    usual = _median(intervals, known)
    scatter = _median(np.abs(intervals - usual[:, None]), known)
    gaps = np.log(np.maximum(np.abs(offsets[:, ADJACENT]), 1) / ticks(1))
    before, after = np.where(present[:, ADJACENT], gaps, usual[:, None]).T
    split = np.logaddexp(before, after) - usual
    relative = np.clip([before - usual, after - usual, split], -2, 2)
    return [np.minimum(before, 0.5), np.minimum(after, 0.5), usual, np.sqrt(scatter), *relative]


def _median(values: Singles, known: Bools) -> Singles:
    """Return each row's median of the known values, or 0 without any."""
    counts = known.sum(axis=1)
    ordered = np.sort(np.where(known, values, np.inf), axis=1)
    return np.where(counts > 0, ordered[np.arange(len(values)), counts // 2], 0)
