"""Reads a world scenario: its YAML files, checked before any work, and the CSV files that they name."""
