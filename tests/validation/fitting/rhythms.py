"""Random heart rhythms: when the atria and the ventricles fire, and each beat's label."""

from dataclasses import dataclass, field

import numpy as np


@dataclass
class Rhythm:
    """A focus is the number of a wave's shape: 0 is the usual one."""

    p_waves: list = field(default_factory=list)
    """Pairs of the time at which a conducted beat would follow, and the focus."""
    beats: list = field(default_factory=list)
    """Triples of time, label and focus. For N and S, focus 1 is conducted with a block."""
    fibrillates_from_s: float = np.inf

    def conduct(self, time_s, label, p_focus=0, focus=0):
        self.p_waves.append((time_s, p_focus))
        self.beats.append((time_s, label, focus))


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def random_rhythm(rng, duration_s):
    kind = rng.choice(
        [_sinus, _sinus_with_ectopics, _fibrillation, _heart_block], p=[0.3, 0.45, 0.2, 0.05]
    )
    rhythm = kind(rng, duration_s)
    if rng.random() < 0.15:
        _block_a_bundle_at_times(rng, rhythm)
    return rhythm


def _sinus_interval(rng, duration_s, usual_s):
    """Return the interval as a function of time: drift, a change of effort, and breathing."""
    grid_s = np.arange(0, duration_s + 10, 0.2)
    depth = log_uniform(rng, 0.01, 0.24) * min(usual_s / 0.8, 1) ** 2
    pace_hz = log_uniform(rng, 0.08, 0.35) * np.exp(0.2 * _wander(rng, grid_s, 6))
    breath = np.cumsum(2 * np.pi * 0.2 * pace_hz)
    wave = np.sin(breath + rng.uniform(0, 0.8) * np.sin(breath))
    effort = np.tanh((grid_s - rng.uniform(0, duration_s)) / log_uniform(rng, 4, 60))
    change = (
        depth * wave * np.clip(1 + 0.4 * _wander(rng, grid_s, 8), 0, 1.5)
        + (0.01 + 0.3 * depth) * _wander(rng, grid_s, 4)
        + rng.uniform(0, 0.08) * _wander(rng, grid_s, 30)
        + rng.normal(0, 0.13) * effort
        + (0.003 + 0.1 * depth) * _wander(rng, grid_s, 0.6)
    )
    intervals_s = np.maximum(usual_s * np.exp(change), 0.23)
    return lambda time_s: intervals_s[min(int(time_s / 0.2), len(grid_s) - 1)]


def _wander(rng, grid_s, step_s):
    knots_s = np.arange(0, grid_s[-1] + step_s, step_s)
    return np.interp(grid_s, knots_s, rng.standard_normal(len(knots_s)))


def _sinus(rng, duration_s):
    usual_s = log_uniform(rng, *((0.6, 1.3) if rng.random() < 0.55 else (0.22, 2.5)))
    interval_s = _sinus_interval(rng, duration_s, usual_s)
    dropped_share = rng.choice([0, 0.05, 0.3], p=[0.55, 0.3, 0.15]) * (usual_s < 1.3)
    rhythm, time_s = Rhythm(), rng.uniform(0, usual_s)
    while time_s < duration_s:
        if rng.random() >= dropped_share:
            rhythm.conduct(time_s, "N")
        elif rng.random() < 0.5:
            for _ in range(rng.choice([1, 12], p=[0.96, 0.04]) - 1):  # the ventricles stand still
                rhythm.p_waves.append((time_s, 0))
                time_s += interval_s(time_s)
            rhythm.p_waves.append((time_s, 0))
        else:
            time_s += log_uniform(rng, 0.1, 5)  # a sinus arrest
        time_s += interval_s(time_s)
    return rhythm


