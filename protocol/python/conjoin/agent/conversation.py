"""From one request to its actions and its reply."""

import logging
import re
from dataclasses import dataclass
from pathlib import Path
from threading import Lock
from typing import cast

from ..errors import ConjoinError
from .house import DEFAULT_AGENT, House, Socket, opened
from .intents import Json, NotDone, Server, converted, lacks_room, speech_of
from .languages import Language, code_for

log = logging.getLogger("conjoin.agent")

# Most templates take a unit and do not pass it on. These two are spelled alike in many languages.
UNITS = {
    "fahrenheit": re.compile(r"fahrenheit|℉|(?:°|\d) ?f\b", re.IGNORECASE),
    "celsius": re.compile(r"celsius|cent[ií]grad|℃|(?:°|\d) ?c\b", re.IGNORECASE),
}
UNIT_NAME = re.compile(r" (?:fahrenheit|celsius)\b", re.IGNORECASE)
SET_TEMPERATURE = "HassClimateSetTemperature"

# Questions that Home Assistant answers as if they were actions.
CLOCK = ("HassGetCurrentDate", "HassGetCurrentTime")

# Gives a reply's template the variables that Home Assistant's own agent would.
PRELUDE = "{% set state = states[targets[0]] if targets else none %}"


@dataclass(frozen=True)
class Request:
    text: str
    language: str
    device_id: str | None = None
    satellite_id: str | None = None


@dataclass(frozen=True)
class Reply:
    text: str
    is_done: bool


