"""Bytes: files, pipes, spooling, compression and encodings."""
