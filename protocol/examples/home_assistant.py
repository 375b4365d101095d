#!/usr/bin/env python3
"""Read commands, one a line, and have Home Assistant carry out their actions in spoken order.

Home Assistant needs `intent:` in its configuration.yaml. Put a long-lived access token in
$HOME_ASSISTANT_TOKEN. For a full conversation agent, see `conjoin-agent`.

Home Assistant takes an intent with no area to mean the whole house, so without --here a command
that means "here" is refused.
"""

import argparse
import json
import sys
from pathlib import Path
from typing import Any, cast

import conjoin
from conjoin.agent.intents import NotDone, Server, converted, lacks_room, speech_of


def obey(client: conjoin.Client, command: str, server: Server, options: argparse.Namespace) -> bool:
    final = client.parse(command)
    if final["status"] != "complete":
        print(f"not understood: {command!r}", file=sys.stderr)
        return False
    actions = cast(list[dict[str, Any]], final["derivations"][0]["meaning"])
    if any(map(lacks_room, actions)):
        print(f"which room? Name it, or give --here: {command!r}", file=sys.stderr)
        return False
    if not options.unit and any("unit" in it for it in actions):
        print(f"the house may be in another unit; see --unit: {command!r}", file=sys.stderr)
        return False
    for index, action in enumerate(actions):
        slots = action["slots"]
        if "unit" in action:
            slots["temperature"] = converted(slots["temperature"], action["unit"], options.unit)
        name = f"{action['intent']} {json.dumps(slots, ensure_ascii=False)}"
        try:
            answer = server.fire(action["intent"], slots, device_id=options.device)
        except NotDone as reason:
            print(f"{name}: {reason}; {len(actions) - index - 1} more not tried", file=sys.stderr)
            return False
        print(f"{name}: {speech_of(answer) or 'done'}", flush=True)
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--url", required=True, help="Home Assistant's address: http://HOST:8123")
    parser.add_argument("--names", required=True, type=Path, help="a JSON list of `define` entries")
    parser.add_argument("--here", metavar="AREA", help="the area that the speaker is in")
    parser.add_argument("--unit", choices=["celsius", "fahrenheit"], help="that of the house")
    parser.add_argument("--device", metavar="ID", help="the satellite that timers ring on")
    parser.add_argument("--token-file", type=Path, help="default: $HOME_ASSISTANT_TOKEN")
    options = parser.parse_args()
    try:
        server = Server.at(options.url, options.token_file)
    except ValueError as error:
        parser.error(str(error))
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
            failures = sum(not obey(client, it, server, options) for it in commands)
    except conjoin.ConjoinError as error:
        sys.exit(str(error))
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
