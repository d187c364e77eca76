"""The formats of librsync and its rdiff command: signatures, and deltas. docs/signatures.md lays them out."""
