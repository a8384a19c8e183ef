"""Wave marks against the cardiologists' in the QT Database and LUDB.

Each reference mark takes the nearest found mark of its kind within 150 ms. The QT Database is
scored on the global marks, LUDB lead by lead. Predictivity, for LUDB alone, counts the found marks
inside the lead's annotated span.
"""

from dataclasses import dataclass

import numpy as np

from beatmark.marking.beats import find_beats
from beatmark.marking.waves import place_marks
from beatmark.model.beats import Mark
from beatmark.model.settings import Settings
from tests.validation.records import SUBSETS, load_recording, record_names
from tests.validation.references import references_by_lead

TOLERANCE_S = 0.15
SCORED = (Mark.P_ON, Mark.QRS_ON, Mark.QRS_END, Mark.T_END)
WORST_LISTED = 5


@dataclass(frozen=True)
class Score:
    """One kind of mark in one or more records."""

    errors_ms: np.ndarray
    """Found minus reference, for each reference mark; NaN where none was found."""
    found_in_span: int
    matched_in_span: int

    @classmethod
    def pooled(cls, scores):
        return cls(
            np.concatenate([score.errors_ms for score in scores]),
            sum(score.found_in_span for score in scores),
            sum(score.matched_in_span for score in scores),
        )

    @property
    def matched_ms(self):
        return self.errors_ms[np.isfinite(self.errors_ms)]

    @property
    def sensitivity(self):
        return 100 * len(self.matched_ms) / len(self.errors_ms)

    @property
    def predictivity(self):
        return 100 * self.matched_in_span / self.found_in_span

    @property
    def mean_ms(self):
        return self.matched_ms.mean()

    @property
    def sd_ms(self):
        return self.matched_ms.std(ddof=1)


def score_marks(found_s, reference_s, span_s):
    found_s = np.sort(found_s[np.isfinite(found_s)])
    in_span = (span_s[0] <= found_s) & (found_s <= span_s[1])
    if not len(found_s):
        return Score(np.full(len(reference_s), np.nan), 0, 0)
    nearest = np.abs(found_s - reference_s[:, None]).argmin(axis=1)
    errors_s = found_s[nearest] - reference_s
    matched = np.abs(errors_s) <= TOLERANCE_S
    return Score(
        np.where(matched, 1000 * errors_s, np.nan),
        int(in_span.sum()),
        int(in_span[np.unique(nearest[matched])].sum()),
    )


def score_beats(beats, references):
    """Return each scored mark's `Score`, over all the leads that have a reference."""
    scores = {mark: [] for mark in SCORED}
    for lead, reference_s in references.items():
        annotated_s = np.concatenate(reference_s)
        span_s = (annotated_s.min(initial=np.inf), annotated_s.max(initial=-np.inf))
        for mark in SCORED:
            found_s = beats.marks_s[:, lead, mark]
            scores[mark].append(score_marks(found_s, reference_s[mark], span_s))
    return {mark: Score.pooled(each) for mark, each in scores.items()}


def marked(recording, delineation="template"):
    return place_marks(recording, find_beats(recording), Settings(delineation=delineation))


def score_record(database, name, delineation="template"):
    recording = load_recording(database, name)
    return score_beats(
        marked(recording, delineation), references_by_lead(database, name, recording)
    )


def print_row(database, title, records):
    cells = []
    for mark in SCORED:
        scores = [record[mark] for record in records]
        total = Score.pooled(scores)
        if database == "qtdb":
            within_ms = np.mean([each.sd_ms for each in scores if len(each.matched_ms) > 1])
            spread = f"{total.mean_ms:.1f} ± {within_ms:.1f} ({total.sd_ms:.1f})"
            cells.append(f"{total.sensitivity:.1f}; {spread}")
        else:
            found = f"{total.sensitivity:.1f} / {total.predictivity:.1f}"
            cells.append(f"{found}; {total.mean_ms:.1f}, {total.sd_ms:.1f}")
    print(f"| {title} | {' | '.join(cells)} |")


def print_worst(database, records):
    """List the records that add most squared error, a missed mark counting as the tolerance."""

    def harm(score):
        false = score.found_in_span - score.matched_in_span if database == "ludb" else 0
        errors_ms = np.nan_to_num(score.errors_ms, nan=1000 * TOLERANCE_S)
        return np.sum(errors_ms**2) + false * (1000 * TOLERANCE_S) ** 2

    def describe(name, score):
        matched_ms = score.matched_ms
        notes = [f"{len(matched_ms)}/{len(score.errors_ms)}"]
        if len(matched_ms):
            notes.append(f"{matched_ms.mean():+.0f} ± {matched_ms.std():.0f}")
        if database == "ludb" and score.found_in_span > score.matched_in_span:
            notes.append(f"{score.found_in_span - score.matched_in_span} false")
        return f"{name} ({', '.join(notes)})"

    for mark in SCORED:
        worst = sorted(records, key=lambda name: -harm(records[name][mark]))[:WORST_LISTED]
        print(f"Worst {mark.label}:", "; ".join(describe(n, records[n][mark]) for n in worst))


def report():
    legends = {
        "qtdb": "QT Database, global marks: found %; mean ± mean SD of a record (pooled SD), ms",
        "ludb": "LUDB, each lead: sensitivity / predictivity %; mean, pooled SD, ms",
    }
    for database, legend in legends.items():
        names = record_names(database)
        records = {name: score_record(database, name) for name in names}
        print(f"\n{legend}\n\n| Records | {' | '.join(mark.label for mark in SCORED)} |")
        print("|---" * (1 + len(SCORED)) + "|")
        for subset in SUBSETS:
            chosen = record_names(database, subset)
            print_row(database, f"{subset} ({len(chosen)})", [records[name] for name in chosen])
        by_wavelet = [
            score_record(database, name, "wavelet") for name in record_names(database, "set aside")
        ]
        print_row(database, "set aside, `wavelet` setting", by_wavelet)
        print()
        print_worst(database, records)
