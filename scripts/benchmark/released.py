"""Today's command against an earlier release, in processor time."""

import socket
import subprocess
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

import piped
from report import Report
from runs import Bench, Unsound

CLIENTS = 50


def commands(bench: Bench) -> list[piped.Request]:
    """The suite of `home`, word by word, with its names."""
    requests: list[piped.Request] = []
    names = None
    for case in bench.sampled(bench.cases("home")):
        if names != (names := case.get("define", [])):
            requests.append({"op": "define", "replace": True, "entries": names})
        requests += piped.spoken(case)
    return requests


def streamed(conjoin: str | Path, grammar: str | Path, requests: list[piped.Request]) -> float:
    with piped.loaded(conjoin, ["--grammar", grammar]) as process:
        return process.finals(requests)[0]


def under_load(conjoin: str | Path, path: Path, requests: list[piped.Request]) -> float:
    """The daemon's time while all its clients send each request at once."""
    command = [conjoin, "serve", "--grammar", "home", "--listen", f"unix:{path}"]
    with ExitStack() as stack:
        daemon = subprocess.Popen([*command, "--log-level", "off"], stderr=subprocess.PIPE)
        stack.enter_context(daemon)
        stack.callback(daemon.terminate)
        assert daemon.stderr
        if not any(line.startswith(b"listening on ") for line in daemon.stderr):
            raise Unsound("the daemon did not start")
        clients = []
        for _ in range(CLIENTS):
            link = stack.enter_context(socket.socket(socket.AF_UNIX))
            link.connect(str(path))
            writer = stack.enter_context(link.makefile("wb"))
            reader = stack.enter_context(link.makefile("rb"))
            clients.append(piped.Piped(daemon.pid, writer, reader))
        began = piped.processor_time(daemon.pid)
        for request in requests:
            for client in clients:
                client.send(piped.encoded([request]))
            for client in clients:
                client.line()
        return piped.processor_time(daemon.pid) - began


def released(bench: Bench, report: Report) -> None:
    if not bench.released:
        report.unmeasured("against the release", "give --released")
        return
    sentences = bench.sampled(bench.cases("xtag-derivations"))
    xtag, home = [it for case in sentences for it in piped.spoken(case)], commands(bench)
    works: dict[str, Callable[[str | Path], float]] = {
        "XTAG, partials": lambda it: streamed(it, bench.xtag, xtag),
        "home, partials": lambda it: streamed(it, "home", home * 10),
        f"the daemon, {CLIENTS} clients": lambda it: under_load(it, bench.scratch / "load", home),
    }
    for work, once in works.items():
        passes = [(once(bench.command), once(bench.released)) for _ in range(bench.repeats)]
        today, then = map(min, zip(*passes, strict=True))
        report.ratio_target(f"{work}: time against the release", today / then, most=1)
