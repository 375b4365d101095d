// The protocol's types. Written from its schemas by tests/clients/generate_types.py.

export type Adjunction = "standard" | "extended" | "mixed";
export type Atom = string | number | boolean | null;
export type Code = "bad_utf8" | "bad_json" | "bad_request" | "bad_input" | "unknown_op" | "empty_token" | "revoke_too_far" | "committed" | "unknown_stream" | "unknown_grammar" | "unknown_class" | "unknown_node" | "unknown_tree" | "bad_options" | "bad_grammar" | "utterance_open" | "unauthorized" | "line_too_long" | "json_too_deep" | "token_too_long" | "too_many_tokens" | "too_much_work" | "chart_too_large" | "out_of_memory" | "too_many_definitions" | "too_many_constraints" | "too_many_alternatives" | "best_too_large" | "too_many_streams" | "too_many_variants" | "grammar_too_large" | "too_many_connections" | "idle_timeout" | "shutdown_timeout" | "internal";
export type Edit = Record<string, any>;
export type Emit = "partial" | "delta" | "final";
export type EndedBy = "punctuation" | "silence" | "cut" | "idle" | "shutdown";
export type Event = PartialEvent | FinalEvent | ExpectedEvent | CommittedEvent | DefinedEvent | ContextEvent | TreeEvent | DescribedEvent | FormsEvent | HelloEvent | PongEvent | OpenedEvent | ClosedEvent | ErrorEvent;
export type FinalStatus = "complete" | "failed" | "repaired" | "limit";
export type Format = "auto" | "text" | "json" | "tokens" | "conllu" | "vosk" | "whisper-cpp" | "whisper-streaming" | "sherpa" | "deepgram" | "aws" | "simulstreaming" | "openai";
export type Leaf = "token" | "empty" | "gap" | "open";
export type LinkEnd = number | string;
export type NodeKind = "tree" | "conjunction" | "word";
export type Operation = "subst" | "adjoin" | "conjoin";
export type Punctuation = "never" | "complete" | "always";
export type Reason = "unknown_word" | "unexpected_word" | "unexpected_end" | "refused" | "unreadable_word" | "internal";
export type RelaxationKind = "phrase" | "loose" | "learned" | "waiting" | "unfilled" | "clash";
export type Request = TokenRequest | RevokeRequest | HypothesisRequest | CommitRequest | EndRequest | ExpectRequest | DefineRequest | ContextRequest | RejectRequest | RequireRequest | TreeRequest | DescribeRequest | FormsRequest | HelloRequest | PingRequest | OpenRequest | CloseRequest;
export type SiteKind = "subst" | "adjoin" | "word";
export type SkipReason = "filler" | "non_speech" | "unrecognised" | "repeat" | "correction" | "stray" | "mended";
export type Status = "viable" | "complete" | "dead";

/** The settings that a client may choose. */
export interface Choices {
  grammar?: string;
  files?: Array<GrammarFile>;
  emit?: Emit;
  best?: number;
  readings?: number;
  derived?: boolean;
  clauses?: boolean;
  arcs?: boolean;
  details?: boolean;
  merge?: boolean;
  adjunction?: Adjunction;
  coordination?: boolean;
  features?: boolean;
  approximate?: boolean;
  model?: boolean;
  beam?: number;
  surprisal?: boolean;
  start?: string;
  punctuation?: Punctuation;
  cut?: boolean;
  robust?: boolean;
  silence_ms?: number;
  stabilise?: number;
}

/** One conjunct with all that it shares, as a sentence. */
export interface Clause {
  text: string;
  tokens: Array<number>;
  conjunction?: string;
  conjuncts?: Array<Conjunct>;
  denied?: boolean;
}

/** Ends a stream's open utterance and frees the stream. */
export interface CloseRequest {
  op: "close";
  id?: any;
  stream?: string;
}

export interface ClosedEvent {
  event: "closed";
  id?: any;
  stream?: string;
}

/** Fixes tokens against revoking. */
export interface CommitRequest {
  op: "commit";
  position?: number;
  id?: any;
  stream?: string;
}

