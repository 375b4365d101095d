"""How cost grows with the length of an utterance and the size of the lexicon."""

import math
import random
import statistics
from collections.abc import Callable, Sequence
from pathlib import Path

from library import attachment_sentence
from report import Curve, Report, duration
from runs import HERE, Bench

# What a fit may exceed a whole exponent by, for noise and for caches that fill.
TOLERANCE = 0.2


def repeated(length: int) -> str:
    return " ".join("a" * length)


# Each with its grammar, its sentence of about a length, the longest, and the exponent allowed.
INPUTS: list[tuple[str, str | Path, Callable[[int], str], int, int]] = [
    ("left-branching", HERE / "workloads/left.ctag", repeated, 960, 1),
    ("right-branching", HERE / "workloads/right.ctag", repeated, 960, 1),
    (
        "list of names",
        "english",
        lambda it: ", ".join(["Kim "] * (it // 2)) + "and Lee left",
        160,
        3,
    ),
    (
        "context-free, ambiguous",
        HERE / "workloads/attachment.ctag",
        lambda it: attachment_sentence(it // 3, random.Random(1)),
        160,
        3,
    ),
    ("wrapping, ambiguous", HERE / "workloads/wrapping.ctag", repeated, 24, 6),
]


def exponent(lengths: Sequence[int], costs: Sequence[float]) -> float:
    """The slope on logarithmic axes, over the longer half of the inputs."""
    half = len(lengths) // 2
    logarithms = ([math.log(max(it, 1e-9)) for it in axis[half:]] for axis in (lengths, costs))
    return statistics.linear_regression(*logarithms).slope


def length(bench: Bench, report: Report) -> None:
    for name, grammar, sentence, longest, most in INPUTS:
        texts = [sentence(round(longest / 1.4**step)) for step in reversed(range(8))]
        lengths = [len(text.split()) for text in texts]
        suites = (bench.write_suite("growth", [text]) for text in texts)
        runs = [bench.conjoin(grammar, suite, "finals", exact=True) for suite in suites]
        idle = bench.conjoin(grammar, bench.write_suite("growth", []), "finals").peak_bytes
        time = exponent(lengths, [run.total for run in runs])
        items = exponent(lengths, [run.items or 0 for run in runs])
        grown = [run.peak_bytes - idle for run in runs]
        memory = f"{exponent(lengths, grown):.2f}" if grown[-1] > 2e6 else "too little"
        inexact = sum(run.inexact or 0 for run in runs)
        report.curves.append(Curve(name, lengths, runs))
        span, peak = f"{lengths[0]} to {lengths[-1]}", f"{runs[-1].peak_bytes / 1e6:.0f}"
        exponents = [f"{time:.2f}", f"{items:.2f}", memory]
        report.growth.append([name, span, duration(runs[-1].total), peak, *exponents, str(inexact)])
        sound = not inexact and all(run.parsed for run in runs)
        measured = f"n^{time:.2f}" + ("" if sound else ", but pruned or not parsed")
        report.target(f"growth: {name}", f"n^{most}", measured, sound and time <= most + TOLERANCE)


def lexicon(bench: Bench, report: Report) -> None:
    chance = random.Random(1)
    suite = bench.write_suite("lexicon", [attachment_sentence(3, chance) for _ in range(2000)])
    small, large = HERE / "workloads/attachment.ctag", bench.scratch / "large.ctag"
    nouns = "".join(f"  noun{number}\n" for number in range(100_000))
    large.write_text(f"{small.read_text()}words N -> noun:\n{nouns}")
    ratio = (
        bench.conjoin(large, suite, "finals").total / bench.conjoin(small, suite, "finals").total
    )
    report.ratio_target("growth: 100,000 more words in the lexicon", ratio, most=1 + TOLERANCE)
