"""Results -> PDF, CSV and JSON."""
