"""The tests run the binary that $CONJOIN names, by default the one that `cargo build` made."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BINARY = os.environ.setdefault("CONJOIN", str(ROOT / "target/debug/conjoin"))
SMALL = str(ROOT / "tests/clients/small.ctag")
os.environ["PYTHONPATH"] = str(ROOT / "protocol/python")
sys.path.insert(0, os.environ["PYTHONPATH"])


@dataclass
class Served:
    process: "subprocess.Popen[str]"
    address: str

    def kill(self) -> None:
        self.process.kill()
        self.process.communicate()


Serve = Callable[..., Served]


@pytest.fixture
def serve() -> Iterator[Serve]:
    """Starts daemons on loopback."""
    daemons: list[Served] = []

    def start(*arguments: str, grammar: str = SMALL, listen: str = "127.0.0.1:0") -> Served:
        command = [
            BINARY,
            "serve",
            "--log-level",
            "off",
            "--listen",
            listen,
            "-g",
            grammar,
            *arguments,
        ]
        process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        line = next(it for it in process.stderr or () if it.startswith("listening on "))
        daemons.append(Served(process, line.split()[-1]))
        return daemons[-1]

    yield start
    for daemon in daemons:
        if daemon.process.returncode is None:
            daemon.kill()


def parse(text: str, *arguments: str) -> str:
    return subprocess.check_output([BINARY, "parse", *arguments], input=text, text=True)
