"""The command line: arguments, exit codes, messages and progress."""
