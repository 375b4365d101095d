"""What the peers that run in Python share. They read a suite, and print what tests/bench would."""

import json
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any


def measure(
    prepare: Callable[[dict[str, Any]], Callable[[], bool]], conllu: Sequence[str] = ()
) -> None:
    """Time what `prepare` returns for each case. A batch parser's words share its time equally.

    `conllu` is where those functions leave their analyses, if they have any.
    """
    tokens, utterances, parsed = [], [], 0
    for line in Path(sys.argv[1]).read_text().splitlines():
        case = json.loads(line)
        parse = prepare(case)
        began = time.process_time()
        parsed += parse()
        utterances.append(time.process_time() - began)
        words = len(case["text"].split())
        tokens += [utterances[-1] / words] * words
    # Unlike getrusage, this leaves out the memory of the process that started this one.
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
    result = {"tokens": tokens, "utterances": utterances, "parsed": parsed, "peak_bytes": peak}
    print(json.dumps({**result, "conllu": "".join(conllu)}))
