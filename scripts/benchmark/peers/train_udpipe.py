"""Trains UDPipe 1 on the CoNLL-U of standard input, and writes the model to the file named."""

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


train(Path(sys.argv[1]), sys.stdin.buffer.read().decode())
