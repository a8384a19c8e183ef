"""Fit the named networks, or all in turn, on the tuning records, and write their weights.

Each network reads the answers of those before it, so after one changes, fit the later ones again.
"""

import sys

import numpy as np

from beatmark.marking.beats.network import WEIGHTS
from tests.validation.fitting.detection import fit_beat, fit_lead
from tests.validation.fitting.labels import fit_label
from tests.validation.records import record_names

FITS = {"lead": fit_lead, "beat": fit_beat, "label": fit_label}


def main(chosen):
    for seed, (name, fit) in enumerate(FITS.items()):
        if name in chosen:
            network = fit(np.random.default_rng(seed), record_names("mitdb", "tuning"))
            np.savez(WEIGHTS / f"{name}.npz", *network.layers)
            print(f"{name}: {sum(layer.size for layer in network.layers)} weights")


if __name__ == "__main__":
    main(sys.argv[1:] or FITS)
