"""spaCy's small English model, a sentence at a time, without its entities and lemmas.

Given `prefixes` after the suite, it parses every prefix, as it would have to for partials.
"""

import sys
from collections.abc import Callable
from typing import Any

import spacy
from spacy.tokens import Doc
from timing import measure

pipeline = spacy.load("en_core_web_sm", exclude=["ner", "lemmatizer"])


def parse(words: list[str]) -> bool:
    return bool(pipeline(Doc(pipeline.vocab, words=words)).has_annotation("DEP"))


def prepare(case: dict[str, Any]) -> Callable[[], bool]:
    words = case["text"].split()
    first = 1 if sys.argv[2:] == ["prefixes"] else len(words)
    return lambda: all([parse(words[:length]) for length in range(first, len(words) + 1)])


# Some of the model is set up at its first use, which belongs to loading.
parse(["a"])
measure(prepare)
