def trim_wick(lamp, length):
    if lamp.is_burning:
        raise RuntimeError("put the lamp out first")
    lamp.wick.length -= length
    return lamp.wick
