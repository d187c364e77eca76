"""Diffs and histories for people to read. docs/library.md describes these names."""

from bdiff.report.origins import Blame, Origin, blame
from bdiff.report.pairing import READABLE_B, READABLE_S
from bdiff.report.view import Move, Span, View, view_of

__all__ = ["READABLE_B", "READABLE_S", "Blame", "Move", "Origin", "Span", "View", "blame", "view_of"]
