"""Home Assistant's own templates, read by Conjoin and by hassil."""

from itertools import groupby
from pathlib import Path
from typing import Any

import home_assistant_intents
import piped
from command import first_word
from report import Report
from runs import Bench, Unsound

DATA = Path(home_assistant_intents.__file__).parent / "data"
MOST_MEGABYTES = 200


def filled(bench: Bench, name: str) -> list[dict[str, Any]]:
    """A suite with its names in every case."""
    cases: list[dict[str, Any]] = []
    names: list[object] = []
    for case in bench.cases(name):
        names = case.get("define", names)
        cases.append({**case, "define": names})
    return cases


def matched(bench: Bench, grammar: Path, cases: list[dict[str, Any]]) -> tuple[float, int, int]:
    """The time for the finals, how many are complete, and the peak memory. Names are not timed."""
    seconds, complete = 0.0, 0
    with piped.loaded(bench.command, ["--grammar", grammar, "--emit", "final"]) as conjoin:
        for names, group in groupby(cases, lambda case: case["define"]):
            conjoin.ask({"op": "define", "replace": True, "entries": names})
            said = ([{"op": "hypothesis", "text": it["text"]}, {"op": "end"}] for it in group)
            spent, finals = conjoin.finals([request for pair in said for request in pair])
            seconds += spent
            complete += sum(final["status"] == "complete" for final in finals)
        return seconds, complete, conjoin.peak_bytes()


def templates(bench: Bench, report: Report) -> None:
    for language, word in (("en", "turn"), ("de", "schalte")):
        work, grammar = f"templates-{language}", DATA / f"{language}.json"
        cases = bench.sampled(filled(bench, work))
        seconds, complete, peak = min(matched(bench, grammar, cases) for _ in range(bench.repeats))
        theirs = bench.peer("hassil", bench.write_cases(work, cases), language)
        if complete != theirs.parsed:
            raise Unsound(f"Conjoin matches {complete} sentences, and hassil {theirs.parsed}")
        report.ratio_target(f"{work}: speed against hassil", theirs.total / seconds, least=30)
        report.time_target(f"{work}: start to first word", 0.2, first_word(bench, grammar, word))
        wanted, megabytes = f"under {MOST_MEGABYTES} MB", peak / 1e6
        report.target(f"{work}: memory", wanted, f"{megabytes:.0f} MB", megabytes < MOST_MEGABYTES)
