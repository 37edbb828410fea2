"""Builds a world: homes, attributes, distributors, routes, networks and relationships."""
