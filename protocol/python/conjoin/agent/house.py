"""What Home Assistant knows of the house, read over its WebSocket API."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from websockets.exceptions import WebSocketException
from websockets.sync.client import ClientConnection, connect

from ..protocol import Entry
from .intents import TIMEOUT, Json, NotDone, Server

DEFAULT_AGENT = "conversation.home_assistant"


class Socket:
    def __init__(self, link: ClientConnection) -> None:
        self._link = link
        self._id = 0

    def ask(self, kind: str, **fields: object) -> Any:  # noqa: ANN401
        self._id += 1
        self._link.send(json.dumps({"id": self._id, "type": kind, **fields}))
        # An agent that is handed a request may think for a while.
        answer = json.loads(self._link.recv(6 * TIMEOUT))
        if not answer.get("success"):
            raise NotDone(f"{kind}: {answer.get('error', {}).get('message')}")
        return answer["result"]


@contextmanager
def opened(server: Server) -> Iterator[Socket]:
    """Each request has a connection of its own, so a restart needs no recovery."""
    address = f"ws{server.url.removeprefix('http')}/api/websocket"
    try:
        with connect(address, proxy=None, open_timeout=TIMEOUT, max_size=1 << 28) as link:
            link.recv(TIMEOUT)
            link.send(json.dumps({"type": "auth", "access_token": server.token}))
            if json.loads(link.recv(TIMEOUT)).get("type") != "auth_ok":
                raise NotDone(f"{server.url} does not accept the token")
            yield Socket(link)
    except (OSError, WebSocketException, json.JSONDecodeError) as error:
        raise NotDone(f"no answer from {server.url}: {error}") from error


@dataclass(frozen=True)
class House:
    """The house as it is now, seen from one speaker."""

    names: list[Entry]
    unit: str
    area: Json | None
    device_id: str | None

    @classmethod
    def read(cls, socket: Socket, device_id: str | None, satellite_id: str | None) -> "House":
        # Home Assistant decides whether a new entity is exposed when its own agent first looks.
        socket.ask("conversation/agent/homeassistant/debug", sentences=["-"])
        exposure = socket.ask("homeassistant/expose_entity/list")["exposed_entities"]
        states = socket.ask("get_states")
        states = [it for it in states if exposure.get(it["entity_id"], {}).get("conversation")]
        wanted = [it["entity_id"] for it in states] + [satellite_id] * bool(satellite_id)
        entries = socket.ask("config/entity_registry/get_entries", entity_ids=wanted)
        areas = socket.ask("config/area_registry/list")
        names = [it for state in states for it in _names(state, entries.get(state["entity_id"]))]
        for kind, places in (("area", areas), ("floor", socket.ask("config/floor_registry/list"))):
            for place in places:
                aliases = sorted(filter(_is_speakable, place["aliases"]))
                if _is_speakable(place["name"]):
                    names.append({"class": kind, "text": place["name"], "aliases": aliases})

        satellite = entries.get(satellite_id) or {}
        area_id, device_id = satellite.get("area_id"), satellite.get("device_id") or device_id
        if device_id and not area_id:
            devices = socket.ask("config/device_registry/list")
            area_id = next((it["area_id"] for it in devices if it["id"] == device_id), None)
        in_fahrenheit = socket.ask("get_config")["unit_system"]["temperature"] == "°F"
        area = next((it for it in areas if it["area_id"] == area_id), None)
        return cls(names, "fahrenheit" if in_fahrenheit else "celsius", area, device_id)


def _names(state: Json, entry: Json | None) -> Iterator[Entry]:
    """Home Assistant finds an entity by each alias. A null among them stands for its own name."""
    attributes = state["attributes"]
    own = attributes.get("friendly_name") or state["entity_id"].partition(".")[2].replace("_", " ")
    features: dict[str, Any] = {"domain": state["entity_id"].partition(".")[0]}
    if "device_class" in attributes:
        features["device_class"] = attributes["device_class"]
    for alias in (entry or {}).get("aliases") or [None]:
        if _is_speakable(text := str(alias or own).strip()):
            yield {"class": "name", "text": text, "features": features}


def _is_speakable(name: str) -> bool:
    """One name that the parser refuses would cost all the others."""
    return len(name.encode()) <= 512 and any(map(str.isalnum, name))
