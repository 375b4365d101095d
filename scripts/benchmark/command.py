"""The `conjoin` command as users meet it: starting, streaming, sockets and cores."""

import json
import os
import socket
import subprocess
import time
from pathlib import Path

import piped
from report import Report
from runs import Bench, Unsound, percentile


def corpus(bench: Bench, copies: int) -> Path:
    cases = bench.cases("csli")
    path = bench.scratch / "corpus.txt"
    path.write_text("".join(case["text"] + "\n" for case in cases) * copies)
    return path


def parse_time(bench: Bench, *arguments: str | Path) -> float:
    def once() -> float:
        began = time.perf_counter()
        command = [bench.command, "parse", *arguments]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - began

    return min(once() for _ in range(bench.repeats))


def deltas(bench: Bench, report: Report) -> None:
    path = corpus(bench, 4)
    streamed, final = (parse_time(bench, "-j1", "--emit", it, path) for it in ("delta", "final"))
    report.ratio_target("english, csli: deltas against finals only", streamed / final, most=1.5)


def cores(bench: Bench, report: Report) -> None:
    if len(os.sched_getaffinity(0)) > 1:
        path = corpus(bench, 12)
        one, two = (parse_time(bench, it, "--emit", "final", path) for it in ("-j1", "-j2"))
        report.ratio_target("a large file: speed of two cores against one", one / two, least=1.8)


def csli(bench: Bench, report: Report) -> None:
    cases = bench.sampled(bench.cases("csli"))
    theirs = bench.peer("link-grammar", bench.write_cases("csli", cases)).total

    def events() -> float:
        with piped.loaded(bench.command, ["--emit", "final"]) as conjoin:
            return conjoin.finals([it for case in cases for it in piped.spoken(case)])[0]

    def conllu() -> float:
        return piped.conllu(bench.command, [case["text"].split() for case in cases])[0]

    for output, once in ("finals with meanings", events), ("CoNLL-U", conllu):
        ours = min(once() for _ in range(bench.repeats))
        report.ratio_target(f"csli, {output}: speed against link-grammar", theirs / ours, least=1)


def first_word(bench: Bench, grammar: str | Path, word: str) -> float:
    """The least processor time from the start to the first event."""

    def once() -> float:
        with piped.started(bench.command, ["--grammar", grammar]) as conjoin:
            conjoin.send(f"{word} ".encode())
            if json.loads(conjoin.line())["status"] == "dead":
                raise Unsound(f"no sentence of {grammar} starts with {word}")
            return piped.processor_time(conjoin.process)

    return min(once() for _ in range(5 * bench.repeats))


def start(bench: Bench, report: Report) -> None:
    grammars: list[tuple[str, str | Path, str, float]] = [
        ("english", "english", "the", 0.05),
        ("home", "home", "turn", 0.03),
        ("XTAG", bench.xtag, "the", 0.3),
    ]
    for name, grammar, word, most in grammars:
        report.time_target(f"{name}: start to first word", most, first_word(bench, grammar, word))


def round_trip(bench: Bench, report: Report) -> None:
    path = bench.scratch / "socket"
    command = ["serve", "--grammar", "home", "--listen", f"unix:{path}", "--log-level", "off"]
    with subprocess.Popen([bench.command, *command], stderr=subprocess.PIPE) as daemon:
        try:
            assert daemon.stderr
            next(line for line in daemon.stderr if line.startswith(b"listening on "))
            times = token_times(path, bench.suite("home"))
        finally:
            daemon.terminate()
    report.time_target("home: median round trip on a Unix socket", 150e-6, percentile(times, 50))


def token_times(path: Path, suite: Path) -> list[float]:
    with socket.socket(socket.AF_UNIX) as link, link.makefile("rb") as events:
        link.connect(str(path))

        def ask(**request: object) -> float:
            line = json.dumps(request).encode() + b"\n"
            began = time.perf_counter()
            link.sendall(line)
            reply = events.readline()
            seconds = time.perf_counter() - began
            if json.loads(reply)["event"] == "error":
                raise Unsound(f"the daemon refused {request}: {reply.decode()}")
            return seconds

        times = []
        for case in map(json.loads, suite.read_text().splitlines()):
            ask(op="define", replace=True, entries=case.get("define", []))
            times += [ask(op="token", text=word) for word in case["text"].split()]
            ask(op="end")
        return times
