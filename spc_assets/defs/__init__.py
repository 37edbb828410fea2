"""The graph: assets, checks, partitions, jobs, resources and the IO manager. No science lives here."""
