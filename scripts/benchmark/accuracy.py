"""Accuracy on treebanks, beside UDPipe 1 trained on the same files."""

import gzip
import subprocess
import sys
from pathlib import Path

from report import Report
from runs import HERE, ROOT, Bench, Unsound

Sentence = list[list[str]]
# UDPipe takes over an hour to train, so its model is kept.
UDPIPE_MODEL = ROOT / "target/benchmark/english.udpipe"
FORM, UPOS, HEAD, RELATION = 1, 3, 6, 7


def sentences(conllu: str) -> list[Sentence]:
    blocks = [block.split("\n") for block in conllu.split("\n\n") if block.strip()]
    rows = [[line.split("\t") for line in block] for block in blocks]
    return [[row for row in block if row[0].isdigit()] for block in rows]


def treebank(bench: Bench, name: str) -> str:
    return gzip.decompress((bench.data / f"treebanks/{name}.conllu.gz").read_bytes()).decode()


def spoken(sentence: Sentence) -> Sentence:
    """In lower case and without punctuation. Empty if punctuation heads a word."""
    kept = [row for row in sentence if row[UPOS] != "PUNCT"]
    numbers = {"0": "0"} | {row[0]: str(number) for number, row in enumerate(kept, 1)}
    if any(row[HEAD] not in numbers for row in kept):
        return []
    return [
        [numbers[row[0]], row[FORM].lower(), *row[2:HEAD], numbers[row[HEAD]], *row[RELATION:]]
        for row in kept
    ]


def labelled_score(command: list[str | Path], gold: list[Sentence]) -> float:
    """The percentage of words with the right head and relation, subtypes aside."""
    tokens = "".join("".join(f"{row[FORM]}\n" for row in it) + "\n" for it in gold)
    parsed = sentences(subprocess.check_output(command, input=tokens, encoding="utf-8"))
    if list(map(len, parsed)) != list(map(len, gold)):
        raise Unsound(f"{command[0]} changed the tokens")
    wanted, got = (
        [(row[HEAD], row[RELATION].split(":")[0]) for sentence in it for row in sentence]
        for it in (gold, parsed)
    )
    return 100 * sum(one == other for one, other in zip(wanted, got, strict=True)) / len(wanted)


def treebanks(bench: Bench, report: Report) -> None:
    udpipe: list[str | Path] = [sys.executable, HERE / "peers/run_udpipe.py"]
    if not UDPIPE_MODEL.exists():
        UDPIPE_MODEL.parent.mkdir(parents=True, exist_ok=True)
        training = treebank(bench, "ewt-train") + treebank(bench, "atis-train")
        subprocess.run([*udpipe, "train", UDPIPE_MODEL], input=training.encode(), check=True)
    conjoin: list[str | Path] = [bench.executables["conjoin"], "parse"]
    conjoin += ["--input", "tokens", "--output", "conllu"]
    web, flights = (sentences(treebank(bench, name)) for name in ("ewt-dev", "atis-dev"))
    speech = list(filter(None, map(spoken, web)))
    for name, gold in ("ewt-dev", web), ("ewt-dev as speech", speech), ("atis-dev", flights):
        ours = labelled_score(conjoin, gold)
        theirs = labelled_score([*udpipe, "parse", UDPIPE_MODEL], gold)
        report.target(
            f"{name}: LAS", f"above UDPipe 1's {theirs:.1f}", f"{ours:.1f}", ours > theirs
        )
