#!/usr/bin/env python3
"""Light `home` clients speak at a steady rate, beside a few that do the worst that limits allow."""

import itertools
import json
import multiprocessing
import socket
import time
from multiprocessing.sharedctypes import Synchronized

from connections import Speaker, converse
from harness import COMMANDS, arguments, conclude, connect, line, percentile, sentence, serve

TARGET_MS = 25
WORST_MS = 250
MODES = ["standard", "extended", "mixed"]
STARTS = ["S", "NP", "VP", "PP", "AP", "N"]
LIST = f"John bought {'apples , pears , plums , bread , ' * 10}and milk"


def ask(client: socket.socket, **request: object) -> bytes:
    """The start of the answer. The rest is dropped unread, to leave the cores to the daemon."""
    client.sendall(line(**request))
    start = last = client.recv(1 << 12)
    while not last.endswith(b"\n"):
        last = client.recv(1 << 20)
        if not last:
            raise ConnectionError("the daemon closed a connection")
    return start


def overload(address: str, number: int, answers: "Synchronized[int]") -> None:
    """Opens all its streams with the costliest options, some with variants, and fills them."""
    client = connect(address)
    limits = json.loads(ask(client, op="hello"))["limits"]
    streams = [str(stream) for stream in range(limits["streams"])]
    for index, stream in enumerate(streams):
        options = {"best": limits["best"], "merge": (number + index) % 2 == 0, "beam": 255}
        options |= {"derived": True, "clauses": True, "details": True, "surprisal": True}
        opened = {"op": "open", "stream": stream, "grammar": "english", **options}
        variant = {"adjunction": MODES[index % 3], "start": STARTS[(number + index) % len(STARTS)]}
        if index < len(streams) - 8 or b'"error"' in ask(client, **opened, **variant):
            ask(client, **opened)
    texts = [sentence(31), sentence(80), LIST, sentence(limits["tokens"] - 10)]
    for turn, stream in enumerate(itertools.cycle(streams)):
        script: list[dict[str, object]] = [
            {"op": "hypothesis", "text": texts[(number + turn) % len(texts)]},
            {"op": "token", "text": "and"},
            {"op": "expect"},
            {"op": "revoke"},
            # The others stay open, with their charts.
            {"op": "end" if turn % 2 else "expect"},
        ]
        for request in script:
            ask(client, **request, stream=stream)
            with answers.get_lock():
                answers.value += 1


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--light", type=int, default=200)
    parser.add_argument("--heavy", type=int, default=8)
    parser.add_argument("--rate", type=float, default=3, help="tokens a second on each light one")
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--max-memory-bytes", default=str(3 << 30))
    args = parser.parse_args()

    options = ["--grammar", "english", "--max-memory-bytes", args.max_memory_bytes]
    with serve(args.bin, *options) as daemon:
        answers = multiprocessing.Value("i", 0)
        heavy = [
            multiprocessing.Process(target=overload, args=(daemon.address, i, answers), daemon=True)
            for i in range(args.heavy)
        ]
        for process in heavy:
            process.start()
        time.sleep(0.5)
        speakers = [Speaker(daemon.connect(), i % len(COMMANDS)) for i in range(args.light)]
        delays = [1e3 * delay for _, delay in converse(speakers, args.rate, args.seconds)]
        dropped = sum(not process.is_alive() for process in heavy)
        peak = daemon.peak_megabytes()
        for process in heavy:
            process.kill()

    lost = sum(len(speaker.waiting) for speaker in speakers)
    wrong = sum(speaker.wrong for speaker in speakers)
    in_time = percentile(delays, 0.99) <= TARGET_MS and max(delays) <= WORST_MS
    conclude(
        f"{len(delays)} requests of {args.light} light clients: "
        f"median {percentile(delays, 0.5):.2f} ms, "
        f"99th percentile {percentile(delays, 0.99):.2f} ms, worst {max(delays):.0f} ms, "
        f"{lost} lost, {wrong} wrong; {args.heavy} heavy clients got {answers.value} answers, "
        f"and {dropped} were dropped; peak {peak:.0f} MB",
        met=in_time and lost == wrong == dropped == 0 and (answers.value > 0 or args.heavy == 0),
    )


if __name__ == "__main__":
    main()
