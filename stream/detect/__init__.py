"""The one place that decides what an input is, and picks its reader."""
