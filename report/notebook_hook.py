"""Jupyter asks a result to draw itself, though results come before drawing in the order of imports."""

from importlib import import_module


def in_notebook(result: object) -> str:
    return str(import_module(".functions", __package__).as_frame(result))
