"""The rows of a log, reverts, and picking edits."""
