"""European Data Format files, EDF and continuous EDF+, through `edfio`."""

import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import edfio
import numpy as np

from beatmark.model.about import SIMULATOR
from beatmark.model.arrays import Floats
from beatmark.model.errors import FileError
from beatmark.model.patient import Patient
from beatmark.model.quantities import format_time
from beatmark.model.recording import Channel, Event, Source

Value = TypeVar("Value")
UNKNOWN = "X"


def open_file(path: Path, fs_hz: float | None) -> Source:
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        edf = edfio.read_edf(path, lazy_load_data=True, header_encoding="latin-1")
    if not edf.num_data_records:
        raise FileError(path, "the file holds no samples")
    if edf.reserved.startswith("EDF+D") and not edf.is_continuous:
        raise FileError(path, "it is a discontinuous EDF+ recording, which cannot be read")
    signals = edf.signals

    def read(channels: Sequence[int], start: int, stop: int) -> Floats:
        rate_hz = signals[channels[0]].sampling_frequency
        return np.array(
            [signals[n].get_data_slice(start / rate_hz, stop / rate_hz) for n in channels]
        )

    ends_early = any("data record" in str(each.message) for each in complaints)
    cut_off = f"The data end at {format_time(edf.duration)}, which is not what the header says."
    return Source(
        path=path,
        format="EDF",
        channels=tuple(
            Channel(
                signal.label,
                signal.physical_dimension,
                float(signal.sampling_frequency),
                signal.samples_per_data_record * edf.num_data_records,
            )
            for signal in signals
        ),
        read=read,
        events=tuple(Event(a.onset, a.text, a.duration or 0.0) for a in edf.annotations),
        patient=_patient(edf),
        started=_if_given(lambda: edf.startdatetime),
        simulated=SIMULATOR in edf.local_recording_identification.split(),
        warnings=(cut_off,) if ends_early else (),
    )


def _patient(edf: edfio.Edf) -> Patient:
    if not edf.reserved.startswith("EDF+"):  # plain EDF has free text here
        return Patient(id=" ".join(w for w in edf.local_patient_identification.split() if w != "X"))

    def text(read_field: Callable[[], object]) -> str:
        value = str(_if_given(read_field) or UNKNOWN)
        return "" if value == UNKNOWN else value

    return Patient(
        id=text(lambda: edf.patient.code),
        name=text(lambda: edf.patient.name).replace("_", " "),
        birth_date=text(lambda: edf.patient.birthdate),
        sex=text(lambda: edf.patient.sex),
    )


def _if_given(read_field: Callable[[], Value]) -> Value | None:
    """Header fields are often anonymised or malformed, which is no reason to refuse the ECG."""
    try:
        return read_field()
    except (ValueError, IndexError):
        return None
