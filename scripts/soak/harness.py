"""What the soak scripts share: a daemon on loopback, and commands to send it."""

import argparse
import itertools
import json
import os
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

HOME = ["--grammar", "home", "--define", "demo"]
COMMANDS = [
    "turn off the hallway and living room lights",
    "set the desk lamp to 40 percent",
    "open the garage door and turn on the radio",
    "turn on the lights in the kitchen",
    "set the desk lamp to 20 percent and the floor lamp to 80 percent",
    "start a timer for five minutes",
]


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--bin", default="target/release/conjoin")
    return parser


def line(**request: object) -> bytes:
    return json.dumps(request).encode() + b"\n"


def requests(command: str) -> list[bytes]:
    return [*(line(op="token", text=word) for word in command.split()), line(op="end")]


def sentence(words: int) -> str:
    """A very ambiguous one, of at least so many words."""
    phrases = itertools.cycle(["in the park", "with the telescope", "on the hill", "near the lake"])
    return " ".join(["John saw the man", *itertools.islice(phrases, max(0, (words - 2) // 3))])


def percentile(values: Sequence[float], share: float) -> float:
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]


def conclude(report: str, *, met: bool) -> None:
    print(f"{report}; load {os.getloadavg()[0]:.1f}: {'met' if met else 'MISSED'}")
    sys.exit(0 if met else 1)


@dataclass
class Daemon:
    process: "subprocess.Popen[str]"
    address: str

    def connect(self) -> socket.socket:
        return connect(self.address)

    def megabytes(self) -> float:
        pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def connect(address: str) -> socket.socket:
    client = socket.create_connection(("127.0.0.1", int(address.rpartition(":")[2])))
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return client


@contextmanager
def serve(binary: str, *options: str) -> Iterator[Daemon]:
    command = [binary, "serve", *HOME, "--listen", "127.0.0.1:0", "--log-level", "warn", *options]
    # So that the daemon is stopped too.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr is not None
        try:
            first = process.stderr.readline()
            if not first.startswith("listening on "):
                sys.exit(first + process.stderr.read())
            log = threading.Thread(target=sys.stderr.writelines, args=[process.stderr], daemon=True)
            log.start()
            yield Daemon(process, first.split()[-1])
        finally:
            process.kill()
            process.wait()
