def trim_wick(burner, length):
    if burner.is_burning:
        raise RuntimeError("put the lamp out first")
    burner.wick.length -= length
    return burner.wick
