"""One stream of utterances that outlives its connections."""

import time
from collections.abc import Iterable, Iterator, Sequence
from typing import Self, Unpack, cast

from .daemon import Daemon
from .errors import ConjoinError, Disconnected, Refused
from .link import Link
from .protocol import (
    Choices,
    Entry,
    Event,
    ExpectedEvent,
    FinalEvent,
    HelloEvent,
    PartialEvent,
    Request,
)
from .transcript import Transcript

_PROTOCOL = 1


class Client:
    """Made by `connect` or `start`. For one thread at a time.

    A method that sends returns the events that have come since the last did. Partials always have
    their tokens and derivations, with deltas applied.
    """

    hello: HelloEvent
    """The versions, grammars and limits of the daemon."""

    def __init__(
        self, addresses: Sequence[str], secret: str | None, patience: float, timeout: float
    ) -> None:
        if not addresses:
            raise ValueError("give at least one address")
        self._addresses = list(addresses)
        self._secret, self._patience, self._timeout = secret, patience, timeout
        self._link: Link | None = None
        self._daemon: Daemon | None = None
        self._transcript = Transcript()
        self._unread: list[Event] = []
        self._closed = False

    @property
    def partial(self) -> PartialEvent | None:
        """The latest state of the open utterance."""
        return self._transcript.partial

    def token(self, text: str) -> list[Event]:
        """Add exactly one token."""
        return self.request({"op": "token", "text": text})

    def revoke(self, count: int = 1) -> list[Event]:
        """Take back the last tokens."""
        return self.request({"op": "revoke", "count": count})

    def hypothesis(self, text: str) -> list[Event]:
        """Give the whole utterance so far, for the daemon to tokenise."""
        return self.request({"op": "hypothesis", "text": text})

    def reject(self, parent: int, child: int) -> list[Event]:
        """Drop the readings that attach the tree of one token to that of the other."""
        return self.request({"op": "reject", "parent": parent, "child": child})

    def require(self, parent: int, child: int) -> list[Event]:
        """Keep only the readings that attach the tree of one token to that of the other."""
        return self.request({"op": "require", "parent": parent, "child": child})

    def define(self, entries: Iterable[Entry], replace: bool = False) -> list[str]:
        """Add this client's own words to open classes of the grammar, and return any warnings."""
        event = self._ask({"op": "define", "entries": list(entries), "replace": replace})
        assert event["event"] == "defined"
        return event.get("warnings", [])

    def context(self, area: str | None = None, floor: str | None = None) -> None:
        """Say where the speaker is, until it is said again. What is left out is unknown."""
        self._ask({"op": "context", "area": area or "", "floor": floor or ""})

    def expect(self, prefix: str = "", limit: int = 10_000) -> ExpectedEvent:
        """What may come next, and starts with `prefix`."""
        event = self._ask({"op": "expect", "prefix": prefix, "limit": limit})
        assert event["event"] == "expected"
        return event

    def end(self) -> FinalEvent:
        """End the utterance."""
        event = self._ask({"op": "end"})
        assert event["event"] == "final"
        return event

    def parse(self, text: str) -> FinalEvent:
        """Parse a whole utterance."""
        finals = [event for event in self.hypothesis(text) if event["event"] == "final"]
        return finals[-1] if finals and not self.partial else self.end()

    def feed(self, tokens: Iterable[str]) -> Iterator[PartialEvent | FinalEvent]:
        """Send each token as it comes and yield its events, then end the utterance."""
        for token in tokens:
            for event in self.token(token):
                if event["event"] == "partial" or event["event"] == "final":
                    yield event
        if self.partial:
            yield self.end()

    def events(self, timeout: float | None = None) -> Iterator[Event]:
        """Yield what the daemon sends unasked, such as the final after a silence.

        Stops once nothing has come for `timeout` seconds.
        """
        while True:
            self._ask({"op": "ping"})
            while self._unread:
                yield self._unread.pop(0)
            try:
                if self._link:
                    self._note_unasked(self._link.receive(timeout))
            except TimeoutError:
                return
            except OSError:
                self._hang_up()

    def request(self, request: Request) -> list[Event]:
        """Send any request. If the connection is lost, reconnect, replay and send it again."""
        if request["op"] == "open" and request.get("emit") == "final":
            raise ValueError('`emit` must be "partial" or "delta": replay needs the partials')
        replies = self._exchange_patiently(request)
        self._transcript.record(request, replies)
        self._unread += [event for event in replies if event["event"] != "error"]
        _raise_refusal(replies)
        events, self._unread = self._unread, []
        return events

    def close(self) -> None:
        """Hang up, and stop the daemon if this client started it."""
        self._closed = True
        self._hang_up()
        if self._daemon:
            self._daemon.stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _ask(self, request: Request) -> Event:
        """The last reply to a request. Earlier events stay to be read."""
        *self._unread, reply = self.request(request)
        return reply

    def _exchange_patiently(self, request: Request) -> list[Event]:
        if self._closed:
            raise ConjoinError("the client is closed")
        first_failure, failures = None, 0
        while True:
            try:
                return self._exchange(self._link or self._resume(), request)
            except OSError as error:
                self._hang_up()
                first_failure, failures = first_failure or time.monotonic(), failures + 1
                rounds, within_round = divmod(failures, len(self._addresses))
                if not within_round:
                    if time.monotonic() - first_failure >= self._patience:
                        where = ", ".join(self._addresses)
                        raise Disconnected(f"no answer from {where}: {error}") from error
                    time.sleep(min(0.01 * rounds**2, 1))
                self._addresses.append(self._addresses.pop(0))
            except BaseException:
                # Replies to an interrupted request would be taken for those to the next.
                self._hang_up()
                raise

    def _resume(self) -> Link:
        link = self._link = Link(self._addresses[0], self._timeout)
        link.send({"op": "hello", "secret": self._secret} if self._secret else {"op": "hello"})
        hello = link.receive(self._timeout)
        _raise_refusal([hello])
        if hello["event"] != "hello" or hello["protocol"] != _PROTOCOL:
            raise ConjoinError(f"the daemon does not speak version {_PROTOCOL} of the protocol")
        self.hello = hello
        self._transcript.forget_snapshot()
        for request in self._transcript.requests:
            replies = self._exchange(link, request)
            _raise_refusal(replies)
            for event in replies:
                self._transcript.follow(event)
        return link

    def _exchange(self, link: Link, request: Request) -> list[Event]:
        """A request may have any number of replies, so a ping marks their end."""
        link.send(request, {"op": "ping", "id": "end"})
        replies: list[Event] = []
        while (event := link.receive(self._timeout))["event"] != "pong" or event.get("id") != "end":
            if not replies and event["event"] == "final" and event.get("ended_by") == "silence":
                self._note_unasked(event)
            else:
                replies.append(event)
        return replies

    def _note_unasked(self, event: Event) -> None:
        self._transcript.record(None, [event])
        self._unread.append(event)

    def _hang_up(self) -> None:
        if self._link:
            self._link.close()
        self._link = None


def _raise_refusal(events: list[Event]) -> None:
    for event in events:
        if event["event"] == "error":
            raise Refused(event)


def connect(
    *addresses: str,
    secret: str | None = None,
    patience: float = 10,
    timeout: float = 60,
    **choices: Unpack[Choices],
) -> Client:
    """Connect to the first daemon that answers. An address is HOST:PORT or unix:PATH.

    A daemon that is silent for `timeout` seconds counts as lost. The addresses are then tried in
    turn for `patience` seconds.
    """
    client = Client(addresses, secret, patience, timeout)
    try:
        client.request(cast(Request, {"op": "open", "emit": "delta", **choices}))
    except BaseException:
        client.close()
        raise
    return client


def start(*arguments: str, binary: str | None = None, **choices: Unpack[Choices]) -> Client:
    """Start a `Daemon` and connect to it. Here `grammar` may also be a path."""
    if "grammar" in choices:
        arguments = ("--grammar", choices.pop("grammar"), *arguments)
    daemon = Daemon(*arguments, binary=binary)
    try:
        client = connect(daemon.address, patience=0, **choices)
    except BaseException:
        daemon.stop()
        raise
    client._daemon = daemon
    return client
