"""The agent against the real Home Assistant core. The speaker is in the kitchen."""

import asyncio
from collections.abc import Callable, Iterator
from typing import Any

import pytest
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.helpers import entity_registry
from house import House

Say = Callable[..., tuple[list[str], str]]

CUSTOM = """\
language: en
intents:
  HassTurnOn:
    data:
      - sentences: ["let there be music"]
        slots: {name: Radio}
"""


@pytest.fixture(scope="module")
def runner() -> Iterator[asyncio.Runner]:
    with asyncio.Runner() as runner:
        yield runner


@pytest.fixture(scope="module")
def house(runner: asyncio.Runner, tmp_path_factory: pytest.TempPathFactory) -> Iterator[House]:
    custom = tmp_path_factory.mktemp("custom_sentences")
    (custom / "en").mkdir()
    (custom / "en/music.yaml").write_text(CUSTOM)
    house = House(tmp_path_factory.mktemp("config"), "--custom-sentences", str(custom))
    runner.run(house.start())
    yield house
    log = runner.run(house.stop_agent())
    runner.run(house.stop())
    assert house.token.encode() not in log and b"Traceback" not in log


@pytest.fixture
def say(runner: asyncio.Runner, house: House) -> Say:
    def say(*arguments: str, **options: Any) -> tuple[list[str], str]:  # noqa: ANN401
        return runner.run(house.say(*arguments, **options))

    return say


@pytest.mark.parametrize(
    ("language", "text", "calls", "reply"),
    [
        (
            "en",
            "turn off the office and bedroom lights and turn on the radio",
            "turn_off light.office, turn_off light.bedroom, turn_on switch.radio",
            "Turned off",
        ),
        (
            "de",
            "schalte das Licht im Büro ein und in der Küche aus",
            "turn_on light.office, turn_off light.kitchen",
            "Licht eingeschaltet. Licht ausgeschaltet",
        ),
        (
            "fr",
            "allume la lumière du bureau et éteins la radio",
            "turn_on light.office, turn_off switch.radio",
            "Allumé. Éteint",
        ),
        ("en", "turn off the lights", "turn_off light.kitchen", "Turned off"),
        ("de", "schalte das Licht aus", "turn_off light.kitchen", "ausgeschaltet"),
        ("fr", "éteins la lumière", "turn_off light.kitchen", "Éteint"),
        ("en", "set a timer for 5 minutes", "timer started 300", "5 minutes"),
        ("de", "stelle einen Timer auf 2 Minuten", "timer started 120", "2 Minuten"),
        ("fr", "mets un minuteur de 3 minutes", "timer started 180", "Minuteur lancé"),
        ("en", "is the radio off and turn on the desk lamp", "turn_on light.office", "Yes"),
        ("en", "what is the temperature in the kitchen", "", "19 degrees"),
        ("de", "ist Radio an", "", "Nein"),
        ("fr", "est-ce que la radio est allumée", "", "Non"),
        (
            "en",
            "set the temperature to 68 degrees fahrenheit",
            "set_temperature climate.kitchen 20.0",
            "",
        ),
        ("en", "let there be music", "turn_on switch.radio", ""),
        ("en", "turn on the radio or the desk lamp", "", "!Sorry"),
        ("de", "schalte Radio nicht ein", "", "!Entschuldigung"),
        ("fr", "n'allume pas la radio", "", "!Désolé"),
        ("en", "turn off the freezer", "", "!Sorry"),
    ],
)
def test_calls_and_reply(say: Say, language: str, text: str, calls: str, reply: str) -> None:
    made, said = say(text, language)
    assert ", ".join(made) == calls
    assert reply in said and said.startswith("!") == reply.startswith("!")


def test_everywhere_is_all_that_is_exposed_and_here_needs_a_room(say: Say) -> None:
    lights = [f"turn_off light.{it}" for it in ("bedroom", "kitchen", "office")]
    assert sorted(say("turn off all the lights in the house")[0]) == lights
    assert say("turn off the lights in here", here=False)[0] == []


def test_a_failure_stops_the_rest_and_the_reply_says_what_was_done(say: Say) -> None:
    calls, reply = say("turn on the radio and the kettle and the desk lamp")
    assert calls == ["turn_on switch.radio"]
    assert reply.startswith("!Radio: Turned on") and reply.endswith(": Kettle, Desk Lamp")


def test_changes_in_the_house_count_at_once(runner: asyncio.Runner, house: House, say: Say) -> None:
    async def rename() -> None:
        entity_registry.async_get(house.hass).async_update_entity("fan.office", name="Breeze")
        house.hass.states.async_set("fan.office", "off", {"friendly_name": "Breeze"})

    async def hide() -> None:
        async_expose_entity(house.hass, "conversation", "fan.office", False)

    assert say("turn on the ceiling fan")[0] == ["turn_on fan.office"]
    runner.run(rename())
    assert say("turn on the breeze")[0] == ["turn_on fan.office"]
    assert say("turn on the ceiling fan")[0] == []
    runner.run(hide())
    assert say("turn on the breeze")[0] == []


def test_either_side_can_restart(runner: asyncio.Runner, house: House, say: Say) -> None:
    runner.run(house.stop())
    runner.run(house.start())
    assert say("turn on the radio")[0] == ["turn_on switch.radio"]
    log = runner.run(house.stop_agent())
    assert house.token.encode() not in log
    house.options = ("--fallback", "conversation.home_assistant")
    runner.run(house.start_agent())
    assert say("turn off the radio")[0] == ["turn_off switch.radio"]
    # Only Home Assistant's own agent knows that a hidden device exists.
    assert "not exposed" in say("turn off the freezer")[1]
