#!/usr/bin/env python3
"""Many clients each hold a long sentence at once, and then end it, under a bound on memory."""

import json
import resource
import selectors
import socket
import time
from collections import Counter
from collections.abc import Sequence

from harness import arguments, conclude, line, sentence, serve

PATIENCE_SECONDS = 300
# A bound of 500 MiB allows a peak of 750 MB.
MEGABYTES_PER_BYTE = 750 / (500 << 20)


def exchange(clients: Sequence[socket.socket], requests: Sequence[bytes]) -> Counter[str]:
    """Has every client send the requests at once. Counts what became of them."""
    selector, outcomes = selectors.DefaultSelector(), Counter[str]()
    due = dict.fromkeys(clients, len(requests))
    unread = {client: bytearray() for client in clients}
    for client in clients:
        client.sendall(b"".join(requests))
        selector.register(client, selectors.EVENT_READ, client)
    while selector.get_map() and (ready := selector.select(PATIENCE_SECONDS)):
        for client in (key.data for key, _ in ready):
            received = client.recv(1 << 20)
            *lines, unread[client] = (unread[client] + received).split(b"\n")
            for event in map(json.loads, lines):
                outcomes[event.get("limit") or event.get("code") or event["event"]] += 1
            due[client] -= len(lines)
            if due[client] <= 0 or not received:
                selector.unregister(client)
    return outcomes + Counter(unanswered=sum(due.values()))


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--clients", type=int, default=500)
    parser.add_argument("--words", type=int, default=80)
    parser.add_argument("--max-memory-bytes", type=int, default=500 << 20)
    parser.add_argument("--tokens", type=int, default=2, help="last words sent as single tokens")
    parser.add_argument("--best", type=int, default=1)
    parser.add_argument("--text", help="in place of a sentence of prepositional phrases")
    args = parser.parse_args()
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, args.clients + 100), most))

    words = (args.text or sentence(args.words)).split()
    held = max(0, len(words) - args.tokens)
    rounds = [
        [line(op="open", grammar="english", best=args.best)],
        [line(op="hypothesis", text=" ".join(words[:held]))],
        [line(op="token", text=word) for word in words[held:]],
        [line(op="end")],
    ]
    options = ["--grammar", "english", "--max-memory-bytes", str(args.max_memory_bytes)]
    with serve(args.bin, *options) as daemon:
        clients, start = [daemon.connect() for _ in range(args.clients)], time.monotonic()
        outcomes = sum((exchange(clients, it) for it in rounds if it), Counter[str]())
        is_alive = daemon.process.poll() is None
        peak = daemon.peak_megabytes() if is_alive else float("inf")

    conclude(
        f"{args.clients} clients of {len(words)} words in {time.monotonic() - start:.0f} s: "
        f"{', '.join(f'{count} {outcome}' for outcome, count in outcomes.items())}; "
        f"peak {peak:.0f} MB",
        met=peak < MEGABYTES_PER_BYTE * args.max_memory_bytes
        and outcomes["unanswered"] == outcomes["internal"] == 0
        # Ending every utterance would meet the rest.
        and outcomes["out_of_memory"] < args.clients,
    )


if __name__ == "__main__":
    main()
