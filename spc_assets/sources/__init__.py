"""Outside files and services to typed tables. No modelling happens here."""
