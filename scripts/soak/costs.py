#!/usr/bin/env python3
"""What the protocol costs: a round trip, deltas against finals alone, and a second core."""

import itertools
import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

from harness import COMMANDS, HOME, arguments, line, percentile, requests, serve

SENTENCES = [
    f"{subject} {rest}"
    for subject in ["Kim", "the old man", "every student", "my sister and her friend"]
    for rest in [
        "ate pears and Lee plums",
        "cooked and ate the beans",
        "saw a dog in the park yesterday",
        "said that the train had left",
        "wanted to read the book that Lee wrote",
    ]
]


def round_trip(binary: str, folder: Path, script: list[bytes]) -> float:
    """The median for requests other than `end`, in microseconds."""
    with serve(binary, listen=f"unix:{folder}/socket") as daemon, daemon.connect() as client:
        delays = []
        for request in itertools.islice(itertools.cycle(script), 10_000):
            began = time.perf_counter()
            client.sendall(request)
            while not client.recv(1 << 16).endswith(b"\n"):
                pass
            if request != line(op="end"):
                delays.append(time.perf_counter() - began)
    return 1e6 * percentile(delays, 0.5)


def seconds(command: list[str]) -> tuple[float, float]:
    """The least time on the clock, and the least processor time, of three runs."""
    runs = []
    for _ in range(3):
        began, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        runs.append((time.perf_counter() - began, sum(after[:2]) - sum(before[:2])))
    return min(run[0] for run in runs), min(run[1] for run in runs)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--lines", type=int, default=5000)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tokens = round_trip(args.bin, folder, [it for text in COMMANDS for it in requests(text)])
        pings = round_trip(args.bin, folder, [line(op="ping")])
        print(f"round trip on home: {tokens:.0f} µs a token, {pings:.0f} µs a ping")
        for grammar, options, texts in [("home", HOME, COMMANDS), ("english", [], SENTENCES)]:
            corpus = folder / "corpus.txt"
            corpus.write_text("\n".join(itertools.islice(itertools.cycle(texts), args.lines)))
            parse = [args.bin, "parse", *options, str(corpus), "--emit"]
            one, finals = seconds([*parse, "final", "--jobs", "1"])
            two, both = seconds([*parse, "final", "--jobs", "2"])
            _, deltas = seconds([*parse, "delta", "--jobs", "1"])
            print(
                f"{grammar}: finals {finals:.2f} s, deltas {deltas / finals:.2f} times that; "
                f"two cores {one / two:.2f} times as fast, for {both / finals:.2f} times the work"
            )
    print(f"load {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
