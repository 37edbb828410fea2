"""What every other package shares: categories, table columns, settings, areas, controls and errors."""
