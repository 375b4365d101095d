"""What a client must remember to apply deltas, and to go on with another daemon."""

from collections.abc import Iterable, Mapping
from copy import copy, deepcopy
from typing import Any

from .protocol import Event, PartialEvent, Request

# These change nothing, so they are not replayed.
_QUESTIONS = ("describe", "expect", "forms", "hello", "ping", "tree")


def apply_edits(snapshot: Mapping[str, Any], edits: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """The snapshot after a partial's `edits`. The old one stays, and shares what is unchanged."""
    result = dict(snapshot)
    for edit in edits:
        *steps, last = (
            step.replace("~1", "/").replace("~0", "~") for step in edit["path"].split("/")[1:]
        )
        parent: Any = result
        for step in steps:
            key = int(step) if isinstance(parent, list) else step
            child = copy(parent[key])
            parent[key] = child
            parent = child
        key = int(last) if isinstance(parent, list) else last
        if edit["op"] == "remove":
            del parent[key]
        elif edit["op"] == "add" and isinstance(parent, list):
            parent.insert(int(last), edit["value"])
        else:
            parent[key] = edit["value"]
    return result


class Transcript:
    def __init__(self) -> None:
        self.requests: list[Request] = []
        """What brings a new connection to where this one is."""
        self.partial: PartialEvent | None = None
        self._utterance = 1
        self.forget_snapshot()

    def forget_snapshot(self) -> None:
        self._snapshot: dict[str, Any] = {"tokens": [], "timings": [], "derivations": []}

    def follow(self, event: Event) -> None:
        """Give a delta its tokens and derivations."""
        if event["event"] == "partial" and "edits" in event:
            self._snapshot = apply_edits(self._snapshot, event["edits"])
            event["tokens"] = self._snapshot["tokens"]
            event["derivations"] = self._snapshot["derivations"]
            if "approximate" in self._snapshot:
                event["approximate"] = self._snapshot["approximate"]
            if self._snapshot["timings"]:
                event["timings"] = self._snapshot["timings"]

    def record(self, request: Request | None, events: list[Event]) -> None:
        """Note a request that was answered, and number its events as one connection would."""
        refused = any(event["event"] == "error" for event in events)
        if request and not refused and request["op"] not in _QUESTIONS:
            if request["op"] == "hypothesis" and self.requests[-1]["op"] == "hypothesis":
                self.requests.pop()
            if request["op"] == "define" and request.get("replace"):
                # Names belong to a grammar, and an earlier `open` may have chosen another.
                start = max(at for at, it in enumerate(self.requests) if it["op"] == "open")
                self.requests[start:] = [it for it in self.requests[start:] if it["op"] != "define"]
            if request["op"] == "context":
                self.requests = [it for it in self.requests if it["op"] != "context"]
            self.requests.append(deepcopy(request))
        ended = False
        for event in events:
            self.follow(event)
            if event["event"] == "partial":
                event["utterance"], self.partial = self._utterance, event
            elif event["event"] == "committed":
                event["utterance"] = self._utterance
            elif event["event"] == "final":
                event["utterance"], self.partial, ended = self._utterance, None, True
                self._utterance += 1
                self.forget_snapshot()
        if ended:
            lasting = ("open", "define", "context")
            self.requests = [it for it in self.requests if it["op"] in lasting]
            # A cut leaves the words after it to the next utterance.
            for text in self.partial["tokens"] if self.partial else ():
                self.requests.append({"op": "token", "text": text})
