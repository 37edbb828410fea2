"""Census tables, in any layout, to controls."""
