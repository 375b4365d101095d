#!/usr/bin/env python3
"""Writes the open-class lexicon of the built-in English grammar from WordNet 3.0.

usage: scripts/wordnet/derive.py [--check] [FOLDER]

FOLDER is /usr/share/wordnet by default, where Debian's wordnet-base puts it. Whatever the other
files of the grammar list is left out, so run this again after changing their word lists.
With --check nothing is written, and the exit status says whether the lexicon is up to date.
"""

import argparse
import re
import sys
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from database import PARTS_OF_SPEECH, Sense, WordNet
from inflection import (
    Strong,
    doubled,
    is_short,
    past_and_participle,
    plural,
    with_ed,
    with_ing,
    with_s,
)

GRAMMAR = Path(__file__).resolve().parents[2] / "grammars" / "english"
OUTPUT = GRAMMAR / "wordnet.ctag"


def words(text: str) -> set[str]:
    return set(text.split())


# WordNet has `he` for helium and `does` for deer. No lemma with one of these forms is taken.
GRAMMATICAL = words(
    """a about above after against all along am among an and another any anybody are around as at
    be been before behind being below beside between both but by can could did do does done down
    during each either enough every few fewer for from had has have he her here hers him his how i
    if in inside into is it its less least many may me might mine more most much must my near
    neither no nobody none nor not nothing now of off on once one only onto or other our out outside
    over per same several shall she should since so some somebody someone something such than that
    the their them then there these they this those through till to today tomorrow tonight too under
    until up upon us very was we were what when where whatever which while who whom whose why will
    with without would yes yesterday yet you your zero two three four five six seven eight nine ten
    eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen twenty thirty forty
    fifty sixty seventy eighty ninety hundred thousand million billion trillion dozen"""
)
PARTICLES = words(
    """about across ahead along apart around aside away back by down forward in off on out over
    round through together up"""
)
ALSO_PREPOSITIONS = {"about", "across", "along", "around", "by", "in", "on", "over", "through"}
PREPOSITIONS = words("about after against as at for from in into of on to upon with")

# WordNet's sentence frames, by number. Where one has an unnamed PP, that is a modifier here.
FRAMES = {
    "intransitive": (1, 2, 4, 12, 13, 22, 23, 27),
    "transitive": (8, 9, 10, 11, 15, 16, 17, 18, 19, 20, 21, 30, 31),
    "ditransitive": (14,),
    "@with-preposition(to)": (12, 27),
    "@with-preposition(on)": (13,),
    "@with-object-and(to)": (15,),
    "@with-object-and(from)": (16,),
    "@with-object-and(with)": (17, 31),
    "@with-object-and(of)": (18,),
    "linking": (6, 7),
    "resultative": (5,),
    "@saying": (26,),
    "wondering": (29,),
    "@subject-control": (28,),
    "object-control": (24,),
    "@gerundive": (33,),
}
# A verb does not get a frame if the grammar lists it with one of the frame's rivals.
RIVALS = {
    "transitive": {"transitive-prepositional"},
    "@subject-control": {"raising", "@gerundive"},
    "@gerundive": {"raising"},
    "object-control": {"@accusative(inf)", "promising"},
    "@saying": {"@accusative(inf)"},
}

# An adjective that the grammar lists with one of these gets nothing more.
WHOLE_ADJECTIVES = {
    "adjective",
    "adjective.predicative",
    "adjective-with-object",
    "@ordinary",
    "@of-origin",
}

# Lexicographer files: animal, artifact, body, group, location, object, person, quantity, shape.
COUNTABLE = {5, 6, 8, 14, 15, 17, 18, 23, 25}
PERSON = 18
UNCOUNTABLE = {13, 27}  # food and substance

TIERS = (1, 0.3, 0.1, 0.03, 0.01, 0.003)
# A use that is this much rarer than another use of the same spelling is left out.
NEGLIGIBLE = 0.0007
# Likewise for a use that is in doubt anyway.
RARE = 0.03
# And for a frame, against all uses of its verb.
RARE_FRAME = 0.007
# How often a listed name is taken to occur, against words such as `bill` and `lee`.
NAME_COUNT = 100
# A lemma is taken if its senses count for this much, or if the glosses use it this often.
TAGGED = 1.4
MENTIONS = {"noun": 3, "verb": 1, "adj": 3, "adv": 2}

Lemma = tuple[str, str]  # part of speech and spelling


