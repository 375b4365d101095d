"""The protocol's types. Written from its schemas by tests/clients/generate_types.py."""

# fmt: off
# ruff: noqa
from __future__ import annotations

from typing import Any, Literal, NotRequired, TypeAlias, TypedDict

class Choices(TypedDict):
    """The settings that a client may choose."""
    grammar: NotRequired[str]
    files: NotRequired[list[GrammarFile]]
    emit: NotRequired[Emit]
    best: NotRequired[int]
    readings: NotRequired[int]
    derived: NotRequired[bool]
    clauses: NotRequired[bool]
    arcs: NotRequired[bool]
    details: NotRequired[bool]
    merge: NotRequired[bool]
    adjunction: NotRequired[Adjunction]
    coordination: NotRequired[bool]
    features: NotRequired[bool]
    approximate: NotRequired[bool]
    model: NotRequired[bool]
    beam: NotRequired[int]
    surprisal: NotRequired[bool]
    start: NotRequired[str]
    punctuation: NotRequired[Punctuation]
    cut: NotRequired[bool]
    robust: NotRequired[bool]
    silence_ms: NotRequired[int]
    stabilise: NotRequired[int]

class Clause(TypedDict):
    """One conjunct with all that it shares, as a sentence."""
    text: str
    tokens: list[int]
    conjunction: NotRequired[str]
    conjuncts: NotRequired[list[Conjunct]]
    denied: NotRequired[bool]

