"""Making a lead with missing samples fit to filter."""

import numpy as np

from beatmark.model.arrays import Floats


def bridge_gaps(lead: Floats) -> None:
    """Fill each gap, in place, with a straight line; one at either end is held level."""
    missing = ~np.isfinite(lead)
    if missing.all():
        lead[:] = 0
    elif missing.any():
        borders = np.flatnonzero(missing[1:] != missing[:-1])
        borders += missing[borders]
        lead[missing] = np.interp(np.flatnonzero(missing), borders, lead[borders])
