"""Speed and accuracy on real text, beside link-grammar, spaCy and UDPipe 1."""

import gzip
import subprocess
import sys
from statistics import fmean

import piped
from report import Point, Report
from runs import HERE, Bench, Run, Unsound, percentile

Sentence = list[list[str]]
BEAMS = [1, 2, 3, 4, 8, 32]
# The points of LAS that a narrow beam may lose.
MOST_LOSS = 2
# Numbers of words, from 1.
EARLY, LATE = range(5, 16), range(40, 61)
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


def development(bench: Bench, name: str) -> list[Sentence]:
    return sentences(treebank(bench, f"{name}-dev"))


def forms(gold: list[Sentence]) -> list[list[str]]:
    return [[row[FORM] for row in sentence] for sentence in gold]


def labelled_score(conllu: str, gold: list[Sentence]) -> float:
    """The percentage of words with the right head and relation, subtypes aside."""
    parsed = sentences(conllu)
    if list(map(len, parsed)) != list(map(len, gold)):
        raise Unsound("a parser changed the tokens")
    wanted, got = (
        [(row[HEAD], row[RELATION].split(":")[0]) for sentence in it for row in sentence]
        for it in (gold, parsed)
    )
    return 100 * sum(one == other for one, other in zip(wanted, got, strict=True)) / len(wanted)


def train_udpipe(bench: Bench, _: Report) -> None:
    """On the files that Conjoin's model learned from. It takes an hour, so the model is kept."""
    if not bench.udpipe.exists():
        training = treebank(bench, "ewt-train") + treebank(bench, "atis-train")
        command = [sys.executable, str(HERE / "peers/train_udpipe.py"), str(bench.udpipe)]
        subprocess.run(command, input=training.encode(), check=True)


def our_point(bench: Bench, gold: list[Sentence], beam: int | None) -> Point:
    arguments = ["--beam", str(beam)] if beam else []
    passes = [piped.conllu(bench.command, forms(gold), arguments) for _ in range(bench.repeats)]
    seconds, conllu = min(passes)
    speed = sum(map(len, gold)) / seconds
    return Point("Conjoin", speed, labelled_score(conllu, gold), " ".join(arguments) or "default")


def peer_run(bench: Bench, name: str, gold: list[Sentence], *arguments: str) -> Run:
    return bench.peer(name, bench.write_suite("words", map(" ".join, forms(gold))), *arguments)


def peer_point(bench: Bench, name: str, gold: list[Sentence], *arguments: str) -> Point:
    """Only UDPipe gives Universal Dependencies, and so has a score."""
    run = peer_run(bench, name, gold, *arguments)
    score = labelled_score(run.conllu, gold) if run.conllu else None
    return Point(name, sum(map(len, gold)) / run.total, score)


def against_udpipe(
    bench: Bench, report: Report, work: str, gold: list[Sentence], ours: Point
) -> Point | None:
    if not bench.udpipe.exists():
        report.unmeasured(f"{work}: against UDPipe 1", "run the part train-udpipe first")
        return None
    theirs = peer_point(bench, "UDPipe 1", gold, str(bench.udpipe))
    assert ours.score is not None and theirs.score is not None
    wanted = f"above UDPipe 1's {theirs.score:.1f}"
    report.target(f"{work}: LAS", wanted, f"{ours.score:.1f}", ours.score > theirs.score)
    report.ratio_target(f"{work}: speed against UDPipe 1", ours.speed / theirs.speed, least=1)
    return theirs


def finals(bench: Bench, report: Report, name: str) -> None:
    work, gold = f"{name}-dev, finals", bench.sampled(development(bench, name))
    ours = our_point(bench, gold, None)
    link_grammar, spacy = (peer_point(bench, it, gold) for it in ("link-grammar", "spaCy"))
    ratio = ours.speed / link_grammar.speed
    report.ratio_target(f"{work}: speed against link-grammar", ratio, least=2)
    udpipe = against_udpipe(bench, report, work, gold, ours)
    beams = [ours, *(our_point(bench, gold, beam) for beam in BEAMS)]
    narrow = [it for it in beams if (it.score or 0) >= (ours.score or 0) - MOST_LOSS]
    best = max(narrow, key=lambda it: it.speed)
    row = f"{work}, {best.setting}, LAS {best.score:.1f}: speed against spaCy"
    report.ratio_target(row, best.speed / spacy.speed, least=2)
    report.points[f"{name}-dev"] = [*beams, link_grammar, spacy, *filter(None, [udpipe])]


def ewt(bench: Bench, report: Report) -> None:
    finals(bench, report, "ewt")


def atis(bench: Bench, report: Report) -> None:
    finals(bench, report, "atis")


def speech(bench: Bench, report: Report) -> None:
    work = "ewt-dev as speech"
    gold = bench.sampled(list(filter(None, map(spoken, development(bench, "ewt")))))
    ours = our_point(bench, gold, None)
    udpipe = against_udpipe(bench, report, work, gold, ours)
    report.points[work] = [ours, *filter(None, [udpipe])]


def partial_times(bench: Bench, gold: list[Sentence]) -> list[list[float]]:
    """For each sentence, the least time for each token's event, and then for the final."""

    def once() -> list[list[float]]:
        with piped.loaded(bench.command) as conjoin:
            requests = (piped.spoken({"text": " ".join(words)}) for words in forms(gold))
            return [list(map(conjoin.ask, sentence)) for sentence in requests]

    passes = zip(*(once() for _ in range(bench.repeats)), strict=True)
    return [list(map(min, zip(*sentence, strict=True))) for sentence in passes]


def live(bench: Bench, report: Report) -> None:
    work, whole = "ewt-dev, partials with meanings", development(bench, "ewt")
    gold = bench.sampled(whole)
    times = partial_times(bench, gold)
    tokens = [seconds for sentence in times for seconds in sentence[:-1]]
    ratio = peer_run(bench, "spaCy", gold, "prefixes").total / sum(map(sum, times))
    report.ratio_target(f"{work}: speed against spaCy on every prefix", ratio, least=5)
    report.time_target(f"{work}: 99th percentile", 5e-3, percentile(tokens, 99))
    report.time_target(f"{work}: worst", 30e-3, max(tokens))
    long = bench.sampled([it for it in whole if len(it) >= LATE.start], share=0.1)
    numbered = [pair for it in partial_times(bench, long) for pair in enumerate(it[:-1], 1)]
    early, late = (fmean(it for word, it in numbered if word in span) for span in (EARLY, LATE))
    report.ratio_target(f"{work}: words 40 to 60 against 5 to 15", late / early, most=3)
