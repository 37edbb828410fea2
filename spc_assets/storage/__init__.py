"""The data folder: atomic writes, the cache and the user's own areas."""
