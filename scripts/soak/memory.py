#!/usr/bin/env python3
"""One connection speaks utterance after utterance, and the daemon's memory must stay flat."""

import random
import socket
import threading
from collections.abc import Iterator

from harness import COMMANDS, arguments, conclude, serve

TOLERANCE = 0.1
LARGEST_NUMBER = 99_999
"""The largest that the `home` grammar reads."""


def utterances(count: int, *, endless: bool) -> Iterator[str]:
    """Some have words that were never heard before, which a cache might keep."""
    chance = random.Random(1)
    for number in range(count):
        new = [f"start a timer for {number % LARGEST_NUMBER + 1} seconds"]
        yield chance.choice(COMMANDS + new + ([] if endless else [f"turn on the thing{number}"]))


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--utterances", type=int, default=100_000)
    parser.add_argument("--endless", action="store_true", help="with no marks, for --cut to part")
    args = parser.parse_args()
    with serve(args.bin, "--cut", "on" if args.endless else "off") as daemon:
        client = daemon.connect()

        def speak() -> None:
            for text in utterances(args.utterances, endless=args.endless):
                client.sendall(text.encode() + (b" " if args.endless else b"\n"))
            client.shutdown(socket.SHUT_WR)

        threading.Thread(target=speak, daemon=True).start()
        client.settimeout(60)
        finals, sizes = 0, []
        for event in client.makefile("rb"):
            if event.startswith(b'{"event":"final"'):
                finals += 1
                if finals % (args.utterances // 10) == 0:
                    sizes.append(daemon.megabytes())
    growth = max(sizes) / sizes[0] - 1
    conclude(
        f"{finals} utterances: {sizes[0]:.1f} MB after a tenth, at most {max(sizes):.1f} MB later "
        f"({growth:+.1%})",
        met=growth <= TOLERANCE and finals == args.utterances,
    )


if __name__ == "__main__":
    main()