class CloseRequest(TypedDict):
    """Ends a stream's open utterance and frees the stream."""
    op: Literal["close"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class ClosedEvent(TypedDict):
    event: Literal["closed"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class CommitRequest(TypedDict):
    """Fixes tokens against revoking."""
    op: Literal["commit"]
    position: NotRequired[int]
    id: NotRequired[Any]
    stream: NotRequired[str]

class CommittedEvent(TypedDict):
    """The first `position` tokens can no longer be revoked."""
    event: Literal["committed"]
    utterance: int
    position: int
    id: NotRequired[Any]
    stream: NotRequired[str]

class Conjunct(TypedDict):
    """The conjunct of one coordination that a clause has."""
    node: str
    conjunction: str
    index: int

class Constituent(TypedDict):
    """A node of a derived tree."""
    depth: int
    label: str
    leaf: NotRequired[Leaf]
    token: NotRequired[int]

class ContextEvent(TypedDict):
    """The stream has taken note of where its speaker is."""
    event: Literal["context"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class ContextRequest(TypedDict):
    """Says where this stream's speaker is, until it is said again. What is left out is unknown."""
    op: Literal["context"]
    area: NotRequired[str]
    floor: NotRequired[str]
    id: NotRequired[Any]
    stream: NotRequired[str]

class DefineRequest(TypedDict):
    """Adds the connection's own words to open classes of the grammar."""
    op: Literal["define"]
    entries: list[Entry]
    replace: NotRequired[bool]
    id: NotRequired[Any]
    stream: NotRequired[str]

class DefinedEvent(TypedDict):
    """The connection now has `count` words of its own in this grammar."""
    event: Literal["defined"]
    count: int
    warnings: NotRequired[list[str]]
    id: NotRequired[Any]
    stream: NotRequired[str]

class DependencyArc(TypedDict):
    """One token depends on another."""
    head: NotRequired[int]
    dependent: int
    relation: str
    enhanced: NotRequired[bool]

class DescribeRequest(TypedDict):
    """Asks for the grammar's categories, and the names that are defined."""
    op: Literal["describe"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class DescribedEvent(TypedDict):
    """A stream's grammar."""
    categories: dict[str, str | None]
    classes: list[str]
    entries: list[Name]
    area: NotRequired[str]
    diagnostics: NotRequired[list[Diagnostic]]
    event: Literal["described"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class Diagnostic(TypedDict):
    """An error or a warning in a grammar's text."""
    message: str
    file: NotRequired[str]
    line: NotRequired[int]
    column: NotRequired[int]

class Edge(TypedDict):
    """A shared argument or modifier is the child of several edges."""
    parent: str
    child: str
    op: Operation
    address: str
    stands_for: NotRequired[str]
    loose: NotRequired[bool]

class EditOverhead(TypedDict):
    """The share of additions and revocations that the final result did not need."""
    input: float
    output: float

class EndRequest(TypedDict):
    """Ends the utterance."""
    op: Literal["end"]
    id: NotRequired[Any]
    stream: NotRequired[str]

Entry = TypedDict("Entry", {
    "class": 'str',
    "text": 'str',
    "features": 'NotRequired[dict[str, Atom]]',
    "aliases": 'NotRequired[list[str]]',
})

class ErrorEvent(TypedDict):
    """Input that was refused."""
    code: Code
    message: str
    line: NotRequired[int]
    diagnostics: NotRequired[list[Diagnostic]]
    event: Literal["error"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class ExpectRequest(TypedDict):
    """Asks what may come next."""
    op: Literal["expect"]
    limit: NotRequired[int]
    prefix: NotRequired[str]
    id: NotRequired[Any]
    stream: NotRequired[str]

class Expected(TypedDict):
    """What may come next."""
    words: list[str]
    classes: NotRequired[list[str]]
    end: bool
    truncated: NotRequired[bool]

class ExpectedEvent(TypedDict):
    """What may come next."""
    words: list[str]
    classes: NotRequired[list[str]]
    end: bool
    truncated: NotRequired[bool]
    event: Literal["expected"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class Failure(TypedDict):
    """Where and why tokens have no derivation."""
    reason: Reason
    token: NotRequired[int]
    word: NotRequired[str]
    expected: NotRequired[Expected]
    message: NotRequired[str]

class FinalEvent(TypedDict):
    """The result of an utterance."""
    utterance: int
    status: FinalStatus
    count: str
    tokens: list[str]
    timings: NotRequired[list[Timing]]
    derivations: list[Graph]
    approximate: NotRequired[Graph]
    fragments: NotRequired[list[Fragment]]
    ended_by: NotRequired[EndedBy]
    edit_overhead: NotRequired[EditOverhead]
    exact: NotRequired[bool]
    limit: NotRequired[Code]
    truncated: NotRequired[bool]
    failure: NotRequired[Failure]
    alternative: NotRequired[int]
    skipped: NotRequired[list[Skipped]]
    mended: NotRequired[list[Mended]]
    settled: NotRequired[list[Any]]
    kept: NotRequired[int]
    undone: NotRequired[int]
    event: Literal["final"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class FormsEvent(TypedDict):
    """The other forms of a word, sorted."""
    event: Literal["forms"]
    words: list[str]
    id: NotRequired[Any]
    stream: NotRequired[str]

class FormsRequest(TypedDict):
    """Asks for the other forms of a word."""
    op: Literal["forms"]
    word: str
    id: NotRequired[Any]
    stream: NotRequired[str]

class Fragment(TypedDict):
    """Words that parse alone. They have no meaning, and are not to be acted on."""
    tokens: list[int]
    text: str
    status: Status
    derivation: Graph

class GrammarFile(TypedDict):
    """One file of a grammar. The first may include the others."""
    name: str
    text: str

class Graph(TypedDict):
    """One reading: a connected, acyclic graph of elementary trees."""
    nodes: list[Node]
    edges: list[Edge]
    open: NotRequired[list[OpenSite]]
    score: NotRequired[float]
    derived: NotRequired[list[Constituent]]
    clauses: NotRequired[list[Clause]]
    arcs: NotRequired[list[DependencyArc]]
    meaning: NotRequired[Any]
    readings: NotRequired[list[Any]]
    readings_truncated: NotRequired[bool]
    meaning_error: NotRequired[str]
    merged: NotRequired[int]
    relaxations: NotRequired[list[Relaxation]]
    pieces: NotRequired[list[Piece]]

class HelloEvent(TypedDict):
    """What this program offers."""
    version: str
    protocol: int
    grammars: list[str]
    defaults: Settings
    limits: Limits
    event: Literal["hello"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class HelloRequest(TypedDict):
    """Asks for versions, grammars and limits."""
    op: Literal["hello"]
    secret: NotRequired[str]
    id: NotRequired[Any]
    stream: NotRequired[str]

class HypothesisRequest(TypedDict):
    """Gives the whole utterance so far."""
    op: Literal["hypothesis"]
    text: str
    alternatives: NotRequired[list[str]]
    id: NotRequired[Any]
    stream: NotRequired[str]

class Limits(TypedDict):
    """The limits in force. Each is set by the flag `--max-` and its name."""
    tokens: int
    token_bytes: int
    work: int
    chart_bytes: int
    gap_depth: int
    remnants: int
    clauses: int
    definitions: int
    meaning_steps: int
    meaning_depth: int
    readings: int
    event_bytes: int
    line_bytes: int
    json_depth: int
    best: int
    alternatives: int
    streams: int
    variants: int
    grammar_bytes: int
    connections: NotRequired[int]
    idle_seconds: NotRequired[int]

class Mended(TypedDict):
    """A near miss in a name."""
    token: int
    word: str
    name: str

Name = TypedDict("Name", {
    "class": 'str',
    "text": 'str',
    "features": 'NotRequired[dict[str, str]]',
    "aliases": 'NotRequired[list[str]]',
})

Node = TypedDict("Node", {
    "id": 'str',
    "kind": 'NotRequired[NodeKind]',
    "tree": 'str | None',
    "category": 'str',
    "lemma": 'NotRequired[str]',
    "tokens": 'list[int]',
    "fixed": 'NotRequired[list[int]]',
    "predicted": 'NotRequired[bool]',
    "gapped": 'NotRequired[bool]',
    "copy_of": 'NotRequired[str]',
    "guessed": 'NotRequired[bool]',
    "class": 'NotRequired[str]',
    "features": 'NotRequired[dict[str, str]]',
})

class OpenRequest(TypedDict):
    """Opens a stream, or sets one up anew between utterances."""
    op: Literal["open"]
    grammar: NotRequired[str]
    files: NotRequired[list[GrammarFile]]
    emit: NotRequired[Emit]
    best: NotRequired[int]
    readings: NotRequired[int]
    derived: NotRequired[bool]
    clauses: NotRequired[bool]
    arcs: NotRequired[bool]
    details: NotRequired[bool]
    merge: NotRequired[bool]
    adjunction: NotRequired[Adjunction]
    coordination: NotRequired[bool]
    features: NotRequired[bool]
    approximate: NotRequired[bool]
    model: NotRequired[bool]
    beam: NotRequired[int]
    surprisal: NotRequired[bool]
    start: NotRequired[str]
    punctuation: NotRequired[Punctuation]
    cut: NotRequired[bool]
    robust: NotRequired[bool]
    silence_ms: NotRequired[int]
    stabilise: NotRequired[int]
    input: NotRequired[Format]
    id: NotRequired[Any]
    stream: NotRequired[str]

class OpenSite(TypedDict):
    """A place that later words must fill."""
    node: str
    address: str
    category: str
    kind: SiteKind
    shared: NotRequired[bool]

class OpenedEvent(TypedDict):
    """The choices in force on a stream."""
    grammar: str
    emit: Emit
    best: int
    readings: NotRequired[int]
    derived: bool
    clauses: bool
    arcs: bool
    details: bool
    merge: bool
    adjunction: NotRequired[Adjunction]
    coordination: bool
    features: bool
    approximate: bool
    model: bool
    beam: int
    surprisal: bool
    start: NotRequired[str]
    punctuation: NotRequired[Punctuation]
    cut: NotRequired[bool]
    robust: NotRequired[bool]
    silence_ms: int
    stabilise: int
    event: Literal["opened"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class PartialEvent(TypedDict):
    """The state of an open utterance."""
    utterance: int
    position: int
    status: Status
    surprisal: NotRequired[float]
    committed: NotRequired[int]
    exact: NotRequired[bool]
    limit: NotRequired[Code]
    truncated: NotRequired[bool]
    failure: NotRequired[Failure]
    alternative: NotRequired[int]
    skipped: NotRequired[list[Skipped]]
    mended: NotRequired[list[Mended]]
    settled: NotRequired[list[Any]]
    kept: NotRequired[int]
    undone: NotRequired[int]
    tokens: list[str]
    timings: NotRequired[list[Timing]]
    derivations: list[Graph]
    approximate: NotRequired[Graph]
    edits: NotRequired[list[Edit]]
    event: Literal["partial"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class Piece(TypedDict):
    """A part of an approximate analysis that the grammar's trees build."""
    tokens: list[int]
    meaning: Any

class PingRequest(TypedDict):
    """Changes nothing. Its reply follows those of all earlier requests."""
    op: Literal["ping"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class PongEvent(TypedDict):
    event: Literal["pong"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class RejectRequest(TypedDict):
    """Keeps only the derivations of this utterance that lack an attachment."""
    op: Literal["reject"]
    parent: LinkEnd
    child: LinkEnd
    id: NotRequired[Any]
    stream: NotRequired[str]

class Relaxation(TypedDict):
    """One way in which an approximate analysis departs from the grammar."""
    kind: RelaxationKind
    tokens: list[int]
    text: str

class RequireRequest(TypedDict):
    """Keeps only those that have it."""
    op: Literal["require"]
    parent: LinkEnd
    child: LinkEnd
    id: NotRequired[Any]
    stream: NotRequired[str]

class RevokeRequest(TypedDict):
    """Takes back the last tokens."""
    op: Literal["revoke"]
    count: NotRequired[int]
    id: NotRequired[Any]
    stream: NotRequired[str]

class Settings(TypedDict):
    """The choices in force on a stream."""
    grammar: str
    emit: Emit
    best: int
    readings: NotRequired[int]
    derived: bool
    clauses: bool
    arcs: bool
    details: bool
    merge: bool
    adjunction: NotRequired[Adjunction]
    coordination: bool
    features: bool
    approximate: bool
    model: bool
    beam: int
    surprisal: bool
    start: NotRequired[str]
    punctuation: NotRequired[Punctuation]
    cut: NotRequired[bool]
    robust: NotRequired[bool]
    silence_ms: int
    stabilise: int

class Skipped(TypedDict):
    token: int
    text: str
    reason: SkipReason

class Snapshot(TypedDict):
    """Tokens and their derivations."""
    tokens: list[str]
    timings: NotRequired[list[Timing]]
    derivations: list[Graph]
    approximate: NotRequired[Graph]

class Timing(TypedDict):
    """What a recogniser says about a word."""
    start: NotRequired[float]
    end: NotRequired[float]
    confidence: NotRequired[float]

class TokenRequest(TypedDict):
    """Adds exactly one token."""
    op: Literal["token"]
    text: str
    tag: NotRequired[str]
    start: NotRequired[float]
    end: NotRequired[float]
    confidence: NotRequired[float]
    id: NotRequired[Any]
    stream: NotRequired[str]

class TreeEvent(TypedDict):
    """An elementary tree of the grammar."""
    name: str
    kind: str
    weight: float
    nodes: list[TreeNode]
    event: Literal["tree"]
    id: NotRequired[Any]
    stream: NotRequired[str]

class TreeNode(TypedDict):
    depth: int
    address: str
    label: str
    name: NotRequired[str]
    kind: str
    constraint: NotRequired[str]
    top: NotRequired[dict[str, str]]
    bottom: NotRequired[dict[str, str]]

class TreeRequest(TypedDict):
    """Asks for an elementary tree."""
    op: Literal["tree"]
    name: str
    word: NotRequired[str]
    id: NotRequired[Any]
    stream: NotRequired[str]

Adjunction: TypeAlias = Literal["standard", "extended", "mixed"]
Atom: TypeAlias = str | float | bool | None
Code: TypeAlias = Literal["bad_utf8", "bad_json", "bad_request", "bad_input", "unknown_op", "empty_token", "revoke_too_far", "committed", "unknown_stream", "unknown_grammar", "unknown_class", "unknown_node", "unknown_tree", "bad_options", "bad_grammar", "utterance_open", "unauthorized", "line_too_long", "json_too_deep", "token_too_long", "too_many_tokens", "too_much_work", "chart_too_large", "out_of_memory", "too_many_definitions", "too_many_constraints", "too_many_alternatives", "best_too_large", "too_many_streams", "too_many_variants", "grammar_too_large", "too_many_connections", "idle_timeout", "shutdown_timeout", "internal"]
Edit: TypeAlias = dict[str, Any]
Emit: TypeAlias = Literal["partial", "delta", "final"]
EndedBy: TypeAlias = Literal["punctuation", "silence", "cut", "idle", "shutdown"]
Event: TypeAlias = PartialEvent | FinalEvent | ExpectedEvent | CommittedEvent | DefinedEvent | ContextEvent | TreeEvent | DescribedEvent | FormsEvent | HelloEvent | PongEvent | OpenedEvent | ClosedEvent | ErrorEvent
FinalStatus: TypeAlias = Literal["complete", "failed", "repaired", "limit"]
Format: TypeAlias = Literal["auto", "text", "json", "tokens", "conllu", "vosk", "whisper-cpp", "whisper-streaming", "sherpa", "deepgram", "aws", "simulstreaming", "openai"]
Leaf: TypeAlias = Literal["token", "empty", "gap", "open"]
LinkEnd: TypeAlias = int | str
NodeKind: TypeAlias = Literal["tree", "conjunction", "word"]
Operation: TypeAlias = Literal["subst", "adjoin", "conjoin"]
Punctuation: TypeAlias = Literal["never", "complete", "always"]
Reason: TypeAlias = Literal["unknown_word", "unexpected_word", "unexpected_end", "refused", "unreadable_word", "internal"]
RelaxationKind: TypeAlias = Literal["phrase", "loose", "learned", "waiting", "unfilled", "clash"]
Request: TypeAlias = TokenRequest | RevokeRequest | HypothesisRequest | CommitRequest | EndRequest | ExpectRequest | DefineRequest | ContextRequest | RejectRequest | RequireRequest | TreeRequest | DescribeRequest | FormsRequest | HelloRequest | PingRequest | OpenRequest | CloseRequest
SiteKind: TypeAlias = Literal["subst", "adjoin", "word"]
SkipReason: TypeAlias = Literal["filler", "non_speech", "unrecognised", "repeat", "correction", "stray", "mended"]
Status: TypeAlias = Literal["viable", "complete", "dead"]
