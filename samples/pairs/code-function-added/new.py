def light(lamp, store):
    lamp.fill(store.draw(PARAFFIN, litres=2))
    lamp.ignite()
    register.note("lit", clock.now())
    return lamp.flame_height > MINIMUM_FLAME


def light_spare(lamp, store):
    lamp.ignite()


def polish_lens(lens, cloth):
    for prism in lens.prisms:
        cloth.wipe(prism, with_spirit=True)
    return all(prism.is_clear for prism in lens.prisms)
