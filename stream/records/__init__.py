"""Histories whose versions are records: lines, JSON values, and the rows of a table."""
