"""Content-defined chunks, their index, and the matcher that finds copies with them."""
