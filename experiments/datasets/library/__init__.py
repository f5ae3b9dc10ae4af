"""The public instance library. The project holds addresses, hashes and records, never the data."""
