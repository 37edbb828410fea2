"""Numerical machinery that several stages share. It knows nothing of any one table."""
