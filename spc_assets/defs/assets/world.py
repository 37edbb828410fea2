"""The world: venues, routes and relationships."""
