"""Serve Conjoin as a conversation agent for Home Assistant, over Wyoming.

Wyoming has no authentication: whoever can reach the port can command the house.
"""

import argparse
import asyncio
import logging
import signal
import sys
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

try:
    from wyoming.asr import Transcript
    from wyoming.event import Event
    from wyoming.handle import Handled, NotHandled
    from wyoming.info import Attribution, Describe, HandleModel, HandleProgram, Info
    from wyoming.server import AsyncEventHandler

    from .conversation import Agent, Request, log
    from .house import opened
    from .languages import CODES
except ModuleNotFoundError as missing:
    sys.exit(f"{missing}: install conjoin-client[agent]")

from .intents import NotDone, Server

LOOPBACK = ("127.0.0.1", "::1", "localhost")


def description() -> Info:
    try:
        own = version("conjoin-client")
    except PackageNotFoundError:
        own = None
    credit = Attribution("Home Assistant's intents", "https://github.com/OHF-Voice/intents")
    model = HandleModel("templates", credit, True, "Sentence templates", None, CODES)
    about = "Several commands in one sentence"
    program = HandleProgram(
        "Conjoin", credit, True, about, own, [model], supports_home_control=True
    )
    return Info(handle=[program])


class Handler(AsyncEventHandler):
    def __init__(
        self, agent: Agent, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        super().__init__(reader, writer)
        self._agent = agent

    async def handle_event(self, event: Event) -> bool:
        if Describe.is_type(event.type):
            await self.write_event(description().event())
        elif Transcript.is_type(event.type):
            said = Transcript.from_event(event)
            ids = (said.context or {}).get
            request = Request(
                said.text, said.language or "en", ids("device_id"), ids("satellite_id")
            )
            reply = await asyncio.to_thread(self._agent.answer, request)
            await self.write_event((Handled if reply.is_done else NotHandled)(reply.text).event())
        return True


async def _converse(
    agent: Agent, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
) -> None:
    await Handler(agent, reader, writer).run()


async def serve(agent: Agent, host: str, port: int) -> None:
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    server = await asyncio.start_server(partial(_converse, agent), host, port)
    print(f"listening on {host}:{server.sockets[0].getsockname()[1]}", file=sys.stderr, flush=True)
    await stop.wait()
    server.close()


def main() -> None:
    parser = argparse.ArgumentParser("conjoin-agent", description=__doc__)
    parser.add_argument("--url", required=True, help="Home Assistant's address: http://HOST:8123")
    parser.add_argument("--token-file", type=Path, help="default: $HOME_ASSISTANT_TOKEN")
    parser.add_argument("--host", default="127.0.0.1", help="to listen on; default: %(default)s")
    parser.add_argument("--port", type=int, default=10500, help="default: %(default)s")
    parser.add_argument("--custom-sentences", type=Path, help="Home Assistant's folder of them")
    parser.add_argument("--fallback", metavar="AGENT", help="the agent for what does not parse")
    options = parser.parse_args()
    try:
        server = Server.at(options.url, options.token_file)
    except ValueError as error:
        parser.error(str(error))
    if options.custom_sentences and not options.custom_sentences.is_dir():
        parser.error(f"{options.custom_sentences} is not a folder")
    # The level keeps the WebSocket library from logging its frames, which hold the token.
    logging.basicConfig(level=logging.WARNING, format="%(levelname)s: %(message)s")
    if options.host not in LOOPBACK:
        log.warning("Wyoming has no authentication: whoever reaches this port commands the house")
    try:
        with opened(server):
            pass
    except NotDone as reason:
        log.warning("%s; each request will try again", reason)
    agent = Agent(server, options.custom_sentences, options.fallback)
    try:
        asyncio.run(serve(agent, options.host, options.port))
    except OSError as error:
        sys.exit(f"cannot listen on {options.host}:{options.port}: {error.strerror}")
    finally:
        agent.close()


if __name__ == "__main__":
    main()
