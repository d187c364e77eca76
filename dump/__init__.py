"""The main job on every page of MediaWiki dumps. docs/dump.md describes these names."""

from .errors import DumpError
from .records import Failure, Summary
from .run import run_dump

__all__ = ["DumpError", "Failure", "Summary", "run_dump"]
