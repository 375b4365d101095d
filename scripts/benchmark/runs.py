"""Running Conjoin's library and the peers, each in a process of its own."""

import json
import math
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]

PEERS = {
    # Debian's package is for Debian's Python.
    "link-grammar": ("/usr/bin/python3", "run_link_grammar.py"),
    "hassil": (sys.executable, "run_hassil.py"),
    "UDPipe 1": (sys.executable, "run_udpipe.py"),
    # `run` gives spaCy an environment of its own beside this one.
    "spaCy": (str(Path(sys.prefix).parent / "spacy/bin/python"), "run_spacy.py"),
    "Lark": (sys.executable, "run_lark.py"),
    "nearley": ("node", "run_nearley.js"),
}


PASS_SECONDS = 300

Case = TypeVar("Case")


class Unsound(Exception):
    """What was timed is not what should have been."""


@dataclass
class Run:
    """One pass over a file. Times are in seconds, and those of utterances are processor time."""

    tokens: list[float]
    utterances: list[float]
    parsed: int
    peak_bytes: int
    counts: list[str] = field(default_factory=list)
    inexact: int | None = None
    items: int | None = None
    unifications: int | None = None
    conllu: str = ""

    @property
    def total(self) -> float:
        return sum(self.utterances)


def percentile(values: list[float], percent: float) -> float:
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1]


def build(profile: str) -> dict[str, str]:
    """The paths of the executables `conjoin` and `bench`."""
    command = ["cargo", "build", "--profile", profile, "--bin", "conjoin", "--bench", "bench"]
    output = subprocess.check_output(
        [*command, "--message-format=json-render-diagnostics"], cwd=ROOT
    )
    messages = map(json.loads, output.splitlines())
    return {it["target"]["name"]: it["executable"] for it in messages if it.get("executable")}


@dataclass
class Bench:
    executables: dict[str, str]
    data: Path
    """The folder of `suites` and `grammars`."""
    scratch: Path
    repeats: int
    sample: int | None
    """About how many cases of a file to take."""
    udpipe: Path
    released: Path | None

    @property
    def command(self) -> str:
        return self.executables["conjoin"]

    def sampled(self, cases: list[Case], share: float = 1) -> list[Case]:
        """Spread evenly over the file."""
        return cases[:: max(1, int(len(cases) / (self.sample * share)))] if self.sample else cases

    def cases(self, name: str) -> list[dict[str, Any]]:
        return list(map(json.loads, self.suite(name).read_text().splitlines()))

    @property
    def xtag(self) -> Path:
        return self.data / "grammars/xtag-english"

    def suite(self, name: str) -> Path:
        return self.data / f"suites/{name}.jsonl"

    def write_cases(self, name: str, cases: Iterable[dict[str, Any]]) -> Path:
        path = self.scratch / f"{name}.jsonl"
        path.write_text("".join(json.dumps(case) + "\n" for case in cases))
        return path

    def write_suite(self, name: str, sentences: Iterable[str]) -> Path:
        return self.write_cases(name, ({"text": text} for text in sentences))

    def conjoin(self, grammar: str | Path, suite: Path, mode: str, exact: bool = False) -> Run:
        if "bench" not in self.executables:
            raise Unsound("it measures the library, so --built must name BENCH too")
        job = {"grammar": str(grammar), "input": str(suite), "mode": mode, "exact": exact}
        return self._steadiest([self.executables["bench"], "--job", json.dumps(job)])

    def peer(self, name: str, suite: Path, *arguments: str) -> Run:
        interpreter, script = PEERS[name]
        return self._steadiest([interpreter, str(HERE / "peers" / script), str(suite), *arguments])

    def _steadiest(self, command: list[str]) -> Run:
        """Each pass does the same work, so the least time for each step is the least disturbed."""
        outputs = [
            subprocess.check_output(command, timeout=PASS_SECONDS) for _ in range(self.repeats)
        ]
        runs = [Run(**json.loads(output)) for output in outputs]
        runs[0].tokens = list(map(min, zip(*(run.tokens for run in runs), strict=True)))
        runs[0].utterances = list(map(min, zip(*(run.utterances for run in runs), strict=True)))
        return runs[0]
