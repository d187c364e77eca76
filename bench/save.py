"""Save any history as JSON Lines, which is what the other benchmarks read: python -m bench.save [--git] SOURCE"""

import json
import sys

import bdiff

if __name__ == "__main__":
    with bdiff.read_history(sys.argv[-1], git="--git" in sys.argv[1:-1]) as history:
        sys.stdout.writelines(json.dumps(text) + "\n" for text in history)
