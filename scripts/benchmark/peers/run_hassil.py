"""hassil with Home Assistant's English sentences, stopping at the first match."""

from collections.abc import Callable
from typing import Any

from hassil import Intents, TextSlotList, recognize
from home_assistant_intents import get_intents
from timing import measure

intents = Intents.from_dict(get_intents("en") or {})


def prepare(case: dict[str, Any]) -> Callable[[], bool]:
    def members(kind: str) -> TextSlotList:
        entries = [entry for entry in case.get("define", []) if entry["class"] == kind]
        values = [(it["text"], it["text"], it.get("features", {})) for it in entries]
        return TextSlotList.from_tuples(values, allow_template=False)

    lists: dict[str, Any] = {kind: members(kind) for kind in ("name", "area", "floor")}
    return lambda: recognize(case["text"], intents, slot_lists=lists) is not None


# Templates are compiled at their first use, which belongs to loading.
prepare({"text": "a command that no template matches"})()
measure(prepare)
