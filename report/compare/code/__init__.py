"""Comparing code and data: pairs of lines, and then the words within each pair."""
