signal = Signal(
    colour="white",
    flashes=4,
    period=20,
    range_in_miles=18,
)
signal.start()
