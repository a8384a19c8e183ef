"""Beatmark."""
