"""One connection, on which requests and events are lines of JSON."""

import json
import socket

from .protocol import Event, Request


class Link:
    def __init__(self, address: str, timeout: float) -> None:
        self._timeout = timeout
        self._unread = bytearray()
        if address.startswith("unix:"):
            self._socket = socket.socket(socket.AF_UNIX)
            try:
                self._socket.settimeout(timeout)
                self._socket.connect(address.removeprefix("unix:"))
            except OSError:
                self._socket.close()
                raise
        else:
            host, _, port = address.rpartition(":")
            if not host or not port.isdecimal():
                raise ValueError(f"{address!r} is neither HOST:PORT nor unix:PATH")
            self._socket = socket.create_connection((host.strip("[]"), int(port)), timeout)
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def send(self, *requests: Request) -> None:
        self._socket.settimeout(self._timeout)
        self._socket.sendall("".join(json.dumps(it) + "\n" for it in requests).encode())

    def receive(self, timeout: float | None) -> Event:
        """The next event. Raises `TimeoutError` if none comes, and `OSError` if none can."""
        self._socket.settimeout(timeout)
        searched = 0
        while (end := self._unread.find(b"\n", searched)) < 0:
            searched = len(self._unread)
            if not (more := self._socket.recv(1 << 16)):
                raise ConnectionResetError("the daemon closed the connection")
            self._unread += more
        line = self._unread[:end]
        del self._unread[: end + 1]
        try:
            event: Event = json.loads(line)
        except ValueError:
            raise ConnectionError("the answer is not JSON; is that a --listen address?") from None
        # Such a final is no result: the utterance will go on over the next connection.
        if event["event"] == "final" and event.get("ended_by") in ("shutdown", "idle"):
            raise ConnectionResetError(f"the daemon hung up ({event['ended_by']})")
        if event["event"] == "error" and event["code"] in ("idle_timeout", "too_many_connections"):
            raise ConnectionResetError(event["message"])
        return event

    def close(self) -> None:
        self._socket.close()
