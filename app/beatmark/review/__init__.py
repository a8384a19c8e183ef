"""One reviewer's work on one recording: edits, undo and the review file."""
