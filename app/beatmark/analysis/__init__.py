"""Beats -> Results: pure functions, which know no file or widget."""
