"""Today's binary, $CONJOIN, on the files of the release, which lies unpacked in $RELEASED.

The release's own binary wrote the files in stored/, with `train` and `test --save`.
"""

import gzip
import json
import os
import re
import subprocess
from pathlib import Path
from typing import Any

import pytest

RELEASED = Path(os.environ["RELEASED"])
STORED = Path(__file__).parent / "stored"
TOY = RELEASED / "tests/daemon/toy.ctag"
HOUSE = RELEASED / "grammars/home/house.json"


def conjoin(*arguments: object, text: str = "") -> str:
    command = [os.environ["CONJOIN"], *map(str, arguments)]
    done = subprocess.run(command, input=text, text=True, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def finals(lines: list[str], *arguments: object) -> list[Any]:
    events = conjoin("parse", "--emit", "final", *arguments, text="\n".join(lines) + "\n")
    return [json.loads(line) for line in events.splitlines()]


def grammar(name: str) -> Path:
    return RELEASED / "grammars" / name / f"{name}.ctag"


def cases(path: str) -> list[str]:
    lines = (RELEASED / path).read_text().splitlines()
    return [line for line in lines if line and not line.startswith("#")]


@pytest.mark.parametrize("name", ["english", "german"])
def test_a_grammar_accepts_and_refuses_what_it_did(name: str) -> None:
    sentences = [line.split("=>")[0].strip() for line in cases(f"tests/native/{name}.txt")]
    results = finals([it.lstrip("*") for it in sentences], "--grammar", grammar(name))
    wrong = [
        sentence
        for sentence, final in zip(sentences, results, strict=True)
        if (final["status"] == "complete") == sentence.startswith("*")
    ]
    assert not wrong


@pytest.mark.parametrize(
    ("path", "sentence", "meaning"),
    [
        (grammar("translation"), "Kim eats pears", "Kim wa nashi o tabemasu"),
        (TOY, "Kim saw Lee with pears", "with(saw(Kim, Lee), pears)"),
    ],
)
def test_a_grammar_means_what_it_did(path: Path, sentence: str, meaning: str) -> None:
    assert finals([sentence], "--grammar", path)[0]["derivations"][0]["meaning"] == meaning


def test_a_side_file_still_names_conjunctions() -> None:
    xtag = Path(__file__).parents[3] / "shared/grammars/xtag-english"
    if not xtag.exists() and not os.getenv("CI"):
        pytest.skip("needs ../shared")
    side_file = RELEASED / "grammars/xtag.ctag"
    (final,) = finals(["John ate pears and Bill plums"], "-g", xtag, "--side-file", side_file)
    assert final["status"] == "complete"


@pytest.mark.parametrize(
    ("name", "suite"),
    [("english", "english/everyday.suite"), ("german", "german.suite"), ("home", "home.suite")],
)
def test_a_suite_passes_on_its_grammar(name: str, suite: str) -> None:
    conjoin("test", RELEASED / "grammars" / suite, "--grammar", grammar(name))


def test_a_saved_run_can_be_compared() -> None:
    suite, run = RELEASED / "grammars/german.suite", STORED / "german.run"
    report = conjoin("test", suite, "--grammar", grammar("german"), "--compare", run)
    assert "no longer parses" not in report


@pytest.mark.parametrize("home", ["home", grammar("home")])
@pytest.mark.parametrize("form", ["list", "lines", "request"])
def test_a_file_of_names_is_read_in_each_form(home: object, form: str, tmp_path: Path) -> None:
    entries = json.loads(HOUSE.read_text())
    values = {
        "list": [entries],
        "lines": entries,
        "request": [{"op": "define", "entries": entries}],
    }
    (tmp_path / "names").write_text("\n".join(map(json.dumps, values[form])))
    command = "turn off the desk lamp and the kitchen lights"
    (final,) = finals([command], "--grammar", home, "--define", tmp_path / "names")
    assert final["derivations"][0]["meaning"] == [
        {"intent": "HassTurnOff", "slots": {"name": "Desk Lamp"}},
        {"intent": "HassTurnOff", "slots": {"domain": "light", "area": "Kitchen"}},
    ]


def unpacked(name: str, folder: Path) -> Path:
    (folder / name).write_bytes(gzip.decompress((STORED / f"{name}.weights.gz").read_bytes()))
    return folder / name


@pytest.mark.parametrize(
    ("name", "sentence"),
    [("english", "she has not slept"), ("german", "Kim schläft"), ("home", "turn on the lights")],
)
def test_weights_apply_to_the_built_in_grammar(name: str, sentence: str, tmp_path: Path) -> None:
    (final,) = finals([sentence], "--grammar", name, "--weights", unpacked(name, tmp_path))
    assert final["status"] == "complete"


def test_weights_give_the_scores_that_they_gave(tmp_path: Path) -> None:
    sentences = ["Kim saw Lee with pears", "Lee really runs", "Kim ate pears and Lee plums"]
    results = finals(sentences, "--grammar", TOY, "--weights", unpacked("toy", tmp_path))
    scores = [final["derivations"][0]["score"] for final in results]
    assert scores == pytest.approx([-6.8103, -7.9233, -12.5887], abs=1e-3)


def test_every_flag_of_the_manual_is_still_taken() -> None:
    commands = re.findall(r"^  (\w+)  ", conjoin("--help").split("Options:")[0], re.MULTILINE)
    helps = conjoin("--help") + "".join(conjoin("help", it) for it in commands if it != "help")
    pages = "".join((RELEASED / "docs" / it).read_text() for it in ["command-line.md", "daemon.md"])
    of_scripts = {"--bin", "--endless"}
    flags = set(re.findall(r"(?<=`)--[a-z-]+", pages)) - of_scripts
    assert len(flags) > 30
    assert flags <= set(re.findall(r"--[a-z-]+", helps))
