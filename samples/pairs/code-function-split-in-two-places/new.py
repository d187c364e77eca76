def light(lamp, store):
    lamp.fill(store.draw(PARAFFIN, litres=2))
    lamp.ignite()
    register.note("lit", clock.now())
    return lamp.flame_height > MINIMUM_FLAME


def sound_horn(times):
    for _ in range(times):
        compressor.release(seconds=3)
        clock.sleep(seconds=27)


def trim_wick(lamp, length):
    if lamp.is_burning:
        raise RuntimeError("put the lamp out first")
    lamp.wick.length -= length
    return lamp.wick


def polish_lens(lens, cloth):
    for prism in lens.prisms:
        cloth.wipe(prism, with_spirit=True)
    return all(prism.is_clear for prism in lens.prisms)


def trim_spare(lamp, length):
    if lamp.is_burning:
        raise RuntimeError("put the lamp out first")
    lamp.wick.length -= length
    return lamp.wick
