"""Sources of histories and changes. docs/sources.md says how each is recognised and read.

The errors, and the types that every reader gives, are in this folder itself.
"""
