"""The library on one core, beside its peers."""

import random

from report import Report
from runs import HERE, Bench, Unsound, percentile


def xtag(bench: Bench, report: Report) -> None:
    for name in "xtag-derivations", "coordination":
        work = f"XTAG, {name}"
        run = report.add(work, "Conjoin", bench.conjoin(bench.xtag, bench.suite(name), "partials"))
        report.time_target(f"{work}: median token", 1e-3, percentile(run.tokens, 50))
        report.time_target(f"{work}: 99th percentile", 25e-3, percentile(run.tokens, 99))
        peak = run.peak_bytes / 1e6
        report.target(f"{work}: memory", "at most 300 MB", f"{peak:.0f} MB", peak <= 300)
        report.target(f"{work}: pruned utterances", "0", str(run.inexact), not run.inexact)
    work = "XTAG, 30 to 40 words"
    suite = bench.write_suite("long", (HERE / "workloads/long.txt").read_text().splitlines())
    run = report.add(work, "Conjoin", bench.conjoin(bench.xtag, suite, "partials"))
    report.time_target(f"{work}: worst token", 0.1, max(run.tokens))


def prefixes(bench: Bench, report: Report) -> None:
    work, suite = "english, csli", bench.suite("csli")
    ours = report.add(work, "Conjoin, finals", bench.conjoin("english", suite, "finals"))
    report.add(work, "Conjoin, partials", bench.conjoin("english", suite, "partials"))
    report.add(work, "Conjoin, prefixes afresh", bench.conjoin("english", suite, "prefixes"))
    revoking = sum(bench.conjoin("english", suite, "revoke").tokens)
    report.ratio_target(f"{work}: revoking against adding", revoking / sum(ours.tokens), most=0.1)


def home(bench: Bench, report: Report) -> None:
    suite = bench.suite("home")
    ours = report.add("home", "Conjoin, meanings", bench.conjoin("home", suite, "meanings"))
    theirs = report.add("home", "hassil", bench.peer("hassil", suite))
    report.ratio_target("home: speed against hassil", theirs.total / ours.total, least=10)


def attachment_sentence(prepositions: int, chance: random.Random) -> str:
    def noun_phrase() -> str:
        nouns = ["cat", "dog", "hill", "park", "lamp"]
        return f"{chance.choice(['the', 'a'])} {chance.choice(nouns)}"

    phrases = [
        f"{chance.choice(['in', 'on', 'near'])} {noun_phrase()}" for _ in range(prepositions)
    ]
    return " ".join([noun_phrase(), chance.choice(["saw", "found"]), noun_phrase(), *phrases])


def context_free(bench: Bench, report: Report) -> None:
    """Up to six prepositions: beyond that, nearley's list of trees would decide the result."""
    work, chance = "context-free", random.Random(1)
    sentences = [attachment_sentence(count % 7, chance) for count in range(700)]
    suite = bench.write_suite("attachment", sentences)
    grammar = HERE / "workloads/attachment.ctag"
    ours = report.add(work, "Conjoin, finals", bench.conjoin(grammar, suite, "finals"))
    for peer, least in ("Lark", 30), ("nearley", 5):
        theirs = report.add(work, peer, bench.peer(peer, suite))
        if theirs.parsed != ours.parsed or theirs.counts not in ([], ours.counts):
            raise Unsound(f"{peer} and Conjoin disagree on the context-free grammar's parses")
        report.ratio_target(f"{work}: speed against {peer}", theirs.total / ours.total, least=least)
