"""The main job on every page of MediaWiki dumps. docs/dumps.md describes these names."""

from bdiff.dump.faults import DumpError
from bdiff.dump.outcomes import Failure, Summary
from bdiff.dump.run import run_dump

__all__ = ["DumpError", "Failure", "Summary", "run_dump"]
