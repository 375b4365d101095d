"""The real Home Assistant core with made-up devices, and Conjoin's agent beside it.

Run it only in a network namespace that has nothing but loopback: tests/agent/check does.
"""

import asyncio
import os
import socket
import sys
from pathlib import Path
from unittest.mock import AsyncMock, patch

from homeassistant import auth, bootstrap, config_entries, core, loader
from homeassistant.components import conversation, intent, network
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import area_registry, device_registry, entity_registry
from homeassistant.setup import async_setup_component

PORT, AGENT_PORT = 8123, 10500
AREAS = {"Kitchen": ["Küche", "Cuisine"], "Office": ["Büro", "Bureau"], "Bedroom": ["Chambre"]}
LIGHT = {"supported_color_modes": ["rgb"]}
DEVICES = [
    ("light.kitchen", "Spots", "Kitchen", LIGHT),
    ("light.office", "Desk Lamp", "Office", LIGHT),
    ("light.bedroom", "Floor Lamp", "Bedroom", LIGHT),
    ("switch.radio", "Radio", "Kitchen", {}),
    ("switch.broken", "Kettle", "Kitchen", {}),
    ("switch.hidden", "Freezer", "Kitchen", {}),
    ("light.hidden", "Night Light", "Office", LIGHT),
    ("fan.office", "Ceiling Fan", "Office", {}),
    ("lock.front", "Front Door", None, {}),
    (
        "climate.kitchen",
        "Thermostat",
        "Kitchen",
        {"supported_features": 1, "current_temperature": 19},
    ),
]
SERVICES = {
    "light": ["turn_on", "turn_off"],
    "switch": ["turn_on", "turn_off"],
    "fan": ["turn_on", "turn_off"],
    "lock": ["lock", "unlock"],
    "climate": ["set_temperature"],
}


class House:
    def __init__(self, folder: Path, *options: str) -> None:
        assert [name for _, name in socket.if_nameindex()] == ["lo"], "run tests/agent/check"
        self.folder, self.options, self.calls = folder, options, []
        self.token = ""

    async def start(self) -> None:
        self.hass = hass = core.HomeAssistant(str(self.folder))
        loader.async_setup(hass)
        hass.config.skip_pip = True
        hass.config_entries = config_entries.ConfigEntries(hass, {})
        await bootstrap.async_load_base_functionality(hass)
        hass.auth = await auth.auth_manager_from_config(hass, [], [])
        # Wyoming would otherwise bring in speech pipelines, and with them discovery.
        hass.config.components.update(["assist_satellite", "assist_pipeline", "ffmpeg"])
        config = {"http": {"server_host": ["127.0.0.1"], "server_port": PORT}}
        probe = AsyncMock(return_value="127.0.0.1")
        with (
            patch.object(network, "async_get_source_ip", probe),
            patch.object(network.util, "async_get_source_ip", return_value="127.0.0.1"),
        ):
            for name in [
                "homeassistant",
                "http",
                "websocket_api",
                "api",
                "config",
                "intent",
                *SERVICES,
                "conversation",
                "wyoming",
            ]:
                assert await async_setup_component(hass, name, config), name
            await hass.async_start()
        if not self.token:
            user = await hass.auth.async_create_user("Owner", group_ids=["system-admin"])
            refresh = await hass.auth.async_create_refresh_token(user, "http://127.0.0.1/")
            self.token = hass.auth.async_create_access_token(refresh)
            await self.start_agent()
            flow = await hass.config_entries.flow.async_init("wyoming", context={"source": "user"})
            place = {"host": "127.0.0.1", "port": AGENT_PORT}
            await hass.config_entries.flow.async_configure(flow["flow_id"], place)
        await hass.async_block_till_done()
        self._furnish()

    def _furnish(self) -> None:
        hass = self.hass
        areas, entities = area_registry.async_get(hass), entity_registry.async_get(hass)
        ids = {name: areas.async_get_or_create(name).id for name in AREAS}
        for name, aliases in AREAS.items():
            areas.async_update(ids[name], aliases=set(aliases))
        for entity, name, area, attributes in DEVICES:
            domain, key = entity.split(".")
            entities.async_get_or_create(
                domain, "made_up", key, suggested_object_id=key, original_name=name
            )
            entities.async_update_entity(entity, area_id=ids.get(area))
            hass.states.async_set(entity, "off", {"friendly_name": name, **attributes})
            async_expose_entity(hass, "conversation", entity, key != "hidden")
        for domain, services in SERVICES.items():
            for service in services:
                hass.services.async_register(domain, service, self._record)
        devices, entry = (
            device_registry.async_get(hass),
            hass.config_entries.async_entries("wyoming")[0],
        )
        self.satellite = devices.async_get_or_create(
            config_entry_id=entry.entry_id, identifiers={("made_up", "1")}
        ).id
        devices.async_update_device(self.satellite, area_id=ids["Kitchen"])
        intent.async_register_timer_handler(hass, self.satellite, self._record_timer)

    async def _record(self, call: core.ServiceCall) -> None:
        data = dict(call.data)
        targets = data.pop("entity_id")
        for target in [targets] if isinstance(targets, str) else targets:
            if target == "switch.broken":
                raise HomeAssistantError("it is broken")
            self.calls.append(" ".join([call.service, target, *map(str, data.values())]))

    def _record_timer(self, event: intent.TimerEventType, timer: intent.TimerInfo) -> None:
        self.calls.append(f"timer {event.value} {timer.seconds}")

    async def start_agent(self) -> None:
        self.agent = await asyncio.create_subprocess_exec(
            *[sys.executable, "-m", "conjoin.agent.server", "--url", f"http://127.0.0.1:{PORT}"],
            *self.options,
            env=os.environ | {"HOME_ASSISTANT_TOKEN": self.token},
            stderr=asyncio.subprocess.PIPE,
        )
        first = await self.agent.stderr.readline()
        assert first.startswith(b"listening on"), first + await self.stop_agent()

    async def stop_agent(self) -> bytes:
        """Returns its log."""
        if self.agent.returncode is None:
            self.agent.terminate()
        return (await self.agent.communicate())[1]

    async def stop(self) -> None:
        await self.hass.async_stop(force=True)

    async def say(
        self,
        text: str,
        language: str = "en",
        agent: str = "conversation.conjoin",
        here: bool = True,
    ) -> tuple[list[str], str]:
        """The service calls and the reply, which starts with `!` if it is an error."""
        self.calls, device = [], self.satellite if here else None
        result = await conversation.async_converse(
            self.hass, text, None, core.Context(), language, agent, device
        )
        await self.hass.async_block_till_done()
        answer = result.response.as_dict()
        speech = answer["speech"].get("plain", {}).get("speech", "")
        return self.calls, "!" * (answer["response_type"] == "error") + speech
