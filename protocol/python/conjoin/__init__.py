"""A client for the Conjoin parser's daemon.

with conjoin.start() as client:
    for event in client.feed(["Kim", "sleeps"]):
        print(event["status"])
"""

from . import protocol
from .client import Client, connect, start
from .daemon import Daemon
from .errors import ConjoinError, Disconnected, Refused, StartFailed
from .transcript import apply_edits

__all__ = [
    "Client",
    "ConjoinError",
    "Daemon",
    "Disconnected",
    "Refused",
    "StartFailed",
    "apply_edits",
    "connect",
    "protocol",
    "start",
]
