"""Comparing prose, which starts from words."""
