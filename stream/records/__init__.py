"""Histories whose versions are records with named fields: JSON objects, and the rows of a table."""
