#!/usr/bin/env python3
"""SIGTERM comes while clients speak as fast as they can. No utterance may lack its final."""

import itertools
import json
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from harness import COMMANDS, arguments, conclude, requests, serve

PATIENCE_SECONDS = 60


def speak(client: socket.socket) -> tuple[set[int], set[int], int]:
    """The utterances that had a partial, those that had a final, and how many the signal ended."""
    client.settimeout(PATIENCE_SECONDS)
    script = itertools.cycle(request for command in COMMANDS for request in requests(command))
    seen: dict[str, set[int]] = {"partial": set(), "final": set()}
    interrupted = 0
    client.sendall(next(script))
    for event in map(json.loads, client.makefile("rb")):
        seen[event["event"]].add(event["utterance"])
        interrupted += event.get("ended_by") == "shutdown"
        with suppress(ConnectionError):
            client.sendall(next(script))
    client.close()
    return seen["partial"], seen["final"], interrupted


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--connections", type=int, default=200)
    parser.add_argument("--seconds", type=float, default=3)
    args = parser.parse_args()
    with ThreadPoolExecutor(args.connections) as pool, serve(args.bin) as daemon:
        running = pool.map(speak, [daemon.connect() for _ in range(args.connections)])
        time.sleep(args.seconds)
        daemon.process.terminate()
        signalled = time.monotonic()
        status = daemon.process.wait(PATIENCE_SECONDS)
        took = time.monotonic() - signalled
        results = list(running)
    missing = sum(len(begun - ended) for begun, ended, _ in results)
    interrupted = sum(count for _, _, count in results)
    conclude(
        f"{sum(len(ended) for _, ended, _ in results)} finals on {args.connections} connections, "
        f"{interrupted} of them for utterances open at the signal, {missing} missing; "
        f"exit status {status} after {took:.1f} s",
        met=missing == status == 0 and interrupted > 0,
    )


if __name__ == "__main__":
    main()
