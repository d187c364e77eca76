import tides
import clock
import oil
import horn
import boats
import lens
import gulls

READY = True
