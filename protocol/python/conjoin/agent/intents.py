"""Carries out actions through Home Assistant's REST API."""

import json
import os
from contextlib import closing
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from pathlib import Path
from typing import Any, Self
from urllib.parse import urlsplit

Json = dict[str, Any]

TIMEOUT = 20


class NotDone(Exception):
    """Home Assistant could not be asked, or did not do it."""


@dataclass(frozen=True)
class Server:
    url: str
    token: str = field(repr=False)

    @classmethod
    def at(cls, url: str, token_file: Path | None = None) -> Self:
        """The token is in the file, or else in $HOME_ASSISTANT_TOKEN. A fault is a ValueError."""
        if not url.startswith(("http://", "https://")) or not urlsplit(url).hostname:
            raise ValueError("--url must start with http:// or https://, and name a host")
        try:
            token = token_file.read_text() if token_file else os.environ.get("HOME_ASSISTANT_TOKEN")
        except (OSError, UnicodeError) as error:
            raise ValueError(f"cannot read the token in {token_file}") from error
        if not (token := (token or "").strip()):
            raise ValueError("set HOME_ASSISTANT_TOKEN, or name a file with --token-file")
        if not (token.isascii() and token.isprintable()):
            raise ValueError("the token must be one line of ASCII")
        return cls(url.rstrip("/"), token)

    def post(self, path: str, body: Json) -> str:
        """It is sent once, and no redirect is followed, so the token goes nowhere else."""
        place = urlsplit(self.url)
        connection = HTTPSConnection if place.scheme == "https" else HTTPConnection
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        try:
            with closing(connection(place.netloc, timeout=TIMEOUT)) as link:
                link.request("POST", place.path + path, json.dumps(body), headers)
                response = link.getresponse()
                if response.status != 200:
                    raise NotDone(f"HTTP {response.status} {response.reason}")
                return response.read().decode()
        except (OSError, HTTPException, ValueError) as error:
            raise NotDone(f"no answer from {self.url}: {error}") from error

    def fire(self, intent: str, slots: Json, **speaker: str | None) -> Json:
        """Fire one intent as the voice assistant, which reaches only what is exposed to it."""
        given = {name: value for name, value in speaker.items() if value}
        body = {"name": intent, "data": slots, "assistant": "conversation", **given}
        try:
            answer: Json = json.loads(self.post("/api/intent/handle", body))
        except ValueError as error:
            raise NotDone(f"the answer from {self.url} is not JSON") from error
        # An intent that fails is answered with 200 too.
        if answer.get("response_type") == "error":
            raise NotDone(speech_of(answer) or "refused")
        failed = answer.get("data", {}).get("failed")
        if failed and answer.get("response_type") == "action_done":
            raise NotDone(f"it failed on {', '.join(target['name'] for target in failed)}")
        return answer


def speech_of(answer: Json) -> str:
    speech: str = answer.get("speech", {}).get("plain", {}).get("speech", "")
    return speech


def lacks_room(action: Json) -> bool:
    """Whether it means "here" and has no area. Home Assistant would take the whole house."""
    return action.get("where") == "here" and "area" not in action["slots"]


def converted(degrees: float, said: str, wanted: str) -> float:
    """From one of `celsius` and `fahrenheit` to the other."""
    if said == wanted:
        return degrees
    return round((degrees - 32) / 1.8 if wanted == "celsius" else degrees * 1.8 + 32, 1)
