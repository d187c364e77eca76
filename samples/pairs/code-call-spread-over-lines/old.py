signal = Signal(colour="white", flashes=3, period=20, range_in_miles=18)
signal.start()
