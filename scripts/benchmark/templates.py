"""Home Assistant's own templates, read by Conjoin and by hassil."""

import json
from pathlib import Path

import home_assistant_intents
from command import first_word
from report import Report
from runs import Bench, Unsound

DATA = Path(home_assistant_intents.__file__).parent / "data"
MOST_MEGABYTES = 200


def filled(bench: Bench, name: str) -> Path:
    """The suite with its names in every case, as the jobs want them."""
    lines: list[str] = []
    names: list[object] = []
    for case in map(json.loads, bench.suite(name).read_text().splitlines()):
        names = case.get("define", names)
        lines.append(json.dumps({**case, "define": names}) + "\n")
    path = bench.scratch / f"{name}.jsonl"
    path.write_text("".join(lines))
    return path


def templates(bench: Bench, report: Report) -> None:
    for language, word in (("en", "turn"), ("de", "schalte")):
        work, grammar = f"templates-{language}", DATA / f"{language}.json"
        suite = filled(bench, work)
        ours = report.add(work, "Conjoin, meanings", bench.conjoin(grammar, suite, "meanings"))
        theirs = report.add(work, "hassil", bench.peer("hassil", suite, language))
        if ours.parsed != theirs.parsed:
            raise Unsound(f"Conjoin matches {ours.parsed} sentences, and hassil {theirs.parsed}")
        report.ratio_target(f"{work}: speed against hassil", theirs.total / ours.total, least=10)
        ready = min(first_word(bench, grammar, word) for _ in range(2 * bench.repeats))
        report.time_target(f"{work}: start to first word", 0.5, ready)
        peak = ours.peak_bytes / 1e6
        report.target(
            f"{work}: memory", f"under {MOST_MEGABYTES} MB", f"{peak:.0f} MB", peak < MOST_MEGABYTES
        )
