"""Census controls to dwellings, people and households. Tables in, tables out."""
