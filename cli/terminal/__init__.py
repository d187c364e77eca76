"""The pager, progress, colour and messages."""
