"""Beat-to-beat QT against known answers, and on healthy people at rest.

A real X, Y, Z median beat is repeated at 500 Hz with a known QT (Almeida 2006, section III). The
beats are found and marked as in any recording.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import signal

from beatmark.model.beats import Mark
from beatmark.model.recording import recording_from_array
from beatmark.simulate.repeated import ModelBeat, add_noise, repeat_beat, rotate_axis
from tests.validation.marks import marked
from tests.validation.records import SUBSETS, load_recording, record_names

FS_HZ = 500.0
BEATS = 350
QT_SD_S = 0.005
LEADS = ("vx", "vy", "vz")
NOISES = ("bw", "em", "ma")
SNRS_DB = (None, 20, 15, 10)
BREATHING_HZ = 0.24
AXIS_SWING_RAD = np.radians(15)  # from end to end, as Almeida has it about one axis
INFARCTION = "s0010_re"


@dataclass(frozen=True)
class Trial:
    """True, measured and standard error for each simulated beat, in ms; NaN where it has no QT."""

    true_ms: np.ndarray
    """About an unknown constant."""
    measured_ms: np.ndarray
    error_ms: np.ndarray

    @property
    def kept(self):
        return np.isfinite(self.measured_ms)

    @property
    def error_sd_ms(self):
        return np.std((self.measured_ms - self.true_ms)[self.kept], ddof=1)

    @property
    def slope(self):
        return np.polyfit(self.true_ms[self.kept], self.measured_ms[self.kept], 1)[0]

    @property
    def claimed_sd_ms(self):
        return np.sqrt(np.mean(self.error_ms[self.kept] ** 2))


@cache
def model_beat(name):
    """Return a subject's median beat, from before its P wave to after its T wave."""
    whole = load_recording("ptbdb", name)
    signals = whole.samples(0, whole.sample_count)[[whole.lead_names.index(each) for each in LEADS]]
    beats = marked(recording_from_array(signals, whole.fs_hz, LEADS))
    marks_s = np.nanmedian(beats.marks_s[:, 0] - beats.time_s[:, None], axis=0)
    span_s = (marks_s[Mark.P_ON] - 0.04, marks_s[Mark.T_END] + 0.1)
    offsets = np.arange(*np.rint(np.array(span_s) * whole.fs_hz), dtype=int)
    centres = np.rint(beats.time_s[1:-1] * whole.fs_hz).astype(int)
    cycles = signals[:, centres[:, None] + offsets]
    first, last = (
        cycles[..., end].mean(-1, keepdims=True) for end in (slice(20), slice(-20, None))
    )
    median = np.median(cycles - first - (last - first) * np.linspace(0, 1, len(offsets)), axis=1)
    median *= signal.windows.tukey(len(offsets), 0.08)
    return ModelBeat(median, offsets / whole.fs_hz, marks_s[Mark.QRS_END], marks_s[Mark.T_END])


@cache
def noise_channels(name):
    recording = load_recording("nstdb", name)
    samples = recording.samples(0, recording.sample_count)
    return signal.resample_poly(samples, round(FS_HZ), round(recording.fs_hz), axis=1)


def with_noise(signals, noise, snr_db, rng):
    """Return the leads with a different stretch of a recorded noise on each."""
    channels, length = noise_channels(noise), signals.shape[1]
    third = channels.shape[1] // len(LEADS)
    starts = rng.permutation(len(LEADS)) * third + rng.integers(third - length, size=len(LEADS))
    rows = [channels[rng.integers(2), start : start + length] for start in starts[: len(signals)]]
    return add_noise(signals, np.array(rows), snr_db)


def beat_times_s(rng, rr_s=0.9, count=BEATS):
    nominal_s = rr_s * np.arange(count)
    swings = 0.04 * np.sin(2 * np.pi * BREATHING_HZ * nominal_s) + 0.03 * np.sin(0.6 * nominal_s)
    return np.cumsum(rr_s * (1 + swings + rng.normal(0, 0.01, count)))


def measure(signals, times_s, changes_s):
    beats = marked(recording_from_array(signals, FS_HZ, LEADS[: len(signals)]))
    rows = np.abs(beats.time_s - times_s[:, None]).argmin(axis=1)
    found = np.where(np.abs(beats.time_s[rows] - times_s) < 0.1, 1, np.nan)
    return Trial(1000 * changes_s, found * beats.qt_ms()[rows], beats.qt_error_ms[rows, 0])


def generator(name):
    return np.random.default_rng(list(name.encode()))


def noise_trials(name, lead_count, snr_db, warp="stretch"):
    """Return a trial for each noise, or the one clean trial."""
    rng = generator(name)
    times_s, changes_s = beat_times_s(rng), rng.normal(0, QT_SD_S, BEATS)
    clean = repeat_beat(model_beat(name), times_s, changes_s, FS_HZ, warp)[:lead_count]
    noisy = [clean] if snr_db is None else [with_noise(clean, n, snr_db, rng) for n in NOISES]
    return [measure(signals, times_s, changes_s) for signals in noisy]


QT_COURSES = {
    "random, SD 5 ms": lambda rng: rng.normal(0, QT_SD_S, BEATS),
    "alternating, ±3 ms": lambda rng: 0.003 * (-1.0) ** np.arange(BEATS),
    "60 ms ramp in 100 beats": lambda rng: np.interp(np.arange(BEATS), [125, 225], [0.03, -0.03]),
}


