"""The panels of results."""
