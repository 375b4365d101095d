"""What a client raises."""

from .protocol import ErrorEvent


class ConjoinError(Exception):
    """The base of this package's errors."""


class Refused(ConjoinError):
    """The daemon refused a request, which changed nothing."""

    def __init__(self, event: ErrorEvent) -> None:
        super().__init__(f"{event['message']} ({event['code']})")
        self.code = event["code"]


class Disconnected(ConjoinError):
    """No daemon answered in time. The request was not made, and may be made again."""


class StartFailed(ConjoinError):
    """The daemon did not start."""
