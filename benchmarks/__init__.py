"""Measurements behind the figures in docs/measurements.md. Run them with `make bench`."""
