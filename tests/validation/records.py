"""The annotated records, and which of them are set aside from tuning."""

import wfdb

from beatmark.model.recording import recording_from_array
from tests.data import real

SUBSETS = ("tuning", "set aside", "all")


def record_names(database, subset="all"):
    """Return a database's record names. Every third one, sorted as text, is set aside."""
    names = sorted(path.stem for path in real(database).glob("*.hea"))
    set_aside = names[2::3]
    tuning = [name for name in names if name not in set_aside]
    return {"tuning": tuning, "set aside": set_aside, "all": names}[subset]


def load_recording(database, name):
    """Return a record's signals, without its annotations."""
    record = wfdb.rdrecord(str(real(database) / name))
    return recording_from_array(record.p_signal.T.copy(), float(record.fs), record.sig_name)


def load_annotations(database, name, annotator):
    """Return wfdb's annotation object, with its `sample` and `symbol`."""
    return wfdb.rdann(str(real(database) / name), annotator)
