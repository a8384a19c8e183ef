"""The ECG panes."""
