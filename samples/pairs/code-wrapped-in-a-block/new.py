def light(lamp, store):
    with store.lock:
        lamp.fill(store.draw(PARAFFIN, litres=2))
        lamp.ignite()
        register.note("lit", clock.now())
        return lamp.flame_height > MINIMUM_FLAME
