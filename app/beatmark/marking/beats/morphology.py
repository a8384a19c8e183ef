"""How each beat's P wave, QRS complex and ST-T differ from those of the usual beats nearby."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from beatmark.marking.beats.clock import ticks
from beatmark.marking.beats.complexes import Complexes, chunks
from beatmark.marking.beats.matching import QRS
from beatmark.marking.beats.signals import TINY, Singles, dot, length, unit, weighted_mean
from beatmark.marking.beats.usual import EPOCH, Usual, epoch_sums, faded, local_mean, log_width
from beatmark.model.arrays import Floats

Columns = dict[str, Singles]

BEAT = range(-ticks(0.3), ticks(0.28) + 1)
P_PART = slice(0, -ticks(0.075) - BEAT.start)
QRS_PART = slice(QRS.start - BEAT.start, QRS.stop - BEAT.start)
T_PART = slice(QRS_PART.stop, None)
P_COSINES = fft.dct(np.eye(P_PART.stop, dtype=np.float32), norm="ortho")[:, 2:10]
"""They span 4 to 20 Hz: a P wave, without the baseline or the tail of a T wave."""

QRS_MEMORY, P_MEMORY = 24, 100  # beats
LEAST_MISFIT = 0.01


@dataclass(frozen=True)
class Comparison:
    """Each is `[beat, lead]`. Sizes are in units of the usual QRS complex."""

    misfit: Singles
    """One less the correlation of the QRS complexes."""
    slope_misfit: Singles
    log_size: Singles
    log_width: Singles
    log_spread: Singles
    """Over how many ticks the slope is spread, which notches and slurs raise."""
    usual_log_width: Singles
    t_change: Singles
    p_change: Singles
    p_product: Singles
    p_power: Singles
    usual_p_power: Singles


def morphology_features(complexes: Complexes, usual: Usual, timeliness: Floats) -> Columns:
    """Return named columns of one value a beat, for any number of leads.

    `timeliness`, from 0 to 1, keeps early beats' P waves out of the usual P wave.
    """
    weight = complexes.weight * usual.alike[:, None]
    p_weight = weight * timeliness[:, None].astype(np.float32)
    compared = _compare(complexes, usual, weight, p_weight)
    trust = complexes.weight
    return _ventricular(compared, trust, weight) | _atrial(compared, trust, p_weight)


def _compare(complexes: Complexes, usual: Usual, weight: Singles, p_weight: Singles) -> Comparison:
    rows = np.arange(len(complexes))
    scale = complexes.height / (complexes.height.mean(axis=0) + TINY)

    def beats(part: slice) -> Singles:
        return complexes.aligned(rows[part], usual.shift[part], BEAT) * scale[part, :, None]

    sums, p_sums = [], []
    for part in chunks(len(rows)):
        waves = beats(part)
        sums.append(epoch_sums(waves * weight[part, :, None]))
        p_sums.append(epoch_sums(waves[..., P_PART] @ P_COSINES * p_weight[part, :, None]))
    means, p_means = _means(sums, weight, QRS_MEMORY), _means(p_sums, p_weight, P_MEMORY)
    parts = [
        _differences(beats(part), means[rows[part] // EPOCH], p_means[rows[part] // EPOCH])
        for part in chunks(len(rows))
    ]
    return Comparison(*np.concatenate(parts, axis=1))


def _means(sums: list[Singles], weight: Singles, memory: int) -> Singles:
    total = faded(epoch_sums(weight), memory)[..., None] + TINY
    return (faded(np.concatenate(sums), memory) / total).astype(np.float32)


def _differences(waves: Singles, means: Singles, p_means: Singles) -> Singles:
    qrs, usual_qrs = waves[..., QRS_PART], means[..., QRS_PART]
    size = length(usual_qrs) + length(qrs) / 100
    p_wave, usual_p = waves[..., P_PART] @ P_COSINES / size[..., None], p_means / size[..., None]
    slope, usual_slope = unit(np.diff(qrs)), unit(np.diff(usual_qrs))
    return np.array(
        [
            1 - dot(qrs, usual_qrs) / (length(qrs) * length(usual_qrs)),
            1 - dot(slope, usual_slope),
            np.log(length(qrs) / size + 0.01),
            log_width(qrs) - log_width(usual_qrs),
            np.log(np.abs(slope).sum(axis=2) + 1) - np.log(np.abs(usual_slope).sum(axis=2) + 1),
            log_width(usual_qrs),
            length(waves[..., T_PART] - means[..., T_PART]) / size,
            length(p_wave - usual_p),
            dot(p_wave, usual_p),
            dot(p_wave, p_wave),
            dot(usual_p, usual_p),
        ]
    )


def _ventricular(compared: Comparison, trust: Singles, usual_weight: Singles) -> Columns:
    misfit = np.log(compared.misfit + LEAST_MISFIT)
    t_change = np.log(compared.t_change + LEAST_MISFIT)
    usual_misfit = local_mean(misfit, usual_weight, QRS_MEMORY)
    weight = trust * np.exp(-usual_misfit / 2)  # a lead whose usual beats vary says less
    by_lead = {
        "misfit": compared.misfit,
        "log misfit": misfit,
        "unusual misfit": misfit - usual_misfit,
        "slope misfit": np.log(compared.slope_misfit + LEAST_MISFIT),
        "size": compared.log_size,
        "change of size": np.abs(compared.log_size),
        "width": compared.log_width,
        "spread": compared.log_spread,
        "usual width": compared.usual_log_width,
        "T change": t_change,
        "unusual T change": t_change - local_mean(t_change, usual_weight, QRS_MEMORY),
    }
    share = weight / (weight.max(axis=1, keepdims=True) + TINY)
    return {
        **{name: weighted_mean(values, weight) for name, values in by_lead.items()},
        "least misfit": weighted_mean(misfit, weight / (compared.misfit + LEAST_MISFIT) ** 2),
        "most misfit": (share * (misfit - usual_misfit)).max(axis=1),
        "most width": (share * compared.log_width).max(axis=1),
    }


def _atrial(compared: Comparison, trust: Singles, usual_weight: Singles) -> Columns:
    change = np.log(compared.p_change + LEAST_MISFIT / 4)
    usual_change = local_mean(change, usual_weight, P_MEMORY)
    precision = trust * np.exp(-2 * usual_change)
    power = dot(precision, compared.usual_p_power) + TINY
    product = dot(precision, compared.p_product)
    correlation = product / np.sqrt(power) / np.sqrt(dot(precision, compared.p_power) + TINY)
    return {
        "P likeness": correlation,
        "P change": weighted_mean(change - usual_change, precision * compared.usual_p_power),
        "P gain": np.tanh(product / power / 2),
        "usual P clarity": np.log(power / (trust.sum(axis=1) + TINY) + 0.01),
        "usual P likeness": local_mean(correlation, usual_weight.mean(axis=1), QRS_MEMORY),
    }
