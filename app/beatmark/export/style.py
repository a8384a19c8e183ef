"""Colours and symbols that mean the same in the window and in the report.

The colours are Okabe and Ito's, which colour-blind eyes tell apart.
"""

WAVE_COLOURS = {"P": "#009e73", "QRS": "#0072b2", "T": "#d55e00"}
BAND_COLOURS = {"ULF": "#999999", "VLF": "#cc79a7", "LF": "#e69f00", "HF": "#56b4e9"}
LABEL_COLOURS = {"S": "#009e73", "V": "#d55e00", "F": "#cc79a7", "Q": "#e69f00"}
SERIES_COLOUR = "#0072b2"
LEFT_OUT_COLOUR = "#8a8f98"
EDITED_COLOUR = "#b0479a"
