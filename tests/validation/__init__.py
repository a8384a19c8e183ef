"""Accuracy against cardiologists' annotations: `python -m tests.validation`."""