def following_trial(name, course, warp, lead_count=3, snr_db=20):
    rng = generator(name)
    times_s, changes_s = beat_times_s(rng), QT_COURSES[course](rng)
    clean = repeat_beat(model_beat(name), times_s, changes_s, FS_HZ, warp)[:lead_count]
    return measure(with_noise(clean, "ma", snr_db, rng), times_s, changes_s)


DISTURBANCES = ("RR", "RR at 90 a minute", "T amplitude ±15%", "axis 15°", "RR, amplitude and axis")


def constant_trial(name, disturbance, lead_count=3):
    """Return a trial of a constant QT while breathing changes something else. RR always varies."""
    rng = generator(name)
    times_s = beat_times_s(rng, rr_s=60 / 90 if "90" in disturbance else 0.9)
    changes_s = np.zeros(BEATS)
    gains = 1 + 0.15 * np.sin(2 * np.pi * BREATHING_HZ * times_s) * ("amplitude" in disturbance)
    signals = repeat_beat(model_beat(name), times_s, changes_s, FS_HZ, t_gains=gains)
    if "axis" in disturbance:
        breathing = np.sin(2 * np.pi * BREATHING_HZ * np.arange(signals.shape[1]) / FS_HZ)
        signals = rotate_axis(signals, AXIS_SWING_RAD / 2 * breathing)
    return measure(signals[:lead_count], times_s, changes_s)


def resting_sdqt_ms(name):
    """Return a subject's SDQT, the part of it that is claimed as noise, and the share kept."""
    beats = marked(load_recording("ptbdb", name))
    normal = (beats.label == "N") & (np.append("N", beats.label[:-1]) == "N")
    qt_ms, error_ms = beats.qt_ms()[normal], beats.qt_error_ms[normal, 0]
    return np.nanstd(qt_ms, ddof=1), np.sqrt(np.nanmean(error_ms**2)), np.isfinite(qt_ms).mean()


def print_table(title, header, rows):
    print(f"\n{title}\n\n| {' | '.join(header)} |\n{'|---' * len(header)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |")


def report_noise(names):
    trials = {
        (count, snr_db): {name: noise_trials(name, count, snr_db) for name in names}
        for count in (3, 1)
        for snr_db in SNRS_DB
    }

    def rows(describe, subsets):
        for count, leads in ((3, "X, Y, Z"), (1, "X")):
            for subset in subsets:
                chosen = [name for name in record_names("ptbdb", subset) if name in names]
                cells = [[t for n in chosen for t in trials[count, snr][n]] for snr in SNRS_DB]
                yield [leads, f"{subset} ({len(chosen)})", *map(describe, cells)]

    def error(cell):
        kept = 100 * np.mean([each.kept for each in cell])
        return f"{np.mean([each.error_sd_ms for each in cell]):.2f} ({kept:.1f})"

    def calibration(cell):
        ratios = [each.claimed_sd_ms / each.error_sd_ms for each in cell]
        return "{:.2f} ({:.2f} to {:.2f})".format(*np.percentile(ratios, [50, 0, 100]))

    header = ["Leads", "Subjects", *(f"{snr} dB" if snr else "clean" for snr in SNRS_DB)]
    print_table("SD of measured minus true QT, ms (beats kept, %)", header, rows(error, SUBSETS))
    for count in (3, 1):
        errors = [
            (trial.error_sd_ms, name, noise)
            for name in names
            for noise, trial in zip(NOISES, trials[count, 15][name], strict=True)
        ]
        worst = "; ".join("{1} {2} {0:.2f}".format(*each) for each in sorted(errors)[:-4:-1])
        print(f"\nWorst at 15 dB on {count} of the leads: {worst}")
    print_table("Claimed over real error: median (range)", header, rows(calibration, ["all"]))


def report_following(names):
    def slopes(course, warp, count):
        values = [following_trial(name, course, warp, count).slope for name in names]
        return f"{np.mean(values):.3f} ({min(values):.2f} to {max(values):.2f})"

    cases = [(warp, count) for count in (3, 1) for warp in ("stretch", "shift")]
    print_table(
        "Slope of measured on true QT, with muscle noise at 20 dB: mean (range) of the subjects",
        ["True QT", *(f"{warp}, {'X, Y, Z' if count == 3 else 'X'}" for warp, count in cases)],
        ([course, *(slopes(course, *case) for case in cases)] for course in QT_COURSES),
    )


def report_constant(names):
    def spreads(disturbance, count):
        values = [constant_trial(name, disturbance, count).error_sd_ms for name in names]
        return f"{np.mean(values):.2f} ({max(values):.2f})"

    print_table(
        "SD of a constant QT, ms: mean (worst) of the subjects",
        ["Varying with breathing", "X, Y, Z", "X"],
        ([each, spreads(each, 3), spreads(each, 1)] for each in DISTURBANCES),
    )


def report_resting(names):
    results = {name: resting_sdqt_ms(name) for name in names if name != INFARCTION}
    print_table(
        "Healthy PTB subjects, all 15 leads",
        ["Subject", "SDQT, ms", "Claimed noise, ms", "Beats kept, %"],
        ([n, f"{sd:.2f}", f"{e:.2f}", f"{100 * k:.0f}"] for n, (sd, e, k) in results.items()),
    )
    print(f"\nMedian SDQT: {np.median([each[0] for each in results.values()]):.2f} ms")


def report():
    names = record_names("ptbdb")
    report_noise(names)
    report_following(names)
    report_constant(names)
    report_resting(names)
