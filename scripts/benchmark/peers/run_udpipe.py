"""UDPipe 1's tagger and parser, with the model that is named after the suite."""

import sys
from collections.abc import Callable
from typing import Any

from timing import measure
from ufal import udpipe

model = udpipe.Model.load(sys.argv[2])
if model is None:
    sys.exit(f"{sys.argv[2]} is not a model of UDPipe")
default = udpipe.Pipeline.DEFAULT
pipeline = udpipe.Pipeline(model, "horizontal", default, default, "conllu")
analyses: list[str] = []


def prepare(case: dict[str, Any]) -> Callable[[], bool]:
    def parse() -> bool:
        analyses.append(pipeline.process(case["text"]))
        return bool(analyses[-1])

    return parse


measure(prepare, analyses)
