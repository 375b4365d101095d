"""Holds conjoin against hassil on sentences sampled from Home Assistant's templates.

For each language it reports how often the two agree on one command, and how often conjoin gives
the actions of two commands, or of two names in one command, joined by the language's conjunction.
The rest must be refused. It fails below 99% agreement, or on one wrong action.
"""

import argparse
import json
import random
import re
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

from sampling import DATA, HERE, Language, languages

ROOT = Path(__file__).parents[2]
LEAST_AGREEMENT = 0.99


def cases(code, count, seed, cache):
    """The house, and sentences with hassil's actions. hassil is slow, so a folder may keep them."""
    path = cache and cache / f"{code}-{count}-{seed}.json"
    if path and path.exists():
        return json.loads(path.read_text("utf-8"))
    language, rng = Language(code), random.Random(f"{code} {seed}")
    texts = [language.sample(rng) for _ in range(count)]
    skip_words = language.intents.skip_words
    for at in range(0, count if skip_words else 0, 10):
        texts[at] = language.space.join(rng.sample([texts[at], rng.choice(skip_words)], 2))
    found = {"house": language.house, "cases": [(text, language.actions(text)) for text in texts]}
    if path:
        path.write_text(json.dumps(found), "utf-8")
    return found


def parse(binary, code, house, texts):
    requests = [{"op": "define", "entries": house}, {"op": "context", "area": HERE}]
    for text in texts:
        requests += [{"op": "hypothesis", "text": text}, {"op": "end"}]
    done = subprocess.run(
        [binary, "parse", "--grammar", DATA / f"{code}.json", "--input", "json", "--emit", "final"],
        input="".join(json.dumps(request) + "\n" for request in requests),
        stdout=subprocess.PIPE,
        encoding="utf-8",
        check=True,
    )
    finals = [it for it in map(json.loads, done.stdout.splitlines()) if it["event"] == "final"]
    assert len(finals) == len(texts)
    meanings = [
        it["derivations"][0]["meaning"] if it["status"] == "complete" else [] for it in finals
    ]
    return [
        [{"intent": it["intent"], "slots": it["slots"]} for it in actions] for actions in meanings
    ]


def conjunction(code):
    """The side file's first conjunction, with the spaces that it is written with."""
    side_file = (ROOT / "grammars/templates/languages" / f"{code}.ctag").read_text("utf-8")
    word = re.search(r'conjunction and: _ "?(.+?)"? _', side_file)[1]
    if code[:2] in ("zh", "ja"):
        return word
    return f" {word[:-1]}" if word.endswith("*") else f" {word} "


def lists(code, count, seed, cache):
    """Commands in which two names stand for one, with the actions of the two single commands."""
    path = cache and cache / f"{code}-{count}-{seed}-lists.json"
    if path and path.exists():
        return json.loads(path.read_text("utf-8"))
    language, rng, found = Language(code), random.Random(f"{code} lists {seed}"), []
    for text, first, second in (language.pair(rng) for _ in range(count)):
        parts = [language.actions(text), language.actions(text.replace(first, second))]
        alone = language.space == "" or f" {first} " in f" {text} "
        slots = parts[0][0]["slots"] if all(parts) else {}
        # Of two named things, it is unclear whether both are in a place that is said once.
        is_clear = slots.get("name") != first or not {"area", "floor"} & slots.keys()
        if alone and is_clear and first in slots.values():
            both = text.replace(first, first + conjunction(code) + second)
            found.append((both, parts[0] + parts[1]))
    if path:
        path.write_text(json.dumps(found), "utf-8")
    return found


def compare(args, code):
    found = cases(code, args.samples, args.seed, args.cache)
    commands = [case for case in found["cases"] if case[1]]
    joined = [(a[0] + conjunction(code) + b[0], a[1] + b[1]) for a, b in pairwise(commands)]
    kinds = [found["cases"], joined, lists(code, args.samples // 5, args.seed, args.cache)]
    texts = [text for kind in kinds for text, _ in kind]
    actions = iter(parse(args.bin, code, found["house"], texts))
    singles, *several = [[(*case, next(actions)) for case in kind] for kind in kinds]

    differing = [it for it in singles if it[1] != it[2]]
    wrong = [it for kind in several for it in kind if it[2] not in ([], it[1])]
    refused = [it for kind in reversed(several) for it in kind if not it[2]]
    agreement = 1 - len(differing) / len(singles)
    right = " | ".join(f"{sum(it[1] == it[2] for it in kind)} of {len(kind)}" for kind in several)
    print(f"| `{code}` | {agreement:.1%} | {right} | {len(wrong)} |", flush=True)
    for text, expected, own in (differing + wrong + (refused if args.refused else []))[: args.show]:
        print(f"  {text}\n    hassil:  {expected}\n    conjoin: {own}")
    return agreement >= LEAST_AGREEMENT and not wrong


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("languages", nargs="*", default=languages())
    parser.add_argument("--bin", default=ROOT / "target/debug/conjoin")
    parser.add_argument("--samples", type=int, default=300, help="sentences for each language")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cache", type=Path, help="a folder that keeps hassil's answers")
    parser.add_argument("--show", type=int, default=3, help="differences to show for each language")
    parser.add_argument("--refused", action="store_true", help="show refusals too")
    args = parser.parse_args()
    print("| Language | Agreement | Two commands | Two names | Wrong |\n|---|---|---|---|---|")
    failed = [code for code in args.languages if not compare(args, code)]
    sys.exit(f"failed: {' '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
