"""Gets what is missing: the files that SPC hosts, OpenStreetMap extracts, and tables from Nomis."""
