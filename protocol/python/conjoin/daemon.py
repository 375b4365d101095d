"""A daemon of the program's own."""

import os
import subprocess
import sysconfig
import tempfile
import weakref
from pathlib import Path
from typing import Self, Unpack

from .errors import StartFailed
from .protocol import Choices


def find_binary(given: str | None = None) -> str:
    """`given`, or else $CONJOIN, or else the one in this package, or that on the PATH."""
    schemes = (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user"))
    own = (Path(sysconfig.get_path("scripts", it), "conjoin") for it in schemes)
    return (
        given
        or os.environ.get("CONJOIN")
        or next((str(it) for it in own if it.is_file()), "conjoin")
    )


def _flags(choices: Choices) -> list[str]:
    flags = []
    for name, value in choices.items():
        flag = "--" + name.replace("_", "-")
        if name in ("arcs", "clauses", "derived", "details", "merge", "surprisal"):
            flags += [flag] * bool(value)
        elif value is not None:
            flags += [flag, ("off", "on")[value] if isinstance(value, bool) else str(value)]
    return flags


class Daemon:
    """`conjoin serve ARGUMENTS` on a private Unix socket, until `stop` or the program's end.

    It takes the options of `start`, which are then the defaults of its clients.
    """

    def __init__(
        self, *arguments: str, binary: str | None = None, **choices: Unpack[Choices]
    ) -> None:
        binary, arguments = find_binary(binary), (*_flags(choices), *arguments)
        folder = tempfile.TemporaryDirectory(prefix="conjoin-")
        self.address = f"unix:{folder.name}/socket"
        command = [binary, "serve", "--listen", self.address, "--log-level", "off", "--no-secret"]
        try:
            process = subprocess.Popen(
                [*command, *arguments], stdin=subprocess.DEVNULL, stderr=subprocess.PIPE
            )
        except OSError as error:
            folder.cleanup()
            raise StartFailed(f"cannot run {binary}: {error.strerror}") from error
        self._stop = weakref.finalize(self, _stop, process, folder)
        said = ""
        for line in process.stderr or ():
            if line.startswith(b"listening on "):
                return
            said += line.decode(errors="replace")
        self.stop()
        raise StartFailed(said.strip() or f"{binary} exited with status {process.returncode}")

    def stop(self) -> None:
        self._stop()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


def _stop(process: "subprocess.Popen[bytes]", folder: "tempfile.TemporaryDirectory[str]") -> None:
    process.terminate()
    process.communicate()
    folder.cleanup()
