#!/usr/bin/env python3
"""A tokenizer of your own in front of the parser.

    python3 tokenizer.py < story.txt | conjoin parse --input tokens

It writes a token a line, and a blank line after each sentence. Sentences may span lines.
"""

import re
import sys

TOKEN = re.compile(
    r"""
      (?:Mr|Mrs|Ms|Dr)\.        # a title keeps its stop
    | \d+(?:[.,]\d+)+           # and a number its point
    | \w+(?=n't\b) | n't\b      # did n't
    | '(?:s|re|ve|ll|d|m)\b     # Kim 's
    | \w+(?:-\w+)*
    | \S
    """,
    re.VERBOSE,
)

for line in sys.stdin:
    for token in TOKEN.findall(line.replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")):
        # Flushing lets the parser answer each token at once.
        print(token, end="\n\n" if token in (".", "?", "!") else "\n", flush=True)
