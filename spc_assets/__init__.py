"""Synthetic populations of Great Britain, as a Dagster asset graph."""

__version__ = "0.1.0"
