"""Many recordings, analysed without the window."""
