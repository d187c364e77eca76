"""Benchmarks of bdiff against its peers. docs/performance.md gives the method."""
