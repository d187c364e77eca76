"""Sources of versions. docs/sources.md says how each is recognised and read."""
