"""The processor time of a running `conjoin`, fed through its pipes as a program would feed it."""

import json
import subprocess
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from runs import PASS_SECONDS, Unsound

Request = dict[str, Any]
Arguments = Sequence[str | Path]


def processor_time(process: int) -> float:
    """Of all its threads. The clock's number is what clock_getcpuclockid gives on Linux."""
    return time.clock_gettime(~process << 3 | 2)


def encoded(requests: Sequence[Request]) -> bytes:
    return "".join(json.dumps(request) + "\n" for request in requests).encode()


def spoken(case: dict[str, Any]) -> list[Request]:
    """A suite's case, word by word."""
    return [*({"op": "token", "text": word} for word in case["text"].split()), {"op": "end"}]


@dataclass
class Piped:
    process: int
    requests: IO[bytes]
    events: IO[bytes]

    def send(self, text: bytes) -> None:
        self.requests.write(text)
        self.requests.flush()

    def line(self) -> bytes:
        line = self.events.readline()
        if not line or line.startswith(b'{"event":"error"'):
            raise Unsound(f"conjoin gave {line.decode().strip() or 'no answer'}")
        return line

    def ask(self, request: Request) -> float:
        """The time for a request that has one event."""
        began = processor_time(self.process)
        self.send(encoded([request]))
        self.line()
        return processor_time(self.process) - began

    def feed(self, text: bytes, last: bytes, count: int) -> tuple[float, list[bytes]]:
        """The time until `count` lines have begun with `last`, and all the lines."""
        began, lines = processor_time(self.process), []
        threading.Thread(target=self.send, args=[text], daemon=True).start()
        while count:
            lines.append(self.line())
            count -= lines[-1].startswith(last)
        return processor_time(self.process) - began, lines

    def finals(self, requests: Sequence[Request]) -> tuple[float, list[dict[str, Any]]]:
        last, ends = b'{"event":"final"', sum(it["op"] == "end" for it in requests)
        seconds, lines = self.feed(encoded(requests), last, ends)
        return seconds, [json.loads(line) for line in lines if line.startswith(last)]

    def peak_bytes(self) -> int:
        status = Path(f"/proc/{self.process}/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024


@contextmanager
def started(conjoin: str | Path, arguments: Arguments) -> Iterator[Piped]:
    command, pipe = [conjoin, "parse", "--jobs", "1", *arguments], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process:
        assert process.stdin and process.stdout
        watchdog = threading.Timer(PASS_SECONDS, process.kill)
        watchdog.start()
        try:
            yield Piped(process.pid, process.stdin, process.stdout)
        finally:
            watchdog.cancel()
            process.kill()


@contextmanager
def loaded(conjoin: str | Path, arguments: Arguments = ()) -> Iterator[Piped]:
    """It takes requests, and has read its grammar."""
    with started(conjoin, ["--input", "json", *arguments]) as piped:
        piped.finals(spoken({"text": "a"}))
        yield piped


def conllu(
    conjoin: str | Path, sentences: Sequence[Sequence[str]], arguments: Arguments = ()
) -> tuple[float, str]:
    """The time for the CoNLL-U of some sentences, loading aside, and the CoNLL-U."""
    text = "".join("\n".join(words) + "\n\n" for words in sentences)
    with started(conjoin, ["--input", "tokens", "--output", "conllu", *arguments]) as piped:
        piped.feed(b"a\n\n", b"\n", 1)
        seconds, lines = piped.feed(text.encode(), b"\n", len(sentences))
    return seconds, b"".join(lines).decode()
