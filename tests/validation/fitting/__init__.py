"""Fits the small networks of beat finding: `python -m tests.validation.fitting`."""
