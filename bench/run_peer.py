"""Run one peer in a process of its own: python -m bench.run_peer NAME HISTORY B S

It prints the seconds spent inside the peer, then the cost for each past version.
"""

import json
import sys
import time

from bench.peers import PEERS, cheapest_cost


def main(name: str, history: str, B: str, S: str) -> None:
    (peer,) = (peer for peer in PEERS if peer.name == name)
    with open(history, encoding="ascii") as lines:
        *pasts, final = map(json.loads, lines)
    seconds, costs = 0.0, []
    for past in pasts:
        started = time.perf_counter()
        result = peer.run(past, final)
        seconds += time.perf_counter() - started
        costs.append(cheapest_cost(peer.copies(result), len(final), int(B), int(S)))
    print(seconds, *costs)


if __name__ == "__main__":
    main(*sys.argv[1:])
