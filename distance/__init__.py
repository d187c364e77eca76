"""Exact block and swap distances. docs/distance.md describes these names."""

from .functions import distance, edit_script
from .models import MODELS
from .results import Edits, LimitError, Operation

__all__ = ["MODELS", "Edits", "LimitError", "Operation", "distance", "edit_script"]
