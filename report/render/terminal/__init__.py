"""Reports for a terminal, or as plain text. colours.py has every colour."""
