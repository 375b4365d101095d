"""Reads the files of WordNet 3.0, whose format wndb(5) describes."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

PARTS_OF_SPEECH = ("noun", "verb", "adj", "adv")
SENSE_TYPES = {"1": "noun", "2": "verb", "3": "adj", "4": "adv", "5": "adj"}

# What a first sense counts for before any tagging, so that none is impossible.
UNSEEN = {"noun": 0.9, "verb": 0.4, "adj": 0.4, "adv": 0.1}


@dataclass(frozen=True)
class Sense:
    """One sense of one word."""

    topic: int  # the lexicographer file
    count: float  # occurrences in the tagged corpus
    frames: frozenset[int]
    position: str  # of an adjective: `a`ttributive, `p`redicative, or empty for both
    is_instance: bool


class WordNet:
    """Senses by part of speech and lemma, irregular forms, and the text of the glosses."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.glosses: list[str] = []
        counts = self._counts()
        self.senses = {pos: self._senses(pos, counts) for pos in PARTS_OF_SPEECH}
        self.exceptions = {pos: self._exceptions(pos) for pos in PARTS_OF_SPEECH}
        self.text = "\n".join(self.glosses)
        self.in_glosses = Counter(re.findall(r"[A-Za-z]+(?:-[a-z]+)*", self.text))

    def licence(self) -> list[str]:
        """The notice at the head of each data file."""
        numbered = (line for line in self._lines("data.adv") if line.startswith("  "))
        return [line.strip().partition(" ")[2] for line in numbered]

    def _lines(self, name: str) -> list[str]:
        return (self.folder / name).read_text(encoding="latin-1").splitlines()

    def _counts(self) -> Counter[tuple[str, str, int]]:
        """Tag counts by lemma, part of speech and sense number."""
        counts: Counter[tuple[str, str, int]] = Counter()
        for line in self._lines("cntlist.rev"):
            key, number, count = line.split()
            lemma, _, rest = key.partition("%")
            counts[lemma, SENSE_TYPES[rest[0]], int(number)] += int(count)
        return counts

    def _senses(self, pos: str, counts: Counter[tuple[str, str, int]]) -> dict[str, list[Sense]]:
        numbers = {}
        for line in self._lines(f"index.{pos}"):
            if not line.startswith(" "):
                fields = line.split()
                for number, offset in enumerate(fields[-int(fields[2]) :], 1):
                    numbers[fields[0], offset] = number
        senses = defaultdict(list)
        for line in self._lines(f"data.{pos}"):
            if line.startswith(" "):
                continue
            head, _, gloss = line.partition("|")
            self.glosses.append(gloss.strip())
            fields = head.split()
            end = 4 + 2 * int(fields[3], 16)
            frames = re.findall(r"\+ (\d\d) ([0-9a-f]{2})\b", head) if pos == "verb" else []
            for index, word in enumerate(fields[4:end:2], 1):
                lemma, _, position = word.rstrip(")").partition("(")
                number = numbers.get((lemma.lower(), fields[0]), 1)
                count = counts[lemma.lower(), pos, number] + UNSEEN[pos] / number
                own = frozenset(int(frame) for frame, of in frames if int(of, 16) in (0, index))
                senses[lemma].append(Sense(int(fields[1]), count, own, position, "@i" in fields))
        return dict(senses)

    def _exceptions(self, pos: str) -> dict[str, list[str]]:
        forms = defaultdict(list)
        for line in self._lines(f"{pos}.exc"):
            form, *lemmas = line.split()
            for lemma in lemmas:
                if form.isalpha() and form != lemma:
                    forms[lemma].append(form)
        return dict(forms)
