"""The speed of marking, as a ratio to prominence-delineator on the same signal in the same run."""

import importlib.util
import time

import numpy as np

from beatmark.marking import mark_recording
from beatmark.model.recording import recording_from_array
from beatmark.model.settings import Settings
from beatmark.simulate import tilt
from tests.validation.records import load_recording

REPEATS = 3


def cpu_s(work, *arguments):
    """Return the least processor time of a few runs, summed over all cores."""
    times_s = []
    for _ in range(REPEATS):
        started_s = time.process_time()
        work(*arguments)
        times_s.append(time.process_time() - started_s)
    return min(times_s)


def mark_by_peer(recording):
    from prominence_delineator import ProminenceDelineator

    peer = ProminenceDelineator(sampling_frequency=round(recording.fs_hz))
    for lead in recording.samples(0, recording.sample_count):
        peer.find_waves(peer.clean_ecg(lead), rpeaks=peer.find_rpeaks(lead))


def report():
    if not importlib.util.find_spec("prominence_delineator"):
        print('Speed is a ratio to a peer. Install that with: pip install -e ".[benchmark]"')
        return
    hour_mv = np.tile(tilt.simulate_tilt_test().signals_mv, 4)
    recordings = {
        "Simulated hour, one lead": recording_from_array(hour_mv[1:2], tilt.FS_HZ, ["II"]),
        "Simulated hour, three leads": recording_from_array(hour_mv, tilt.FS_HZ, tilt.LEADS),
        "MIT-BIH 122, sinus rhythm": load_recording("mitdb", "122"),
        "MIT-BIH 106, many ectopic beats": load_recording("mitdb", "106"),
    }
    print("\nBeats and all marks: processor seconds for each hour of each lead\n")
    print("| Signal | Beatmark | prominence-delineator | Times as fast |\n|---|---|---|---|")
    for name, recording in recordings.items():
        lead_hours = len(recording.leads) * recording.duration_s / 3600
        own_s = cpu_s(mark_recording, recording, Settings()) / lead_hours
        peer_s = cpu_s(mark_by_peer, recording) / lead_hours
        print(f"| {name} | {own_s:.2f} | {peer_s:.2f} | {peer_s / own_s:.1f} |")
