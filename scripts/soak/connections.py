#!/usr/bin/env python3
"""Many connections speak at a steady rate, while one client floods and another never reads."""

import heapq
import itertools
import json
import multiprocessing
import random
import resource
import selectors
import socket
import threading
import time
from collections import deque
from contextlib import suppress

from harness import COMMANDS, arguments, conclude, connect, percentile, requests, serve

TARGET_MS = 20
PATIENCE_SECONDS = 30


class Speaker:
    def __init__(self, client: socket.socket, first: int) -> None:
        self.client = client
        commands = itertools.cycle(COMMANDS[first:] + COMMANDS[:first])
        self.script = (
            (request, number, command.split()[: index + 1])
            for number, command in enumerate(commands, 1)
            for index, request in enumerate(requests(command))
        )
        self.waiting: deque[tuple[float, int, list[str]]] = deque()
        self.unread = b""
        self.wrong = 0

    def speak(self) -> None:
        request, number, words = next(self.script)
        self.waiting.append((time.monotonic(), number, words))
        self.client.sendall(request)

    def listen(self) -> list[tuple[float, float]]:
        """When each request that has been answered was sent, and how long that took."""
        received = self.client.recv(1 << 16)
        now = time.monotonic()
        if not received:
            raise ConnectionError("the daemon closed a connection")
        *lines, self.unread = (self.unread + received).split(b"\n")
        answered = []
        for event in map(json.loads, lines):
            sent, number, words = self.waiting.popleft()
            right = (event.get("utterance"), event.get("tokens")) == (number, words)
            self.wrong += not right or event["status"] not in ("viable", "complete")
            answered.append((sent, now - sent))
        return answered


def flood(address: str, seconds: float, reads: bool) -> None:
    client = connect(address)
    text = b"".join(request for command in COMMANDS for request in requests(command)) * 20

    def discard() -> None:
        with suppress(OSError):
            while client.recv(1 << 20):
                time.sleep(0.005)

    if reads:
        threading.Thread(target=discard, daemon=True).start()
    end = time.monotonic() + seconds
    with suppress(OSError):
        while time.monotonic() < end:
            client.sendall(text)


def converse(speakers: list[Speaker], rate: float, seconds: float) -> list[tuple[float, float]]:
    selector = selectors.DefaultSelector()
    for speaker in speakers:
        selector.register(speaker.client, selectors.EVENT_READ, speaker)
    start, chance = time.monotonic(), random.Random(1)
    due = sorted((start + chance.random() / rate, index) for index in range(len(speakers)))
    answered = []
    while due or any(speaker.waiting for speaker in speakers):
        if time.monotonic() > start + seconds + PATIENCE_SECONDS:
            break
        for key, _ in selector.select(max(0, due[0][0] - time.monotonic()) if due else 1):
            answered += key.data.listen()
        while due and due[0][0] <= time.monotonic():
            when, index = heapq.heappop(due)
            speakers[index].speak()
            if when + 1 / rate < start + seconds:
                heapq.heappush(due, (when + 1 / rate, index))
    return [(sent - start, delay) for sent, delay in answered]


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--connections", type=int, default=1000)
    parser.add_argument("--rate", type=float, default=3, help="tokens a second on each")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--calm", action="store_true", help="without the two rude clients")
    args = parser.parse_args()
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, args.connections + 100), most))

    with serve(args.bin, "--write-timeout", str(int(args.seconds) + 60)) as daemon:
        for reads in [] if args.calm else [True, False]:
            work = (daemon.address, args.seconds + 2, reads)
            multiprocessing.Process(target=flood, args=work, daemon=True).start()
        speakers = [Speaker(daemon.connect(), i % len(COMMANDS)) for i in range(args.connections)]
        answered = converse(speakers, args.rate, args.seconds)
        megabytes = daemon.megabytes()

    delays = [1e3 * delay for _, delay in answered]
    late = [1e3 * delay for sent, delay in answered if sent > args.seconds / 2]
    lost = sum(len(speaker.waiting) for speaker in speakers)
    wrong = sum(speaker.wrong for speaker in speakers)
    conclude(
        f"{len(delays)} requests on {args.connections} connections: "
        f"median {percentile(delays, 0.5):.2f} ms, "
        f"99th percentile {percentile(delays, 0.99):.2f} ms "
        f"({percentile(late, 0.99):.2f} in the second half), worst {max(delays):.0f} ms, "
        f"{lost} lost, {wrong} wrong or out of order, {megabytes:.0f} MB",
        met=percentile(delays, 0.99) <= TARGET_MS and lost == wrong == 0,
    )


if __name__ == "__main__":
    main()