/** The first `position` tokens can no longer be revoked. */
export interface CommittedEvent {
  event: "committed";
  utterance: number;
  position: number;
  id?: any;
  stream?: string;
}

/** The conjunct of one coordination that a clause has. */
export interface Conjunct {
  node: string;
  conjunction: string;
  index: number;
}

/** A node of a derived tree. */
export interface Constituent {
  depth: number;
  label: string;
  leaf?: Leaf;
  token?: number;
}

/** The stream has taken note of where its speaker is. */
export interface ContextEvent {
  event: "context";
  id?: any;
  stream?: string;
}

/** Says where this stream's speaker is, until it is said again. What is left out is unknown. */
export interface ContextRequest {
  op: "context";
  area?: string;
  floor?: string;
  id?: any;
  stream?: string;
}

/** Adds the connection's own words to open classes of the grammar. */
export interface DefineRequest {
  op: "define";
  entries: Array<Entry>;
  replace?: boolean;
  id?: any;
  stream?: string;
}

/** The connection now has `count` words of its own in this grammar. */
export interface DefinedEvent {
  event: "defined";
  count: number;
  warnings?: Array<string>;
  id?: any;
  stream?: string;
}

/** One token depends on another. */
export interface DependencyArc {
  head?: number;
  dependent: number;
  relation: string;
  enhanced?: boolean;
}

/** Asks for the grammar's categories, and the names that are defined. */
export interface DescribeRequest {
  op: "describe";
  id?: any;
  stream?: string;
}

/** A stream's grammar. */
export interface DescribedEvent {
  categories: Record<string, string | null>;
  classes: Array<string>;
  entries: Array<Name>;
  area?: string;
  diagnostics?: Array<Diagnostic>;
  event: "described";
  id?: any;
  stream?: string;
}

/** An error or a warning in a grammar's text. */
export interface Diagnostic {
  message: string;
  file?: string;
  line?: number;
  column?: number;
}

/** A shared argument or modifier is the child of several edges. */
export interface Edge {
  parent: string;
  child: string;
  op: Operation;
  address: string;
  stands_for?: string;
  loose?: boolean;
}

/** The share of additions and revocations that the final result did not need. */
export interface EditOverhead {
  input: number;
  output: number;
}

/** Ends the utterance. */
export interface EndRequest {
  op: "end";
  id?: any;
  stream?: string;
}

/** A name of one or more words. */
export interface Entry {
  class: string;
  text: string;
  features?: Record<string, Atom>;
  aliases?: Array<string>;
}

/** Input that was refused. */
export interface ErrorEvent {
  code: Code;
  message: string;
  line?: number;
  diagnostics?: Array<Diagnostic>;
  event: "error";
  id?: any;
  stream?: string;
}

/** Asks what may come next. */
export interface ExpectRequest {
  op: "expect";
  limit?: number;
  prefix?: string;
  id?: any;
  stream?: string;
}

/** What may come next. */
export interface Expected {
  words: Array<string>;
  classes?: Array<string>;
  end: boolean;
  truncated?: boolean;
}

/** What may come next. */
export interface ExpectedEvent {
  words: Array<string>;
  classes?: Array<string>;
  end: boolean;
  truncated?: boolean;
  event: "expected";
  id?: any;
  stream?: string;
}

/** Where and why tokens have no derivation. */
export interface Failure {
  reason: Reason;
  token?: number;
  word?: string;
  expected?: Expected;
  message?: string;
}

/** The result of an utterance. */
export interface FinalEvent {
  utterance: number;
  status: FinalStatus;
  count: string;
  tokens: Array<string>;
  timings?: Array<Timing>;
  derivations: Array<Graph>;
  approximate?: Graph;
  fragments?: Array<Fragment>;
  ended_by?: EndedBy;
  edit_overhead?: EditOverhead;
  exact?: boolean;
  limit?: Code;
  truncated?: boolean;
  failure?: Failure;
  alternative?: number;
  skipped?: Array<Skipped>;
  mended?: Array<Mended>;
  settled?: Array<any>;
  kept?: number;
  undone?: number;
  event: "final";
  id?: any;
  stream?: string;
}

