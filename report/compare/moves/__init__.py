"""Whole lines that changed places, in code and in prose."""
