"""The assets, a module to each group. Each is a line or two of wiring, with the science one call away."""
