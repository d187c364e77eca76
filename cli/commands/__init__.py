"""A module for each command. Its `parse` reads its flags, and its `run` returns its exit code.

Parsed arguments go no further than this folder.
"""

# Each is a module here, and only the one that runs is imported. Any other first word goes to the main job.
COMMANDS = ("show", "blame", "log", "verify", "signature", "delta", "apply", "dump", "distance", "markup")
