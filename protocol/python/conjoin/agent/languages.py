"""Each language's templates, with a parser for them and the replies that they name."""

import json
import os
from pathlib import Path

import home_assistant_intents

from ..client import Client, start
from ..errors import Disconnected
from ..protocol import Entry, FinalEvent
from .intents import Json

DATA = Path(home_assistant_intents.__file__).parent / "data"
CODES = sorted(path.stem for path in DATA.glob("*.json"))


def code_for(language: str) -> str | None:
    """That of the templates for `de`, `pt-BR` or `en_US`."""
    wanted = language.replace("_", "-").lower()
    base = wanted.partition("-")[0]
    exact = [code for name in (wanted, base) for code in CODES if code.lower() == name]
    return next(iter(exact + [code for code in CODES if code.startswith(f"{base}-")]), None)


class Language:
    def __init__(self, code: str, custom_sentences: Path | None) -> None:
        self._file = DATA / f"{code}.json"
        self._custom = custom_sentences / code if custom_sentences else None
        self._responses: Json = json.loads(self._file.read_bytes()).get("responses", {})
        self._client: Client | None = None
        self._names: list[Entry] | None = None
        self._edits: list[tuple[Path, int]] = []

    def error(self, key: str) -> str:
        text: str = self._responses.get("errors", {}).get(key, "")
        return text

    def response(self, action: Json) -> str:
        """The Jinja template of an action's reply."""
        own = self._responses.get("intents", {}).get(action["intent"], {})
        text: str = own.get(action.get("response") or "default", "")
        return text

    def parse(self, text: str, names: list[Entry], area: str | None) -> FinalEvent:
        try:
            return self._parse(text, names, area)
        except Disconnected:
            # Parsing does nothing to the house, so it is safe to try again.
            self.close()
            return self._parse(text, names, area)

    def _parse(self, text: str, names: list[Entry], area: str | None) -> FinalEvent:
        files = sorted(self._custom.rglob("*.y*ml")) if self._custom else []
        edits = [(path, path.stat().st_mtime_ns) for path in files]
        if self._client is None or edits != self._edits:
            self.close()
            sources = [self._file, self._custom] if files else [self._file]
            grammar = "templates=" + os.pathsep.join(map(str, sources))
            self._client, self._edits = start(grammar=grammar, clauses=True), edits
        if names != self._names:
            self._client.define(names, replace=True)
            self._names = names
        self._client.context(area=area)
        return self._client.parse(text)

    def close(self) -> None:
        if self._client:
            self._client.close()
        self._client, self._names = None, None
