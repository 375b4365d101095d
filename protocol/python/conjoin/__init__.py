"""The Conjoin parser, and a client for its daemon.

print(conjoin.parse("Kim ate pears and Lee plums").clauses)

with conjoin.start() as client:
    for event in client.feed(["Kim", "sleeps"]):
        print(event["status"])
"""

from . import protocol
from .analysis import Analysis, Dependency, parse
from .client import Client, connect, start
from .daemon import Daemon
from .errors import ConjoinError, Disconnected, Refused, StartFailed
from .transcript import apply_edits

__all__ = [
    "Analysis",
    "Client",
    "ConjoinError",
    "Daemon",
    "Dependency",
    "Disconnected",
    "Refused",
    "StartFailed",
    "apply_edits",
    "connect",
    "parse",
    "protocol",
    "start",
]
