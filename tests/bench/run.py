"""Usage: run.py [PART]...   Prints the tables of docs/performance.md. KERNEL picks a kernel."""

import sys

import against_peers
import against_release
import at_scale
import beyond_solving
import captures
import guessing
import matrix_sequences
import workers
from timing import start

PARTS = [against_peers.finite, against_peers.others, beyond_solving.beyond, guessing.guesses,
         captures.captures, workers.workers, matrix_sequences.matrices, against_release.cores,
         against_release.shapes,
         at_scale.fields, at_scale.growth, at_scale.cliffs, at_scale.serving, at_scale.stores]

if __name__ == "__main__":
    parts = {part.__name__: part for part in PARTS}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit("the parts are " + ", ".join(parts))
    with start() as daemon:
        print("masseyd {version}, kernel {kernel}".format(**daemon.http().get("/healthz").json))
    for name in sys.argv[1:] or parts:
        parts[name]()
