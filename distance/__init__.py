"""Exact block and swap distances. docs/distances.md describes these names."""

from bdiff.distance.jobs import distance, edit_script
from bdiff.distance.models import MODELS
from bdiff.distance.results import Edits, LimitError, Operation

__all__ = ["MODELS", "Edits", "LimitError", "Operation", "distance", "edit_script"]
