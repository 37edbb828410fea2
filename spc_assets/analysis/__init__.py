"""Measures of a finished population. Tables in, tables out."""
