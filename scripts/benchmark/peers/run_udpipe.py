"""UDPipe 1: `train MODEL` reads CoNLL-U, and `parse MODEL` a token a line, from standard input."""

import sys
from pathlib import Path

from ufal import udpipe

PASSES = "iterations=6"


def check(error: udpipe.ProcessingError) -> None:
    if error.occurred():
        sys.exit(error.message)


def train(path: Path, conllu: str) -> None:
    reader, error = udpipe.InputFormat.newConlluInputFormat(), udpipe.ProcessingError()
    reader.setText(conllu)
    sentences, sentence = udpipe.Sentences(), udpipe.Sentence()
    while reader.nextSentence(sentence, error):
        sentences.append(sentence)
        sentence = udpipe.Sentence()
    check(error)
    method, held_out = "morphodita_parsito", udpipe.Sentences()
    model = udpipe.Trainer.train(method, sentences, held_out, "none", PASSES, PASSES, error)
    check(error)
    path.write_bytes(model)


def parse(path: Path, tokens: str) -> None:
    model, error = udpipe.Model.load(str(path)), udpipe.ProcessingError()
    if model is None:
        sys.exit(f"{path} is not a model of UDPipe")
    default = udpipe.Pipeline.DEFAULT
    parsed = udpipe.Pipeline(model, "vertical", default, default, "conllu").process(tokens, error)
    check(error)
    sys.stdout.buffer.write(parsed.encode())


if __name__ == "__main__":
    {"train": train, "parse": parse}[sys.argv[1]](
        Path(sys.argv[2]), sys.stdin.buffer.read().decode()
    )
