"""link-grammar, finding one linkage with no word left out and no spelling mended."""

from collections.abc import Callable
from typing import Any

from linkgrammar import Dictionary, LG_Error, ParseOptions, Sentence
from timing import measure

# Its notices would go to standard output, among the results.
LG_Error.set_handler(lambda *_: None)
dictionary = Dictionary("en")
options = ParseOptions(verbosity=0, max_null_count=0, spell_guess=0)


def prepare(case: dict[str, Any]) -> Callable[[], bool]:
    return lambda: next(Sentence(case["text"], dictionary, options).parse(), None) is not None


measure(prepare)
