#!/usr/bin/env python3
"""Measures the figures of docs/workbench.md and docs/imported-grammars.md.

usage: measure.py BINARY FOLDER [PART ...]

FOLDER holds `grammars` and `suites`. The parts are growth, search, check, load and arabic.
Times are seconds of CPU.
"""

import json
import re
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

BINARY, SHARED = sys.argv[1], Path(sys.argv[2])
XTAG, FRENCH, ARABIC = (
    str(SHARED / "grammars" / name) for name in ("xtag-english", "xmg-french", "xmg-arabic")
)
FORMS = ("rtg", "left-corner")


def run(*arguments: str, text: str = "") -> tuple[float, str]:
    """The command's time, and all that it wrote."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        [BINARY, *arguments], input=text, capture_output=True, text=True, check=True
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return seconds, done.stdout + done.stderr


def growth() -> None:
    for grammar in (XTAG, FRENCH):
        for form in FORMS:
            print(
                Path(grammar).name,
                form,
                run("export", form, "-g", grammar)[1].splitlines()[1],
            )


def search() -> None:
    for grammar, lengths in ((XTAG, "1-3"), (FRENCH, "1-6")):
        for form in FORMS:
            options = [
                "--unanchored",
                "--length",
                lengths,
                "-n",
                "100000000",
                "--max-steps",
                "100000000",
            ]
            _, output = run("generate", "--derivations", form, "-g", grammar, *options)
            print(Path(grammar).name, form, output.splitlines()[-1])


def check() -> None:
    print(f"check on XTAG: {run('check', '-g', XTAG)[0]:.2f}")


def enlarged(folder: Path, times: int) -> str:
    """XTAG with each word of its morphology and lexicon copied under other names."""
    copy = Path(shutil.copytree(XTAG, folder / f"xtag{times}", copy_function=shutil.copyfile))
    words = {
        "morphology/trunc_morph.flat": r"(?m)(^\S+\s+|#)",
        "syntax/syntax-coded.flat": r"(<<INDEX>>|<<ENTRY>>)(?!\x06)",
    }
    for name, pattern in words.items():
        text = (copy / name).read_text("latin-1")
        if "morph" in name:
            text = "".join(line for line in text.splitlines(keepends=True) if line[0].isalpha())
        copies = [re.sub(pattern, rf"\1q{number}", text) for number in range(1, times)]
        if "morph" in name:
            copies = [re.sub(r"(?m)^(?=\S)", f"q{at + 1}", it) for at, it in enumerate(copies)]
        with (copy / name).open("a", encoding="latin-1") as file:
            file.write("\n" + "".join(copies))
    return str(copy)


def load() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for times in (1, 5, 10):
            grammar = enlarged(Path(folder), times)
            seconds = statistics.median(
                run("parse", "-g", grammar, text="dogs\n")[0] for _ in range(5)
            )
            print(f"XTAG with {times} times its lexicon, to the first word: {seconds:.3f}")


def arabic() -> None:
    """The median of each suite's sentences, by the times that `conjoin test` saves."""
    times: list[float] = []
    with tempfile.TemporaryDirectory() as folder:
        suite, saved = Path(folder, "arabic.suite"), Path(folder, "arabic.run")
        for start in ("sv", "pn", "sn"):
            lines = (SHARED / "suites" / f"arabic-{start}.jsonl").read_text().splitlines()
            cases = "".join(f"{json.loads(line)['text']}\n  todo: time only\n" for line in lines)
            suite.write_text(f"suite 1\n% start {start}\n{cases}")
            run("test", str(suite), "-g", ARABIC, "--save", str(saved))
            times += [
                int(line.split("\t")[3]) / 1000 for line in saved.read_text().splitlines()[1:]
            ]
    print(f"{len(times)} Arabic sentences: median {statistics.median(times):.2f} ms on the clock")


PARTS = {part.__name__: part for part in (growth, search, check, load, arabic)}
for chosen in sys.argv[3:] or PARTS:
    PARTS[chosen]()