class Agent:
    def __init__(self, server: Server, custom_sentences: Path | None, fallback: str | None) -> None:
        self._server, self._custom_sentences, self._fallback = server, custom_sentences, fallback
        self._languages: dict[str, Language] = {}
        # Requests are carried out one at a time, so their actions do not interleave.
        self._turn = Lock()
        self._handed_over: set[tuple[str, str | None]] = set()

    def answer(self, request: Request) -> Reply:
        if not (code := code_for(request.language)):
            return Reply(f"Conjoin has no templates for the language {request.language}", False)
        with self._turn:
            if code not in self._languages:
                self._languages[code] = Language(code, self._custom_sentences)
            language = self._languages[code]
        try:
            with opened(self._server) as socket:
                with self._turn:
                    reply = self._obey(request, language, socket)
                return reply or self._hand_over(request, language, socket)
        except (NotDone, ConjoinError) as error:
            log.error("%s", error)
            return Reply(language.error("handle_error"), False)

    def close(self) -> None:
        for language in self._languages.values():
            language.close()

    def _obey(self, request: Request, language: Language, socket: Socket) -> Reply | None:
        """None if the words do not parse."""
        house = House.read(socket, request.device_id, request.satellite_id)
        area = house.area["name"] if house.area else None
        final = language.parse(request.text, house.names, area)
        # Some languages' templates have no place for a unit.
        if final["status"] != "complete" and UNIT_NAME.search(request.text):
            plain = language.parse(UNIT_NAME.sub("", request.text), house.names, area)
            meanings = [cast(list[Json], it.get("meaning") or []) for it in plain["derivations"]]
            if any(it["intent"] == SET_TEMPERATURE for meaning in meanings for it in meaning):
                final = plain
        refusal = Reply(language.error("no_intent"), False)
        if final["status"] != "complete":
            # What was understood and refused is not left to an agent that might guess.
            failure = final.get("failure")
            return refusal if failure and failure["reason"] == "refused" else None
        best = final["derivations"][0]
        actions = cast(list[Json], best.get("meaning") or [])
        units = [unit for unit, pattern in UNITS.items() if pattern.search(request.text)]
        if not actions or any(map(lacks_room, actions)) or len(units) > 1:
            return refusal
        clauses = [it["text"] for it in best.get("clauses", [])]
        if len(actions) == 1 or len(clauses) != len(actions):
            clauses = [request.text if len(actions) == 1 else ""] * len(actions)

        said: list[str] = []
        for index, (action, clause) in enumerate(zip(actions, clauses, strict=True)):
            try:
                answer = self._fire(action, units, request, house)
            except NotDone as reason:
                log.warning("%s was not done: %s", action["intent"], reason)
                left = ", ".join(map(_subject, actions[index:]))
                done = [f"{_subject(it)}: {text}" for it, text in zip(actions, said, strict=False)]
                error = language.error("handle_error").rstrip(".")
                return Reply(_joined([*done, f"{error}: {left}"]), False)
            said.append(self._speech(action, clause, answer, request, language, socket))
        return Reply(_joined(list(dict.fromkeys(said))), True)

    def _fire(self, action: Json, units: list[str], request: Request, house: House) -> Json:
        slots = dict(action["slots"])
        if action["intent"] == SET_TEMPERATURE and units and "temperature" in slots:
            slots["temperature"] = converted(float(slots["temperature"]), units[0], house.unit)
        if house.area:
            slots["preferred_area_id"] = house.area["area_id"]
        return self._server.fire(
            action["intent"],
            slots,
            language=request.language,
            device_id=house.device_id,
            satellite_id=request.satellite_id,
        )

    def _speech(
        self,
        action: Json,
        clause: str,
        answer: Json,
        request: Request,
        language: Language,
        socket: Socket,
    ) -> str:
        """The action is done by now, so a reply that cannot be made is no failure."""
        try:
            if speech := speech_of(answer):
                return speech
            is_question = answer["response_type"] == "query_answer" or action["intent"] in CLOCK
            if is_question and clause and (speech := _ask_again(action, clause, request, socket)):
                return speech
            found = answer["data"].get("success", [])
            # Replies take a number as text, as it was said.
            slots = action["slots"].items()
            said = {name: f"{it:g}" if type(it) in (int, float) else it for name, it in slots}
            variables = {
                "slots": said | answer.get("speech_slots", {}),
                "targets": [it["id"] for it in found if it["type"] == "entity"],
            }
            body = {"template": PRELUDE + language.response(action), "variables": variables}
            return " ".join(self._server.post("/api/template", body).split())
        except NotDone as reason:
            log.warning("no reply for %s: %s", action["intent"], reason)
            return ""

    def _hand_over(self, request: Request, language: Language, socket: Socket) -> Reply:
        # The other agent may be this one, or may hand the request back.
        key = (request.text, request.device_id)
        if not self._fallback or key in self._handed_over:
            return Reply(language.error("no_intent"), False)
        self._handed_over.add(key)
        try:
            answer = _process(self._fallback, request.text, request, socket)
        finally:
            self._handed_over.discard(key)
        return Reply(speech_of(answer), answer["response_type"] != "error")


def _ask_again(action: Json, clause: str, request: Request, socket: Socket) -> str:
    """The REST API leaves out what an answer is made of, so Home Assistant's own agent words it.

    It is asked only if it takes the clause for the same question.
    """
    debug = socket.ask(
        "conversation/agent/homeassistant/debug",
        sentences=[clause],
        language=request.language,
        device_id=request.device_id,
    )
    match = debug["results"][0] or {}
    if not match.get("match") or match.get("intent", {}).get("name") != action["intent"]:
        return ""
    return speech_of(_process(DEFAULT_AGENT, clause, request, socket))


def _process(agent: str, text: str, request: Request, socket: Socket) -> Json:
    answer: Json = socket.ask(
        "conversation/process",
        agent_id=agent,
        text=text,
        language=request.language,
        device_id=request.device_id,
        satellite_id=request.satellite_id,
    )["response"]
    return answer


def _subject(action: Json) -> str:
    """What an action is about, in the house's own words as far as it has any."""
    slots = action["slots"]
    named = (slots[it] for it in ("item", "name", "area", "floor", "domain") if it in slots)
    return str(next(named, action["intent"].removeprefix("Hass")))


def _joined(sentences: list[str]) -> str:
    *earlier, last = [it for it in sentences if it] or [""]
    return " ".join([*(it if it[-1] in ".!?。" else f"{it}." for it in earlier), last])
