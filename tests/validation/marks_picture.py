"""Remake the picture in `docs/marks.md`: `python -m tests.validation.marks_picture`.

It shows the set-aside records at the quartiles of the T end's error, so none is picked by eye.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from beatmark.model.beats import Mark
from tests.validation.marks import SCORED, marked, score_beats
from tests.validation.records import load_recording, record_names
from tests.validation.references import references_by_lead

PICTURE = Path(__file__).parents[2] / "docs" / "images" / "marks.png"
QUARTILES = {"better quartile": 0.25, "median": 0.5, "worse quartile": 0.75}
TITLES = {"qtdb": "QT Database", "ludb": "LUDB"}
SHOWN_LEADS = {"qtdb": (0, 1), "ludb": (1, 7)}
SHOWN_S = 2.6
FOUND = {"marker": "v", "color": "#D55E00", "label": "Beatmark"}
REFERENCE = {"marker": "^", "color": "#0072B2", "label": "Cardiologists"}


def ranked_records(database):
    """Return the set-aside records that have reference T ends, from best to worst."""
    records = []
    for name in record_names(database, "set aside"):
        recording = load_recording(database, name)
        beats, references = marked(recording), references_by_lead(database, name, recording)
        errors_ms = score_beats(beats, references)[Mark.T_END].errors_ms
        if len(errors_ms):
            harm = np.mean(np.nan_to_num(errors_ms, nan=150) ** 2)
            records.append((harm, name, recording, beats, references))
    return [record[1:] for record in sorted(records, key=lambda record: record[0])]


def draw_record(axes, database, recording, beats, references):
    start_s = next(iter(references.values()))[Mark.R_PEAK][1] - 0.35
    first, stop = (round(each * recording.fs_hz) for each in (start_s, start_s + SHOWN_S))
    time_s = np.arange(first, stop) / recording.fs_hz
    for row, number in enumerate(SHOWN_LEADS[database]):
        signal = recording.samples(first, stop)[number]
        signal = (signal - signal.min()) / np.ptp(signal) - 1.2 * row
        axes.plot(time_s, signal, color="0.15", linewidth=0.8)
        lead = 0 if database == "qtdb" else number + 1
        found_s = beats.marks_s[:, lead, list(SCORED)].ravel()
        reference_s = np.concatenate([references[lead][mark] for mark in SCORED])
        for marks_s, lift, style in ((found_s, 0.09, FOUND), (reference_s, -0.09, REFERENCE)):
            heights = np.interp(marks_s, time_s, signal, np.nan, np.nan) + lift
            axes.plot(marks_s, heights, linestyle="", markersize=4.5, **style)
    axes.set(xlim=time_s[[0, -1]], xlabel="Time, s", yticks=[0.5, -0.7])
    axes.set_yticklabels([recording.lead_names[number] for number in SHOWN_LEADS[database]])
    axes.spines[["top", "right", "left"]].set_visible(False)


def main():
    figure = Figure(figsize=(12, 8), layout="constrained")
    for column, database in zip(figure.subplots(len(QUARTILES), 2).T, TITLES, strict=True):
        records = ranked_records(database)
        for axes, (quartile, share) in zip(column, QUARTILES.items(), strict=True):
            name, *record = records[round(share * (len(records) - 1))]
            draw_record(axes, database, *record)
            axes.set_title(f"{TITLES[database]} {name}: {quartile}", loc="left", fontsize=10)
    figure.legend(handles=axes.lines[1:3], loc="outside upper right", ncols=2, frameon=False)
    PICTURE.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(PICTURE, dpi=100)


if __name__ == "__main__":
    main()