/** The other forms of a word, sorted. */
export interface FormsEvent {
  event: "forms";
  words: Array<string>;
  id?: any;
  stream?: string;
}

/** Asks for the other forms of a word. */
export interface FormsRequest {
  op: "forms";
  word: string;
  id?: any;
  stream?: string;
}

/** Words that parse alone. They have no meaning, and are not to be acted on. */
export interface Fragment {
  tokens: Array<number>;
  text: string;
  status: Status;
  derivation: Graph;
}

/** One file of a grammar. The first may include the others. */
export interface GrammarFile {
  name: string;
  text: string;
}

/** One reading: a connected, acyclic graph of elementary trees. */
export interface Graph {
  nodes: Array<Node>;
  edges: Array<Edge>;
  open?: Array<OpenSite>;
  score?: number;
  derived?: Array<Constituent>;
  clauses?: Array<Clause>;
  arcs?: Array<DependencyArc>;
  meaning?: any;
  readings?: Array<any>;
  readings_truncated?: boolean;
  meaning_error?: string;
  merged?: number;
  relaxations?: Array<Relaxation>;
  pieces?: Array<Piece>;
}

/** What this program offers. */
export interface HelloEvent {
  version: string;
  protocol: number;
  grammars: Array<string>;
  defaults: Settings;
  limits: Limits;
  event: "hello";
  id?: any;
  stream?: string;
}

/** Asks for versions, grammars and limits. */
export interface HelloRequest {
  op: "hello";
  secret?: string;
  id?: any;
  stream?: string;
}

/** Gives the whole utterance so far. */
export interface HypothesisRequest {
  op: "hypothesis";
  text: string;
  alternatives?: Array<string>;
  id?: any;
  stream?: string;
}

/** The limits in force. Each is set by the flag `--max-` and its name. */
export interface Limits {
  tokens: number;
  token_bytes: number;
  work: number;
  chart_bytes: number;
  gap_depth: number;
  remnants: number;
  clauses: number;
  definitions: number;
  meaning_steps: number;
  meaning_depth: number;
  readings: number;
  event_bytes: number;
  line_bytes: number;
  json_depth: number;
  best: number;
  alternatives: number;
  streams: number;
  variants: number;
  grammar_bytes: number;
  connections?: number;
  idle_seconds?: number;
}

/** A near miss in a name. */
export interface Mended {
  token: number;
  word: string;
  name: string;
}

/** A defined name, as `define` takes it. */
export interface Name {
  class: string;
  text: string;
  features?: Record<string, string>;
  aliases?: Array<string>;
}

/** An elementary tree, or the conjunction of several. */
export interface Node {
  id: string;
  kind?: NodeKind;
  tree: string | null;
  category: string;
  lemma?: string;
  tokens: Array<number>;
  fixed?: Array<number>;
  predicted?: boolean;
  gapped?: boolean;
  copy_of?: string;
  guessed?: boolean;
  class?: string;
  features?: Record<string, string>;
}

/** Opens a stream, or sets one up anew between utterances. */
export interface OpenRequest {
  op: "open";
  grammar?: string;
  files?: Array<GrammarFile>;
  emit?: Emit;
  best?: number;
  readings?: number;
  derived?: boolean;
  clauses?: boolean;
  arcs?: boolean;
  details?: boolean;
  merge?: boolean;
  adjunction?: Adjunction;
  coordination?: boolean;
  features?: boolean;
  approximate?: boolean;
  model?: boolean;
  beam?: number;
  surprisal?: boolean;
  start?: string;
  punctuation?: Punctuation;
  cut?: boolean;
  robust?: boolean;
  silence_ms?: number;
  stabilise?: number;
  input?: Format;
  id?: any;
  stream?: string;
}

/** A place that later words must fill. */
export interface OpenSite {
  node: string;
  address: string;
  category: string;
  kind: SiteKind;
  shared?: boolean;
}

