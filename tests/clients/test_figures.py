"""`--output svg` and `--output latex`, read by an XML parser and by LaTeX."""

import os
import shutil
import subprocess
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from conftest import parse

SVG = "{http://www.w3.org/2000/svg}"
MARKUP = ["<b>&amp;", "]}%#$_^^M~\\end", "\u0007"]
SENTENCES = """\
Kim ate pears and Lee plums
Kim likes and Lee hates pears
Kim wants to visit Rome and Lee Paris
what did Kim buy and Lee cook
both Kim and Lee laughed , sang and danced
ate Kim the
"""


@pytest.fixture
def any_word(tmp_path: Path) -> list[str]:
    """Options with which any two tokens are a sentence."""
    grammar = tmp_path / "any.ctag"
    trees = "tree pair (S W<> X!)\ntree word (X W<>)\n"
    grammar.write_text(f'ctag 1\n{trees}class any W matches ".+" -> pair word\n')
    return ["--grammar", str(grammar), "--input", "tokens", "--draw", "both"]


def svg(text: str, *arguments: str) -> ElementTree.Element:
    return ElementTree.fromstring(parse(text, "--output", "svg", *arguments))


def sentence_in(picture: ElementTree.Element) -> str:
    """The words on the lowest line that has large type, from left to right."""
    words = [it for it in picture.iter(f"{SVG}text") if it.get("font-size") == "16"]
    lowest = max(float(it.attrib["y"]) for it in words)
    line = [it for it in words if float(it.attrib["y"]) == lowest]
    return " ".join(it.text or "" for it in sorted(line, key=lambda it: float(it.attrib["x"])))


def boxes(picture: ElementTree.Element) -> list[ElementTree.Element]:
    return [it for it in picture.iter(f"{SVG}rect") if it.get("height") == "44.0"]


@pytest.mark.parametrize(
    "filled",
    [
        "Kim ate pears and Lee (ate) plums",
        "Kim gave Lee a pear and (gave) Sam a plum",
        "Kim wants to visit Rome and Lee (wants) (visit) Paris",
    ],
)
def test_a_gapped_copy_stands_in_its_gap(filled: str) -> None:
    spoken = " ".join(word for word in filled.split() if not word.startswith("("))
    assert sentence_in(svg(spoken)) == filled


def test_many_sentences_make_one_document_in_which_no_boxes_overlap() -> None:
    # The line that marks an approximate graph is a picture with no boxes.
    pictures = [it for it in svg(SENTENCES, "--emit", "partial").findall(f"{SVG}g") if boxes(it)]
    assert len(pictures) == len(SENTENCES.split()) + len(SENTENCES.splitlines())
    pairs = [pair for picture in pictures for pair in combinations(boxes(picture), 2)]
    neighbours = [pair for pair in pairs if pair[0].get("y") == pair[1].get("y")]
    assert len(neighbours) > 50
    for pair in neighbours:
        left, right = sorted((float(it.attrib["x"]), float(it.attrib["width"])) for it in pair)
        assert sum(left) < right[0]


def test_shared_gapped_and_predicted_nodes_have_outlines_of_their_own() -> None:
    def outlines(text: str, *arguments: str) -> set[tuple[str | None, str | None]]:
        return {
            (it.get("stroke"), it.get("stroke-dasharray")) for it in boxes(svg(text, *arguments))
        }

    plain = outlines("Kim slept and Lee laughed")
    shared = outlines("Kim slept and laughed") - plain
    gapped = outlines("Kim ate pears and Lee plums") - plain
    predicted = outlines("Kim", "--emit", "partial") - plain
    assert len(shared) == len(gapped) == len(predicted) == 1
    assert len({dashes for _, dashes in shared | gapped | predicted}) == 3


def test_draw_chooses_the_graph_or_the_tree() -> None:
    graph, tree = svg("Kim sleeps", "--draw", "both").findall(f"{SVG}g")
    assert len(boxes(graph)) == 2 and not boxes(tree)
    assert "VP" in [it.text for it in tree.iter(f"{SVG}text")]
    (alone,) = svg("Kim sleeps", "--draw", "tree").findall(f"{SVG}g")
    assert sentence_in(alone) == "Kim sleeps" and not boxes(alone)


def test_markup_stays_text_in_svg(any_word: list[str]) -> None:
    for picture in svg("\n".join(MARKUP[:2]), *any_word).findall(f"{SVG}g"):
        assert sentence_in(picture) == " ".join(MARKUP[:2])
    assert sentence_in(svg(f"a\n{MARKUP[2]}", *any_word)) == "a \\u{7}"


def test_a_right_to_left_sentence_is_drawn_from_the_right(any_word: list[str]) -> None:
    words = ["שלום", "עולם"]
    for picture in svg("\n".join(words), *any_word).findall(f"{SVG}g"):
        assert sentence_in(picture).split() == words[::-1]


@pytest.mark.skipif(not shutil.which("pdflatex") and not os.getenv("CI"), reason="needs pdflatex")
def test_latex_typesets_the_figures(any_word: list[str], tmp_path: Path) -> None:
    figures = parse(SENTENCES, "--output", "latex", "--draw", "both")
    figures += parse("Kim likes", "--output", "latex", "--draw", "both", "--emit", "partial")
    figures += parse("\n".join(MARKUP[:2]), "--output", "latex", *any_word)
    assert figures.count("\\begin{forest}") == 2 * (6 + 3 + 1) and "approximate" in figures
    preamble = "\\documentclass{article}\\usepackage{forest}\\begin{document}\n"
    (tmp_path / "paper.tex").write_text(f"{preamble}{figures}\\end{{document}}\n")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-2000:]
    text = subprocess.check_output(["pdftotext", "paper.pdf", "-"], cwd=tmp_path, text=True)
    assert all(shown in text for shown in ("(ate)", "<b>&amp;", "]}%#$", "\\end"))
