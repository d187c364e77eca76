"""From the words of a command line to a history or a change."""