/** The choices in force on a stream. */
export interface OpenedEvent {
  grammar: string;
  emit: Emit;
  best: number;
  readings?: number;
  derived: boolean;
  clauses: boolean;
  arcs: boolean;
  details: boolean;
  merge: boolean;
  adjunction?: Adjunction;
  coordination: boolean;
  features: boolean;
  approximate: boolean;
  model: boolean;
  beam: number;
  surprisal: boolean;
  start?: string;
  punctuation?: Punctuation;
  cut?: boolean;
  robust?: boolean;
  silence_ms: number;
  stabilise: number;
  event: "opened";
  id?: any;
  stream?: string;
}

/** The state of an open utterance. */
export interface PartialEvent {
  utterance: number;
  position: number;
  status: Status;
  surprisal?: number;
  committed?: number;
  exact?: boolean;
  limit?: Code;
  truncated?: boolean;
  failure?: Failure;
  alternative?: number;
  skipped?: Array<Skipped>;
  mended?: Array<Mended>;
  settled?: Array<any>;
  kept?: number;
  undone?: number;
  tokens: Array<string>;
  timings?: Array<Timing>;
  derivations: Array<Graph>;
  approximate?: Graph;
  edits?: Array<Edit>;
  event: "partial";
  id?: any;
  stream?: string;
}

/** A part of an approximate analysis that the grammar's trees build. */
export interface Piece {
  tokens: Array<number>;
  meaning: any;
}

/** Changes nothing. Its reply follows those of all earlier requests. */
export interface PingRequest {
  op: "ping";
  id?: any;
  stream?: string;
}

export interface PongEvent {
  event: "pong";
  id?: any;
  stream?: string;
}

/** Keeps only the derivations of this utterance that lack an attachment. */
export interface RejectRequest {
  op: "reject";
  parent: LinkEnd;
  child: LinkEnd;
  id?: any;
  stream?: string;
}

/** One way in which an approximate analysis departs from the grammar. */
export interface Relaxation {
  kind: RelaxationKind;
  tokens: Array<number>;
  text: string;
}

/** Keeps only those that have it. */
export interface RequireRequest {
  op: "require";
  parent: LinkEnd;
  child: LinkEnd;
  id?: any;
  stream?: string;
}

/** Takes back the last tokens. */
export interface RevokeRequest {
  op: "revoke";
  count?: number;
  id?: any;
  stream?: string;
}

/** The choices in force on a stream. */
export interface Settings {
  grammar: string;
  emit: Emit;
  best: number;
  readings?: number;
  derived: boolean;
  clauses: boolean;
  arcs: boolean;
  details: boolean;
  merge: boolean;
  adjunction?: Adjunction;
  coordination: boolean;
  features: boolean;
  approximate: boolean;
  model: boolean;
  beam: number;
  surprisal: boolean;
  start?: string;
  punctuation?: Punctuation;
  cut?: boolean;
  robust?: boolean;
  silence_ms: number;
  stabilise: number;
}

export interface Skipped {
  token: number;
  text: string;
  reason: SkipReason;
}

/** Tokens and their derivations. */
export interface Snapshot {
  tokens: Array<string>;
  timings?: Array<Timing>;
  derivations: Array<Graph>;
  approximate?: Graph;
}

/** What a recogniser says about a word. */
export interface Timing {
  start?: number;
  end?: number;
  confidence?: number;
}

/** Adds exactly one token. */
export interface TokenRequest {
  op: "token";
  text: string;
  tag?: string;
  start?: number;
  end?: number;
  confidence?: number;
  id?: any;
  stream?: string;
}

/** An elementary tree of the grammar. */
export interface TreeEvent {
  name: string;
  kind: string;
  weight: number;
  nodes: Array<TreeNode>;
  event: "tree";
  id?: any;
  stream?: string;
}

export interface TreeNode {
  depth: number;
  address: string;
  label: string;
  name?: string;
  kind: string;
  constraint?: string;
  top?: Record<string, string>;
  bottom?: Record<string, string>;
}

/** Asks for an elementary tree. */
export interface TreeRequest {
  op: "tree";
  name: string;
  word?: string;
  id?: any;
  stream?: string;
}
