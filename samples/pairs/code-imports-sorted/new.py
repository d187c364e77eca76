import boats
import clock
import gulls
import horn
import lens
import oil
import tides

READY = True
