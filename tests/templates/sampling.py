"""Sentences sampled from a language's templates, and what hassil makes of them."""

import json
import random
from pathlib import Path

import home_assistant_intents
from hassil import Intents, RangeSlotList, TextSlotList, recognize_best
from hassil.expression import (
    Alternative,
    ListReference,
    Permutation,
    RuleReference,
    TextChunk,
)
from hassil.numbers import get_rbnf_engine

DATA = Path(home_assistant_intents.__file__).parent / "data"
HERE = "Den"
SYLLABLES = ["zor", "vik", "qua", "plen", "drux", "mof", "brel", "skiv"]
CHARACTERS = "鹤鹿麟凤鲸蝶鹰鲤"


def languages():
    return sorted(path.stem for path in DATA.glob("*.json"))


class Language:
    """One language's templates, with a made-up house that has two things of each domain."""

    def __init__(self, code):
        self.code = code
        self.intents = Intents.from_dict(json.loads((DATA / f"{code}.json").read_text("utf-8")))
        self.templates = [
            (block, sentence)
            for intent in self.intents.intents.values()
            for block in intent.data
            for sentence in block.sentences
        ]
        parts = CHARACTERS if code[:2] in ("zh", "ja") else SYLLABLES
        self.space = "" if parts is CHARACTERS else " "
        words = [(a + b + c).title() for a in parts for b in parts for c in parts]
        random.Random(0).shuffle(words)
        self.texts = [words.pop().lower(), words.pop() + self.space + words.pop().lower()]
        domains = {"light"}.union(
            *(block.requires_context.get("domain", ()) for block, _ in self.templates)
        )
        kinds = [("area", None), ("floor", None), *(("name", it) for it in sorted(domains))]
        self.house = [
            {"class": kind, "text": text, **({"features": {"domain": domain}} if domain else {})}
            for kind, domain in kinds
            for text in (words.pop(), words.pop() + self.space + words.pop())
        ]
        self.lists = {
            kind: TextSlotList.from_tuples(
                [
                    (it["text"], it["text"], it.get("features", {}))
                    for it in self.house
                    if it["class"] == kind
                ],
                allow_template=False,
            )
            for kind in ("name", "area", "floor")
        }

    def sample(self, rng):
        block, sentence = rng.choice(self.templates)
        return " ".join(self.say(sentence.expression, block, rng).split())

    def pair(self, rng):
        """A sentence with a name, an area or a floor, and another of its kind to put there."""
        while True:
            text = self.sample(rng)
            said = [it for it in self.house if it["text"] in text]
            if said:
                first = rng.choice(said)
                kind = first["class"], first.get("features")
                alike = [it for it in self.house if (it["class"], it.get("features")) == kind]
                return text, first["text"], next(it["text"] for it in alike if it is not first)

    def say(self, expression, block, rng):
        if isinstance(expression, TextChunk):
            return expression.original_text
        if isinstance(expression, RuleReference):
            return self.say(
                self.intents.expansion_rules[expression.rule_name].expression, block, rng
            )
        if isinstance(expression, ListReference):
            return self.fill(expression, block, rng)
        if isinstance(expression, Alternative):
            return self.say(rng.choice(expression.items), block, rng)
        items = list(expression.items)
        if isinstance(expression, Permutation):
            rng.shuffle(items)
        return "".join(self.say(item, block, rng) for item in items)

    def fill(self, reference, block, rng):
        if reference.list_name in self.lists:
            own = [it for it in self.house if it["class"] == reference.list_name]
            domains = block.requires_context.get("domain", ())
            return rng.choice(
                [it for it in own if it.get("features", {}).get("domain") in domains] or own
            )["text"]
        if reference.is_inline_range:
            members = RangeSlotList(None, *reference.get_inline_range())
        else:
            members = self.intents.slot_lists[reference.list_name]
        if isinstance(members, TextSlotList):
            return self.say(rng.choice(members.values).text_in, block, rng)
        if isinstance(members, RangeSlotList):
            number = rng.choice(list(members.get_numbers()))
            spellings = self.spellings(number)
            return rng.choice(spellings) if spellings and rng.random() < 0.4 else str(number)
        return rng.choice(self.texts)

    def spellings(self, number):
        try:
            return sorted(
                set(get_rbnf_engine(self.code).format_number(number).text_by_ruleset.values())
            )
        except ValueError:
            return []

    def actions(self, text):
        """What Home Assistant's agent would be given by hassil."""
        result = recognize_best(
            text,
            self.intents,
            slot_lists=self.lists,
            intent_context={"area": HERE},
            best_slot_name="name",
        )
        if result is None:
            return []
        slots = {name: entity.value for name, entity in result.entities.items()}
        return [{"intent": result.intent.name, "slots": slots}]
