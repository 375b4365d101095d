#!/usr/bin/env python3
"""Read commands, one a line, and have Home Assistant carry out their actions in spoken order.

Home Assistant needs `intent:` in its configuration.yaml. Put a long-lived access token in
$HOME_ASSISTANT_TOKEN.

Home Assistant takes an intent with no area to mean the whole house, so without --here a command
that means "here" is refused.
"""

import argparse
import json
import os
import sys
from contextlib import closing
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import conjoin


class NotDone(Exception):
    pass


def handle(url: str, token: str, action: dict[str, Any]) -> str:
    """Fire one intent, and return what Home Assistant says.

    It is sent once, and no redirect is followed, so the token goes nowhere else.
    """
    place = urlsplit(url)
    connection = HTTPSConnection if place.scheme == "https" else HTTPConnection
    body = json.dumps({"name": action["intent"], "data": action["slots"]})
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    try:
        with closing(connection(place.netloc, timeout=10)) as link:
            link.request("POST", f"{place.path.rstrip('/')}/api/intent/handle", body, headers)
            response = link.getresponse()
            if response.status != 200:
                raise NotDone(f"HTTP {response.status} {response.reason}")
            answer = json.load(response)
    except (OSError, HTTPException, ValueError) as error:
        raise NotDone(f"no answer from {url}: {error}") from error
    speech: str = answer.get("speech", {}).get("plain", {}).get("speech", "")
    # An intent that fails is answered with 200 too.
    if answer.get("response_type") == "error":
        raise NotDone(speech or "refused")
    return speech or "done"


def obey(client: conjoin.Client, command: str, url: str, token: str, unit: str | None) -> bool:
    final = client.parse(command)
    if final["status"] != "complete":
        print(f"not understood: {command!r}", file=sys.stderr)
        return False
    actions = final["derivations"][0]["meaning"]
    if any(it.get("where") == "here" and "area" not in it["slots"] for it in actions):
        print(f"which room? Name it, or give --here: {command!r}", file=sys.stderr)
        return False
    if any(it.get("unit", unit) != unit for it in actions):
        print(f"the house may be in another unit; see --unit: {command!r}", file=sys.stderr)
        return False
    all_done = True
    for action in actions:
        name = f"{action['intent']} {json.dumps(action['slots'], ensure_ascii=False)}"
        try:
            print(f"{name}: {handle(url, token, action)}", flush=True)
        except NotDone as reason:
            print(f"{name}: {reason}", file=sys.stderr)
            all_done = False
    return all_done


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--url", required=True, help="Home Assistant's address: http://HOST:8123")
    parser.add_argument("--names", required=True, type=Path, help="a JSON list of `define` entries")
    parser.add_argument("--here", metavar="AREA", help="the area that the speaker is in")
    parser.add_argument("--unit", choices=["celsius", "fahrenheit"], help="that of the house")
    options = parser.parse_args()
    if not options.url.startswith(("http://", "https://")):
        parser.error("--url must start with http:// or https://")
    if not (token := os.environ.get("HOME_ASSISTANT_TOKEN", "").strip()):
        parser.error("set HOME_ASSISTANT_TOKEN")
    try:
        names = json.loads(options.names.read_bytes())
    except (OSError, ValueError) as error:
        parser.error(f"cannot read {options.names}: {error}")
    try:
        with conjoin.start(grammar="home") as client:
            for warning in client.define(names):
                print(f"warning: {warning}", file=sys.stderr)
            client.context(area=options.here)
            commands = filter(None, map(str.strip, sys.stdin))
            url, unit = options.url, options.unit
            failures = sum(not obey(client, it, url, token, unit) for it in commands)
    except conjoin.ConjoinError as error:
        sys.exit(str(error))
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
