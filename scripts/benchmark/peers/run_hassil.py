"""hassil with Home Assistant's sentences.

By default they are the English ones, and it stops at the first match. Given a language after the
suite, it finds the best match in that language, as Home Assistant has it do.
"""

import sys
from collections.abc import Callable
from typing import Any

from hassil import Intents, TextSlotList, recognize, recognize_best
from home_assistant_intents import get_intents
from timing import measure

language = sys.argv[2] if len(sys.argv) > 2 else None
intents = Intents.from_dict(get_intents(language or "en") or {})


def prepare(case: dict[str, Any]) -> Callable[[], bool]:
    def members(kind: str) -> TextSlotList:
        entries = [entry for entry in case.get("define", []) if entry["class"] == kind]
        values = [(it["text"], it["text"], it.get("features", {})) for it in entries]
        return TextSlotList.from_tuples(values, allow_template=False)

    lists: dict[str, Any] = {kind: members(kind) for kind in ("name", "area", "floor")}
    if language:
        asked: dict[str, Any] = {"intent_context": {"area": "Den"}, "best_slot_name": "name"}
        return lambda: recognize_best(case["text"], intents, lists, **asked) is not None
    return lambda: recognize(case["text"], intents, slot_lists=lists) is not None


# Templates are compiled at their first use, which belongs to loading.
prepare({"text": "a command that no template matches"})()
measure(prepare)
