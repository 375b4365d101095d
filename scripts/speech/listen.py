#!/usr/bin/env python3
"""From audio to actions: espeak-ng speaks, PocketSphinx listens, and the daemon streams actions.

Needs espeak-ng and sox, and the packages in requirements.txt.
"""

import argparse
import io
import itertools
import json
import random
import socket
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pocketsphinx import Decoder  # type: ignore[import-untyped]
from pocketsphinx.lm import ArpaBoLM  # type: ignore[import-untyped]

RATE = 16_000
CHUNK_SECONDS = 0.1
ALTERNATIVES = 10
STABILISERS = [0, 1, 2]

AREAS = ["Kitchen", "Hallway", "Living Room", "Bedroom", "Bathroom", "Office", "Garden"]
SWITCHES = ["Radio", "Coffee Machine", "Desk Lamp", "Floor Lamp", "Ceiling Fan"]
LEVELS = {"twenty": 20, "forty": 40, "sixty": 60, "seventy five": 75}

Json = dict[str, Any]
Command = tuple[str, list[Json]]


def action(intent: str, **slots: object) -> Json:
    return {"intent": f"Hass{intent}", "slots": slots}


def single(chance: random.Random) -> Command:
    state, name = chance.choice(["On", "Off"]), chance.choice(SWITCHES)
    area, turn = chance.choice(AREAS), f"Turn{state}"
    return chance.choice(
        [
            (f"turn {state} the {name}", [action(turn, name=name)]),
            (f"turn {state} the {area} lights", [action(turn, area=area, domain="light")]),
            ("open the garage door", [action("TurnOn", name="Garage Door") | {"cautious": True}]),
            ("lock the front door", [action("TurnOn", name="Front Door")]),
        ]
    )


def coordinated(chance: random.Random) -> Command:
    """Half are two whole commands. The others share a noun, or have a gap."""
    (first, these), (second, those) = single(chance), single(chance)
    state, areas = chance.choice(["On", "Off"]), chance.sample(AREAS, 2)
    one, other = chance.sample(list(LEVELS), 2)
    shared = (
        f"turn {state} the {areas[0]} and {areas[1]} lights",
        [action(f"Turn{state}", area=area, domain="light") for area in areas],
    )
    gapped = (
        f"set the desk lamp to {one} percent and the floor lamp to {other} percent",
        [
            action("LightSet", name="Desk Lamp", brightness=LEVELS[one]),
            action("LightSet", name="Floor Lamp", brightness=LEVELS[other]),
        ],
    )
    joined = (f"{first} and {second}", these + those)
    text, actions = chance.choice([joined, joined, shared, gapped])
    return (text.lower(), actions) if first != second else coordinated(chance)


def recogniser(spoken: set[str], folder: Path) -> Decoder:
    """Its trigram model has seen commands of these kinds, but none of those that are spoken."""
    chance = random.Random(0)
    texts = [make(chance)[0].lower() for make in [single, coordinated] * 1000]
    model = ArpaBoLM(io.StringIO("\n".join(it for it in texts if it not in spoken)), add_start=True)
    model.compute()
    model.write_file(str(folder / "commands.arpa"))
    return Decoder(lm=str(folder / "commands.arpa"), samprate=RATE, loglevel="FATAL")


def speak(text: str) -> bytes:
    """The samples of the speech, with no silence after it."""
    voice = ["espeak-ng", "-v", "en-us", "-s", "140", "--stdout", text]
    wave = subprocess.run(voice, capture_output=True, check=True).stdout
    raw = ["-r", str(RATE), "-b", "16", "-e", "signed", "-c", "1", "-t", "raw", "-"]
    trim = ["reverse", "silence", "1", "0.01", "0.1%", "reverse", "pad", "0.2"]
    convert = ["sox", "-R", "-t", "wav", "-", *raw, "gain", "-3", *trim]
    return subprocess.run(convert, input=wave, capture_output=True, check=True).stdout