def _sinus_with_ectopics(rng, duration_s):
    usual_s = log_uniform(rng, 0.48, 2.0)
    interval_s = _sinus_interval(rng, duration_s, usual_s)
    shares = {label: log_uniform(rng, 0.01, 0.9) * (rng.random() < 0.65) for label in "SV"}
    runs = {"S": rng.choice([0, 0.3, 0.7, 0.96]), "V": rng.choice([0, 0, 0.2, 0.7])}
    shares = {label: min(share, 1.5 * (1 - runs[label])) for label, share in shares.items()}
    couplings = {"S": rng.uniform(0.45, 0.8), "V": rng.uniform(0.45, 0.95)}
    if usual_s > 1.4 and rng.random() < 0.6:  # a sick sinus node leaves most beats to a rival
        shares["S"], runs["S"], couplings["S"] = 3, rng.uniform(0.4, 0.85), rng.uniform(0.35, 0.6)
    rhythm, time_s = Rhythm(), rng.uniform(0, usual_s)
    while time_s < duration_s:
        rhythm.conduct(time_s, "N")
        due_s = interval_s(time_s)
        label = "S" if shares["S"] > 1 else "SV"[rng.integers(2)]
        if rng.random() >= shares[label] * (1 + np.sin(time_s / 15)):
            time_s += due_s
            continue
        coupling_s = max(couplings[label] * min(due_s, usual_s) * rng.uniform(0.9, 1.1), 0.3)
        count = min(rng.geometric(1 - runs[label]), 60)
        steps_s = np.maximum(coupling_s * rng.normal(0.95, 0.04, count), 0.27)
        times_s = time_s + np.cumsum([coupling_s, *steps_s[1:]])
        add = _add_atrial if label == "S" else _add_ventricular
        time_s = add(rng, rhythm, times_s, time_s, due_s)
    return rhythm


def _add_atrial(rng, rhythm, times_s, last_s, due_s):
    """An atrial beat resets the sinus node. Return the time of the next sinus beat."""
    focus = 1 + (rng.random() < 0.2)
    for time_s in times_s:
        rhythm.conduct(time_s, "S", focus)
    return times_s[-1] + due_s * rng.uniform(0.95, 1.3)


def _add_ventricular(rng, rhythm, times_s, last_s, due_s):
    """A ventricular beat leaves the sinus node alone. Return the time of the next sinus beat."""
    focus = rng.choice(3, p=[0.8, 0.15, 0.05])
    if len(times_s) == 1 and times_s[0] - last_s > 0.88 * due_s:
        rhythm.conduct(last_s + due_s, "F", focus=focus)
        return last_s + 2 * due_s
    rhythm.beats += [(time_s, "V", focus) for time_s in times_s]
    while (last_s := last_s + due_s) < times_s[-1] + 0.48:
        rhythm.p_waves.append((last_s, 0))
    return last_s


def _fibrillation(rng, duration_s):
    usual_s, scatter = log_uniform(rng, 0.36, 1.4), rng.uniform(0.12, 0.4)
    ventricular_share = rng.choice([0, 0.03, 0.15])
    time_s = rng.uniform(0, duration_s) * (rng.random() < 0.3)
    rhythm = _sinus(rng, time_s)
    rhythm.fibrillates_from_s = time_s
    flutters = rng.random() < 0.3  # then a wave of the atria may lead each beat
    while time_s < duration_s:
        if rng.random() < ventricular_share:
            time_s += max(min(usual_s, 0.8) * rng.uniform(0.6, 0.8), 0.3)
            rhythm.beats.append((time_s, "V", 0))
            time_s += 0.15
        time_s += 0.27 + (usual_s - 0.25) * rng.lognormal(0, scatter * 1.5)
        rhythm.beats.append((time_s, "N", 0))
        if flutters:
            rhythm.p_waves.append((time_s + rng.normal(0, 0.02), 0))
    return rhythm


def _heart_block(rng, duration_s):
    """The ventricles keep their own time, from an escape focus or a pacemaker."""
    p_waves = _sinus(rng, duration_s).p_waves if rng.random() < 0.7 else []
    usual_s = log_uniform(rng, 0.8, 2.5)
    times_s = np.cumsum(usual_s * rng.normal(1, 0.01, int(duration_s / usual_s) + 1))
    slow_p_waves = p_waves if len(p_waves) < 2 * duration_s else []
    return Rhythm(slow_p_waves, [(time_s, "N", 0) for time_s in times_s])


def _block_a_bundle_at_times(rng, rhythm):
    period_s, level = log_uniform(rng, 3, 40), rng.uniform(-0.5, 0.8)
    rhythm.beats = [
        (time_s, label, int(np.sin(time_s / period_s) > level) if label in "NS" else focus)
        for time_s, label, focus in rhythm.beats
    ]
