"""A daemon of the program's own."""

import os
import subprocess
import tempfile
import weakref
from typing import Self

from .errors import StartFailed


class Daemon:
    """`conjoin serve ARGUMENTS` on a private Unix socket, until `stop` or the program's end.

    The binary is `binary`, or else $CONJOIN, or else `conjoin` on the PATH.
    """

    def __init__(self, *arguments: str, binary: str | None = None) -> None:
        binary = binary or os.environ.get("CONJOIN") or "conjoin"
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
