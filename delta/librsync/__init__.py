"""The formats of librsync and its rdiff command: signatures, and deltas. docs/signature.md lays them out."""