class Handwritten:
    """What the grammar's other files already say."""

    def __init__(self) -> None:
        files = sorted(path for path in GRAMMAR.glob("*.ctag") if path != OUTPUT)
        text = re.sub("#.*", "", "".join(path.read_text(encoding="utf-8") for path in files))
        self.trees: dict[tuple[str, str], set[str]] = defaultdict(set)
        self.strong: Strong = {}
        self.irregular: set[tuple[str, str]] = set()
        for statement in re.split(r"\n(?=\S)", text):
            head, _, body = statement.partition(":")
            match head.split():
                case ["words", source, "->", *trees]:
                    for word in re.sub(r'\[.*?\]|".*?"', " ", body).split():
                        self.trees[source, word].update(trees)
                case ["irregular", paradigm, *columns]:
                    for lemma, *forms in (row.split() for row in body.split(",")):
                        self.irregular.add((paradigm, lemma))
                        if columns == ["past", "participle"]:
                            past = with_ed(lemma) if forms[0] == "_" else forms[0]
                            self.strong[lemma] = (past, past if forms[1] == "_" else forms[1])

    def lists(self, word: str, *sources: str) -> set[str]:
        return {tree for source in sources for tree in self.trees.get((source, word), ())}


class Lexicon:
    """Word lists and irregular forms, by the heading of their statement."""

    def __init__(self, wordnet: WordNet) -> None:
        self.wordnet, self.hand = wordnet, Handwritten()
        self.lists: dict[tuple[str, float], set[str]] = defaultdict(set)
        self.rows: dict[str, set[str]] = defaultdict(set)
        self.lemmas: set[Lemma] = set()
        ends = r"(?=[;\")]|$| (?:of|in|to|for|with|that|is|was|by|from|on)\b)"
        bare = rf"\b(?:of|with|for|in|by|from|at|on|without|much) ([a-z]+){ends}"
        self.bare = Counter(re.findall(bare, wordnet.text, re.MULTILINE))
        self.counted = Counter(re.findall(rf"\ban? ([a-z]+){ends}", wordnet.text, re.MULTILINE))
        adders = {"noun": self.noun, "verb": self.verb, "adj": self.adjective, "adv": self.adverb}
        for (pos, lemma), weight in self.chosen().items():
            adders[pos](lemma, self.senses(pos, lemma), weight)
        self.phrasal_verbs()

    def senses(self, pos: str, lemma: str) -> list[Sense]:
        senses = [it for it in self.wordnet.senses[pos].get(lemma, []) if not it.is_instance]
        is_name = pos == "noun" and not lemma.islower()
        return [sense for sense in senses if not is_name or sense.topic == PERSON]

    def is_redundant(self, pos: str, capitalised: str) -> bool:
        """Case is folded, so `Father` adds nothing to `father`."""
        listed = self.hand.lists(capitalised, "Name", "Title") if pos == "noun" else None
        return bool(listed or self.senses(pos, capitalised.lower()))

    def forms(self, pos: str, lemma: str) -> dict[str, float]:
        """The forms of a lemma, each with a rough share of its occurrences."""
        if pos == "noun":
            return {(plural(self.wordnet, lemma) or with_s(lemma)).split("/")[0]: 0.3, lemma: 0.7}
        if pos != "verb":
            return {lemma: 1}
        stem = (doubled(self.wordnet, pos, lemma) or lemma).split("/")[0]
        pasts = "/".join(self.hand.strong.get(lemma, [with_ed(stem)])).split("/")
        return {with_s(lemma): 0.1, with_ing(stem): 0.15, lemma: 0.3} | dict.fromkeys(pasts, 0.4)

    def chosen(self) -> dict[Lemma, float]:
        """The lemmas to list, each weighted against the commonest use of its spelling."""
        uses: dict[str, dict[Lemma, float]] = defaultdict(dict)
        common: set[str] = set()
        for pos in PARTS_OF_SPEECH:
            for lemma in self.wordnet.senses[pos]:
                count = total(self.senses(pos, lemma))
                if not count or not re.fullmatch("[A-Za-z][a-z]+(-[a-z]+)*", lemma):
                    continue
                if not lemma.islower() and self.is_redundant(pos, lemma):
                    continue
                forms = self.forms(pos, lemma)
                mentions = sum(self.wordnet.in_glosses[form] for form in forms)
                is_noise = len(lemma) < 3 and count < 3 and lemma != "ox"
                if is_noise or GRAMMATICAL & {form.lower() for form in forms}:
                    continue
                for form, share in forms.items():
                    uses[form][pos, lemma] = count * share
                is_listed = self.hand.lists(lemma, pos) or (pos, lemma) in self.hand.irregular
                if count >= TAGGED or mentions >= MENTIONS[pos] or is_listed:
                    common.update(forms)
        names = {name.lower() for source, name in self.hand.trees if source == "Name"}
        # A spelling that is listed at all is never guessed, so it needs all its uses.
        lemmas = sorted({key for form in common for key in uses[form] if key[1] in common})
        weights = {}
        for pos, lemma in lemmas:
            rivals = uses[lemma]
            weight = rivals[pos, lemma] / max(*rivals.values(), NAME_COUNT * (lemma in names))
            verbs = {other for it, other in rivals if it == "verb" and pos != "verb"}
            if verbs - {lemma} and lemma.endswith(("ed", "ing")):
                # The verb's own participle or gerund does as well as a rare `hired` or `hiring`.
                weight, least = weight**1.5, RARE / 3
            elif verbs:
                least = RARE if total(self.senses(pos, lemma)) < TAGGED else RARE / 4
            else:
                least = NEGLIGIBLE if pos == "verb" else RARE / 4
            if weight >= least:
                weights[pos, lemma] = weight
        return weights

    def add(self, source: str, trees: str, lemma: str, weight: float) -> None:
        tier = min(TIERS, key=lambda tier: max(tier / weight, weight / tier))
        self.lists[f"words {source} -> {trees}", tier].add(lemma)
        self.lemmas.add((source, lemma))

    def add_row(self, paradigm: str, columns: str, lemma: str, forms: str | None) -> None:
        if forms:
            self.rows[f"irregular {paradigm} {columns}"].add(f"{lemma} {forms}")

    def noun(self, lemma: str, senses: list[Sense], weight: float) -> None:
        if "nouns" in self.hand.lists(lemma, "noun") or "nouns" in self.hand.lists(lemma, "N"):
            return
        if re.search("[^sui]s$", lemma) and not self.wordnet.in_glosses[with_s(lemma)]:
            singulars = (lemma[:-1], lemma[:-2], lemma[:-3] + "y")
            if not any(self.senses("noun", it) and with_s(it) == lemma for it in singulars):
                self.add("N", "nouns [@either-number]", lemma, weight)
            elif lemma.endswith("ics"):
                self.add("N", "nouns [@singular]", lemma, weight)
            return
        # WordNet does not say what is countable. The senses and the glosses' articles hint at it.
        countable = total([sense for sense in senses if sense.topic in COUNTABLE]) / total(senses)
        bare, counted = self.bare[lemma], self.counted[lemma]
        is_count = bare * 2 <= counted if countable > 0.5 else bare * 8 < counted
        is_count &= counted > 0 or self.wordnet.in_glosses[with_s(lemma)] > 0
        is_count &= not any(sense.topic in UNCOUNTABLE for sense in senses[:3]) or counted > 20
        # A rare noun that needed no article would fit wherever its verb stands.
        is_count |= weight < 0.1 and bool(self.senses("verb", lemma)) and bare < 3
        self.add("noun", "nouns [-mass]" if is_count else "nouns", lemma, weight)
        if ("noun", lemma) not in self.hand.irregular:
            self.add_row("noun", "plural", lemma, plural(self.wordnet, lemma))

    def verb(self, lemma: str, senses: list[Sense], weight: float) -> None:
        listed = self.hand.lists(lemma, "verb")
        for family, numbers in FRAMES.items():
            share = share_of(senses, numbers)
            if family == "intransitive":
                # `reopen` is used as `open` is.
                base = self.senses("verb", lemma.removeprefix("re"))
                if base and len(lemma) > 5 and total(senses) < 10:
                    share = max(share, share_of(base, numbers) / 10)
            elif listed & {family, *RIVALS.get(family, ())}:
                continue
            if share >= RARE_FRAME:
                self.add("verb", family, lemma, weight * share)
        if listed or ("verb", lemma) in self.lemmas:
            self.add_row("verb", "doubled", lemma, doubled(self.wordnet, "verb", lemma))
            if ("verb", lemma) not in self.hand.irregular:
                forms = past_and_participle(self.wordnet, lemma, self.hand.strong)
                self.add_row("verb", "past participle", lemma, forms and " ".join(forms))

    def phrasal_verbs(self) -> None:
        for phrase, senses in self.wordnet.senses["verb"].items():
            verb, *rest = phrase.split("_")
            listed = self.hand.lists(verb, "verb")
            if not rest or not (listed or ("verb", verb) in self.lemmas):
                continue
            weight = 1 if total(senses) >= TAGGED else 0.3
            if len(rest) == 1 and rest[0] in PREPOSITIONS:
                family = f"@with-preposition({rest[0]})"
                taken = any(
                    verb in self.lists.get((f"words verb -> {family}", it), ()) for it in TIERS
                )
                if family not in listed and not taken and share_of(senses, FRAMES["transitive"]):
                    self.add("verb", family, verb, weight * 0.3)
            if rest[0] not in PARTICLES or not PREPOSITIONS.issuperset(rest[1:]):
                continue
            entry = f"{verb}+{rest[0]}"
            families = {
                "particle": len(rest) > 1 or share_of(senses, FRAMES["intransitive"]),
                "transitive-particle": len(rest) == 1
                and f"@with-preposition({rest[0]})" not in listed
                and share_of(senses, FRAMES["transitive"]),
            }
            for family, fits in families.items():
                if fits and family not in self.hand.lists(entry, "verb"):
                    # WordNet writes `talk about` as it writes `pick up`.
                    is_doubtful = family != "particle" and rest[0] in ALSO_PREPOSITIONS
                    self.lists[f"words verb -> {family}", 0.01 if is_doubtful else 1].add(entry)

    def adjective(self, lemma: str, senses: list[Sense], weight: float) -> None:
        listed = self.hand.lists(lemma, "short", "long", "A")
        is_listed = listed & WHOLE_ADJECTIVES
        paradigm = "short" if is_short(self.wordnet, lemma) else "long"
        if paradigm == "short" and (not is_listed or self.hand.lists(lemma, "short")):
            self.add_row("short", "doubled", lemma, doubled(self.wordnet, "adj", lemma))
        if is_listed:
            return
        trees = "@ordinary"
        if not lemma.islower():
            trees = "@of-origin"
        elif lemma.endswith(("ed", "ing")) and all(it.position == "a" for it in senses[:1]):
            trees = "adjective.attributive [class=plain]"
        elif all(sense.position == "p" for sense in senses) and lemma.startswith("a"):
            trees = "adjective.predicative"
        self.add(paradigm, trees, lemma, weight)

    def adverb(self, lemma: str, _senses: list[Sense], weight: float) -> None:
        placed = {it for it in self.hand.lists(lemma, "Adv") if re.match("adverb|circumstance", it)}
        if lemma.endswith("ly") and not placed:
            self.add("Adv", "@manner-adverb", lemma, weight)
        elif lemma.islower() and not self.hand.lists(lemma, "Adv", "Deg", "P", "Intj"):
            self.add("Adv", "adverb-after @plain-adverb", lemma, weight * 0.3)

    def lines(self) -> Iterator[str]:
        yield "ctag 1"
        yield f"# {len(self.lemmas):,} open-class lemmas. Do not edit: scripts/wordnet writes this."
        yield "# Derived from WordNet 3.0, Princeton University, under this licence:\n#"
        yield from (f"# {line}".rstrip() for line in self.wordnet.licence())
        for heading, tier in sorted(self.lists, key=lambda key: (key[0], -key[1])):
            yield f"\n{heading}{'' if tier == 1 else f' weight {tier}'}:"
            yield from wrap(" ".join(sorted(self.lists[heading, tier])))
        for heading, rows in sorted(self.rows.items()):
            yield f"\n{heading}:"
            text = ", ".join(row.replace(" ", "~") for row in sorted(rows))
            yield from (line.replace("~", " ") for line in wrap(text))


def total(senses: list[Sense]) -> float:
    return sum(sense.count for sense in senses)


def share_of(senses: list[Sense], frames: tuple[int, ...]) -> float:
    """How much of a verb's use has one of these frames."""
    return total([sense for sense in senses if sense.frames.intersection(frames)]) / total(senses)


def wrap(text: str) -> list[str]:
    return textwrap.wrap(
        text, 100, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=(__doc__ or "").partition("\n")[0])
    parser.add_argument("folder", nargs="?", type=Path, default=Path("/usr/share/wordnet"))
    parser.add_argument("--check", action="store_true", help="only compare with the lexicon")
    arguments = parser.parse_args()
    if not (arguments.folder / "data.noun").is_file():
        parser.error(f"{arguments.folder} holds no WordNet; install wordnet-base or name a folder")
    text = "\n".join(Lexicon(WordNet(arguments.folder)).lines()) + "\n"
    if not arguments.check:
        OUTPUT.write_text(text, encoding="utf-8")
    elif text != OUTPUT.read_text(encoding="utf-8"):
        print(f"{OUTPUT} is out of date; run scripts/wordnet/derive.py", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
