"""The Python client against the real daemon."""

import json
import random
import signal
from pathlib import Path
from typing import Any

import pytest
from conftest import SMALL, Serve, parse

import conjoin

GAPPED = ["Kim", "ate", "pears", "and", "Lee", "plums"]
AMBIGUOUS = ["Kim", "saw", "the", "man", "in", "the", "park"]


def without_edits(events: list[Any]) -> list[Any]:
    return [{key: it[key] for key in it if key != "edits"} for it in events]


def test_events_are_those_of_the_command() -> None:
    written = parse(" ".join(GAPPED), "--grammar", SMALL, "--derived", "--best", "3")
    with conjoin.start(grammar=SMALL, derived=True, best=3) as client:
        events = list(client.feed(GAPPED))
    assert all("edits" in event for event in events[:-1])
    assert without_edits(events) == [json.loads(line) for line in written.splitlines()]
    assert any(node.get("gapped") for node in events[-1]["derivations"][0]["nodes"])


def test_deltas_rebuild_whole_partials_through_edits_and_lost_daemons(serve: Serve) -> None:
    chance, steady, failing = random.Random(3), serve(), serve()
    with (
        conjoin.connect(steady.address, emit="partial", best=4, derived=True) as whole,
        conjoin.connect(failing.address, best=4, derived=True) as edited,
    ):
        words, held = GAPPED, 0
        expected: list[Any] = []
        found: list[Any] = []
        for step in range(90):
            request: conjoin.protocol.Request
            if held == len(words):
                request, held, words = {"op": "end"}, 0, chance.choice([GAPPED, AMBIGUOUS])
            elif held and chance.random() < 0.25:
                request, held = {"op": "revoke"}, held - 1
            elif chance.random() < 0.2:
                held = chance.randint(1, len(words))
                request = {"op": "hypothesis", "text": " ".join(words[:held])}
            else:
                request, held = {"op": "token", "text": words[held]}, held + 1
            if step % 20 == 19:
                failing.kill()
                failing = serve(listen=failing.address)
            expected += whole.request(request)
            found += edited.request(request)
    assert expected[-1]["utterance"] > 3
    assert without_edits(found) == expected


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM])
def test_a_second_daemon_finishes_the_utterance_with_its_constraints(
    serve: Serve, how: signal.Signals
) -> None:
    first, second = serve(), serve()
    with conjoin.connect(first.address, second.address) as client:
        unpruned = client.parse(" ".join(AMBIGUOUS))
        client.hypothesis(" ".join(AMBIGUOUS))
        client.reject(parent=1, child=4)
        first.process.send_signal(how)
        first.process.communicate()
        final = client.end()
    assert (final["utterance"], final["tokens"], final.get("ended_by")) == (2, AMBIGUOUS, None)
    assert (unpruned["count"], final["count"]) == ("2", "1")


def test_defined_names_are_replayed(serve: Serve) -> None:
    first, second = serve(grammar="home"), serve(grammar="home")
    with conjoin.connect(first.address, second.address) as client:
        client.define([{"class": "area", "text": "Attic"}])
        client.define([{"class": "area", "text": "Map Room"}], replace=True)
        before = client.parse("turn on the map room lights")
        first.kill()
        after = client.parse("turn on the map room lights")
        assert client.parse("turn on the attic lights")["status"] == "failed"
    assert before["derivations"][0]["meaning"][0]["slots"]["area"] == "Map Room"
    assert after["derivations"] == before["derivations"]


def test_a_refusal_changes_nothing_and_is_not_replayed(serve: Serve) -> None:
    first, second = serve(), serve()
    with conjoin.connect(first.address, second.address) as client:
        client.token("Kim")
        with pytest.raises(conjoin.Refused) as refusal:
            client.revoke(5)
        assert refusal.value.code == "revoke_too_far"
        first.kill()
        assert "sleeps" in client.expect("slee")["words"]
        client.token("sleeps")
        assert client.end()["status"] == "complete"


