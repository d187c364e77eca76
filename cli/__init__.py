"""The command line. main.py runs a command, and the other files here are about its process: output, signals, memory."""
