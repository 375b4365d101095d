"""One call for the common case."""

import json
import subprocess
from dataclasses import dataclass
from functools import cached_property

from .daemon import find_binary
from .errors import ConjoinError, StartFailed
from .protocol import FinalEvent, Graph


@dataclass(frozen=True)
class Dependency:
    """A word of CoNLL-U. Ids count from 1, and the root's `head` is 0."""

    id: int
    form: str
    lemma: str
    tag: str
    head: int | None
    relation: str


class Analysis:
    """What the parser makes of one utterance. In a notebook it draws itself."""

    def __init__(self, text: str, command: list[str]) -> None:
        self.text, self._command = text, command
        events = [json.loads(line) for line in self._run("json", "--clauses").splitlines()]
        if errors := [it["message"] for it in events if it["event"] == "error"]:
            raise ConjoinError(errors[0])
        self.final: FinalEvent = events[-1]

    @property
    def graph(self) -> Graph | None:
        """The approximate graph where there is one, and else the best derivation."""
        return self.final.get("approximate") or next(iter(self.final["derivations"]), None)

    @property
    def meaning(self) -> object:
        """That of the best derivation, or None."""
        return next((it.get("meaning") for it in self.final["derivations"]), None)

    @property
    def clauses(self) -> list[str]:
        """Each conjunct of the best derivation as a sentence."""
        return [
            it["text"] for best in self.final["derivations"][:1] for it in best.get("clauses", [])
        ]

    @cached_property
    def dependencies(self) -> list[Dependency]:
        rows = (line.split("\t") for line in self._run("conllu").split("\n"))
        return [
            Dependency(
                int(it[0]), it[1], it[2], it[3], int(it[6]) if it[6].isdigit() else None, it[7]
            )
            for it in rows
            if it[0].isdigit()
        ]

    def _repr_svg_(self) -> str:
        return self._run("svg")

    def __repr__(self) -> str:
        return f"<Analysis of {self.text!r}: {self.final['status']}>"

    def _run(self, output: str, *options: str) -> str:
        requests = json.dumps({"op": "hypothesis", "text": self.text}) + '\n{"op":"end"}\n'
        command = [
            *self._command,
            "--input",
            "json",
            "--emit",
            "final",
            "--output",
            output,
            *options,
        ]
        try:
            done = subprocess.run(command, input=requests, capture_output=True, encoding="utf-8")
        except OSError as error:
            raise StartFailed(f"cannot run {command[0]}: {error.strerror}") from error
        if done.returncode:
            raise StartFailed(done.stderr.strip())
        return done.stdout


def parse(
    text: str, *arguments: str, grammar: str = "english", binary: str | None = None
) -> Analysis:
    """Parse one utterance. `arguments` are options of `conjoin parse`.

    Each call loads the grammar, so for many utterances use `start`.
    """
    return Analysis(text, [find_binary(binary), "parse", "--grammar", grammar, *arguments])