def test_a_request_can_be_made_again_once_a_daemon_is_back(serve: Serve) -> None:
    daemon = serve()
    with conjoin.connect(daemon.address, patience=0.05) as client:
        client.token("Kim")
        daemon.kill()
        with pytest.raises(conjoin.Disconnected, match=daemon.address):
            client.token("sleeps")
        serve(listen=daemon.address)
        client.token("sleeps")
        assert client.end()["tokens"] == ["Kim", "sleeps"]


def test_the_final_after_a_silence_comes_unasked() -> None:
    with conjoin.start(grammar=SMALL, silence_ms=30) as client:
        client.hypothesis("Kim sleeps")
        final = next(client.events(timeout=30))
        assert final["event"] == "final" and final["ended_by"] == "silence"
        assert client.partial is None
        assert list(client.events(timeout=0.05)) == []


def test_the_secret_is_given_and_a_wrong_one_is_refused(serve: Serve, tmp_path: Path) -> None:
    (tmp_path / "secret").write_text("pears")
    address = serve("--secret-file", str(tmp_path / "secret")).address
    with conjoin.connect(address, secret="pears") as client:
        assert client.hello["grammars"] == ["small"]
    for secret in "plums", None:
        with pytest.raises(conjoin.Refused, match="unauthorized"):
            conjoin.connect(address, secret=secret)


def test_a_daemon_that_cannot_start_says_why(tmp_path: Path) -> None:
    with pytest.raises(conjoin.StartFailed, match=r"absent\.ctag"):
        conjoin.start(grammar=str(tmp_path / "absent.ctag"))
    with pytest.raises(conjoin.StartFailed, match="cannot run"):
        conjoin.start(binary=str(tmp_path / "absent"))


def test_a_stopped_daemon_leaves_nothing_behind() -> None:
    with conjoin.Daemon("--grammar", SMALL) as daemon, conjoin.connect(daemon.address) as client:
        assert client.parse('"\n<\u2028é')["status"] == "failed"
    assert not Path(daemon.address.removeprefix("unix:")).parent.exists()
    with pytest.raises(conjoin.ConjoinError, match="closed"):
        client.end()


def test_the_context_is_replayed_and_slips_in_names_are_returned(serve: Serve) -> None:
    first, second = serve(grammar="home"), serve(grammar="home")
    with conjoin.connect(first.address, second.address) as client:
        warnings = client.define([{"class": "name", "text": "S", "features": {"domain": "lihgt"}}])
        assert "lihgt" in warnings[0]
        client.context(area="Den")
        client.parse("lights on")
        first.kill()
        assert client.parse("lights off")["derivations"][0]["meaning"][0]["slots"]["area"] == "Den"


def test_one_call_gives_the_graph_meaning_clauses_dependencies_and_a_picture() -> None:
    analysis = conjoin.parse("Kim ate pears and Lee plums")
    assert analysis.clauses == ["Kim ate pears", "Lee ate plums"]
    assert analysis.graph and any(node.get("gapped") for node in analysis.graph["nodes"])
    assert "eat(" in str(analysis.meaning)
    assert [(it.form, it.head, it.relation) for it in analysis.dependencies[:2]] == [
        ("Kim", 2, "nsubj"),
        ("ate", 0, "root"),
    ]
    assert "<svg" in analysis._repr_svg_()
    with pytest.raises(conjoin.StartFailed, match="absent"):
        conjoin.parse("Kim", grammar="absent.ctag")


def test_a_daemon_takes_the_options_of_start() -> None:
    with (
        conjoin.Daemon(grammar=SMALL, best=3, derived=True, features=False) as daemon,
        conjoin.connect(daemon.address) as client,
    ):
        defaults = client.hello["defaults"]
    assert (defaults["best"], defaults["derived"], defaults["features"]) == (3, True, False)
