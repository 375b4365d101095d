"""The worked examples, run as their headers say."""

import json
import os
import subprocess
import sys
import threading
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import Any

import pytest
from conftest import ROOT, Serve, parse

EXAMPLES = ROOT / "protocol/examples"
TOKEN = "a-test-token"


def test_the_tokenizer_feeds_the_parser() -> None:
    story = "Kim ate pears and\nLee plums. Lee didn\N{RIGHT SINGLE QUOTATION MARK}t laugh!\n"
    command = [sys.executable, str(EXAMPLES / "tokenizer.py")]
    tokens = subprocess.check_output(command, input=story, text=True)
    finals = map(json.loads, parse(tokens, "--input", "tokens", "--emit", "final").splitlines())
    assert [(" ".join(it["tokens"]), it["status"]) for it in finals] == [
        ("Kim ate pears and Lee plums .", "complete"),
        ("Lee did n't laugh !", "complete"),
    ]


@pytest.mark.parametrize(("ending", "rejected"), [("a fork", "pears"), ("cream", "ate")])
def test_the_socket_client_prunes_readings(serve: Serve, ending: str, rejected: str) -> None:
    sentence = f"Kim ate the pears with {ending}"
    command = [
        "node",
        str(EXAMPLES / "prune.js"),
        serve(grammar="english").address,
        *sentence.split(),
    ]
    *rejections, result = subprocess.check_output(command, text=True).splitlines()
    assert rejections == [f'after "{ending.split()[-1]}": "with" does not describe "{rejected}"']
    unpruned = int(json.loads(parse(sentence, "--emit", "final"))["count"])
    assert 0 < int(result.removeprefix("complete, readings left: ")) < unpruned


class HomeAssistant(HTTPServer):
    """POST /api/intent/handle as its REST API documents it. The house has no garden."""

    def __init__(self) -> None:
        super().__init__(("127.0.0.1", 0), Endpoint)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.intents: list[Any] = []


class Endpoint(BaseHTTPRequestHandler):
    server: HomeAssistant

    def do_POST(self) -> None:
        intent = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if self.path != "/api/intent/handle":
            return self.send_error(404)
        if self.headers["Authorization"] != f"Bearer {TOKEN}":
            return self.send_error(401)
        if self.headers["Content-Type"] != "application/json" or not {"name", "data"} <= set(
            intent
        ):
            return self.send_error(400)
        # Without this, Home Assistant would reach what is hidden from voice.
        assert intent.pop("assistant") == "conversation"
        self.server.intents.append(intent)
        answer: dict[str, Any] = {"response_type": "action_done", "speech": {}}
        if intent["data"].get("area") == "Garden":
            answer = {"response_type": "error", "speech": {"plain": {"speech": "no such area"}}}
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())


@pytest.fixture
def house() -> Iterator[HomeAssistant]:
    with HomeAssistant() as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def bridge(commands: str, *arguments: str, token: str = TOKEN) -> subprocess.CompletedProcess[str]:
    names = ROOT / "grammars/home/house.json"
    return subprocess.run(
        [sys.executable, EXAMPLES / "home_assistant.py", "--names", names, *arguments],
        input=commands,
        text=True,
        capture_output=True,
        env=os.environ | {"HOME_ASSISTANT_TOKEN": token},
    )


def test_the_bridge_fires_each_action_in_spoken_order(house: HomeAssistant) -> None:
    result = bridge("turn off the hallway and living room lights\n", "--url", house.url)
    assert (result.returncode, result.stderr) == (0, "")
    assert house.intents == [
        {"name": "HassTurnOff", "data": {"area": area, "domain": "light"}}
        for area in ("Hallway", "Living Room")
    ]


def test_the_bridge_sends_nothing_of_a_command_that_fails(house: HomeAssistant) -> None:
    result = bridge("turn on the kitchen lights and turn off the\n", "--url", house.url)
    assert result.returncode == 1 and "not understood" in result.stderr
    assert house.intents == []


def test_the_bridge_reports_what_was_not_done_and_stops(house: HomeAssistant) -> None:
    result = bridge("turn on the kitchen, garden and office lights\n", "--url", house.url)
    assert result.returncode == 1 and "no such area" in result.stderr
    assert "Kitchen" in result.stdout and "Garden" not in result.stdout
    assert len(house.intents) == 2
    result = bridge("turn on the kitchen lights\n", "--url", house.url, token="wrong")
    assert result.returncode == 1 and "HTTP 401" in result.stderr


def test_the_bridge_refuses_here_and_a_unit_unless_it_knows_them(house: HomeAssistant) -> None:
    commands = "turn off the lights in here\nset the heat pump to 70 fahrenheit\n"
    result = bridge(commands, "--url", house.url)
    assert result.returncode == 1 and "--here" in result.stderr and "--unit" in result.stderr
    assert house.intents == []
    result = bridge(commands, "--url", house.url, "--here", "Office", "--unit", "fahrenheit")
    assert (result.returncode, result.stderr) == (0, "")
    assert house.intents[0]["data"] == {"domain": "light", "area": "Office"}


def test_the_bridge_has_no_default_host() -> None:
    result = bridge("")
    assert result.returncode == 2 and "required: --url" in result.stderr