def hear(decoder: Decoder, audio: bytes) -> Iterator[tuple[float, Json]]:
    """The request after each chunk, with the seconds of speech that were still to come."""
    size = 2 * int(RATE * CHUNK_SECONDS)
    padded = audio + bytes(3 * size)
    decoder.start_utt()
    for start in range(0, len(padded), size):
        decoder.process_raw(padded[start : start + size])
        text = decoder.hyp().hypstr if decoder.hyp() else ""
        yield (len(audio) - start - size) / (2 * RATE), {"op": "hypothesis", "text": text}
    decoder.end_utt()
    text = decoder.hyp().hypstr if decoder.hyp() else ""
    others = [it.hypstr for it in itertools.islice(decoder.nbest() or [], ALTERNATIVES)]
    after = (len(audio) - len(padded)) / (2 * RATE)
    yield after, {"op": "hypothesis", "text": text, "alternatives": others}
    yield after, {"op": "end"}


@dataclass
class Listener:
    """One connection, with one setting of the stabiliser, and what it has seen."""

    stabilise: int
    channel: io.BufferedRWPair
    right: int = 0
    wrong: int = 0
    undone: int = 0
    edits: int = 0
    needed: int = 0
    leads: list[float] = field(default_factory=list)
    tokens: list[str] = field(default_factory=list)
    lead: float | None = None

    def ask(self, request: Json) -> Json:
        self.channel.write(json.dumps(request).encode() + b"\n")
        self.channel.flush()
        event: Json = json.loads(self.channel.readline())
        return event

    def follow(self, left: float, request: Json, meant: list[Json]) -> Json:
        event = self.ask(request)
        pairs = zip(self.tokens, event["tokens"], strict=False)
        common = len(list(itertools.takewhile(lambda pair: pair[0] == pair[1], pairs)))
        self.edits += len(self.tokens) + len(event["tokens"]) - 2 * common
        self.tokens = event["tokens"]
        self.undone += event.get("undone", 0)
        settled = event.get("settled", [])
        if not event.get("kept"):
            self.lead = left if settled else None
        if event["event"] == "final":
            self.needed += len(self.tokens)
            self.right += settled == meant
            self.wrong += settled not in (meant, [])
            if settled == meant and self.lead is not None and self.lead > 0:
                self.leads.append(self.lead)
            self.tokens = []
        return event

    def row(self, total: int) -> str:
        lead = f"{statistics.median(self.leads):.1f} s" if self.leads else "-"
        cells = [self.stabilise, f"{self.right} of {total}", self.wrong, len(self.leads), lead]
        cells += [self.undone, f"{1 - self.needed / self.edits:.0%}"]
        return "| " + " | ".join(map(str, cells)) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", default="target/release/conjoin")
    parser.add_argument("--commands", type=int, default=40)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--at-least", type=float, default=0.5, help="the share that must be right")
    args = parser.parse_args()
    chance = random.Random(args.seed)
    commands = [coordinated(chance) for _ in range(args.commands)]
    serve = [args.bin, "serve", "-g", "home", "--define", "demo", "--robust", "on", "--listen", "0"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(serve, stderr=subprocess.PIPE, text=True) as daemon,
    ):
        try:
            assert daemon.stderr is not None
            address = ("127.0.0.1", int(daemon.stderr.readline().rpartition(":")[2]))
            channels = [socket.create_connection(address).makefile("rwb") for _ in STABILISERS]
            listeners = list(map(Listener, STABILISERS, channels))
            for listener in listeners:
                listener.ask({"op": "open", "stabilise": listener.stabilise})
            decoder = recogniser({text for text, _ in commands}, Path(folder))
            for text, meant in commands:
                for left, request in hear(decoder, speak(text)):
                    events = [listener.follow(left, request, meant) for listener in listeners]
                if events[0].get("settled") != meant:
                    print(f"said:  {text}\nheard: {' '.join(events[0]['tokens'])}")
                    print(f"       {events[0]['status']}")
        finally:
            daemon.kill()
    print("| Stabilise | Right | Wrong | Settled early | Median lead | Undone | Edit overhead |")
    print("|---" * 7 + "|", *(listener.row(len(commands)) for listener in listeners), sep="\n")
    sys.exit(listeners[0].right < args.at_least * len(commands))


if __name__ == "__main__":
    main()
