//! The derivation graph of an utterance's commands.
//!
//! A command is a node, anchored by the words that it alone has. Each slot's filler adjoins to it,
//! and so do the words that it shares, which have an edge from every command that has them.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value as Json;

use crate::derivation::{
    Derivation, Derived, DerivedKind, Edge, GraphNodeKind, Node, OpenSite, Operation, SiteKind,
};
use crate::grammar::{NodeId, TreeId};
use crate::templates::{Interpretation, Part, Templates};

/// The trees of grammars/templates/commands.ctag.
const COMMAND: TreeId = TreeId(0);
const PART: TreeId = TreeId(1);
const WORDS: &str = "Words";
const START: &str = "S";

fn edge(parent: usize, child: usize, operation: Operation) -> Edge {
    Edge {
        parent,
        child,
        operation,
        address: "0".to_owned(),
        stands_for: None,
        loose: false,
        site: NodeId::ROOT,
    }
}

fn derivation(nodes: Vec<Node>, edges: Vec<Edge>, derived: Derived) -> Derivation {
    Derivation {
        nodes,
        edges,
        open: Vec::new(),
        score: 0.0,
        derived,
        commands: None,
        is_phrase: false,
        loose_arcs: Vec::new(),
        context: Default::default(),
    }
}

/// The node for a slot's filler, or for shared words, that starts at a token.
fn part_node(token: usize, part: Option<&Part>) -> Node {
    let lemma = |part: &Part| match &part.value {
        Json::String(text) => text.clone(),
        other => other.as_f64().map_or_else(|| other.to_string(), |number| number.to_string()),
    };
    Node {
        id: format!("t{token}"),
        tree: Some(part.map_or("words".to_owned(), |part| format!("{{{}}}", part.slot))),
        category: part.map_or(WORDS, |part| &part.slot).to_owned(),
        lemma: part.map(lemma),
        guessed: part.is_some_and(|part| part.is_free),
        tree_id: Some(PART),
        ..Node::default()
    }
}

/// The graph of tokens that are not yet commands. Those after the first `known` can only be free text.
pub(super) fn unfinished(tokens: &[String], known: usize) -> Derivation {
    let node = Node {
        id: "p1".to_owned(),
        category: START.to_owned(),
        fixed: (0..known).collect(),
        predicted: true,
        tree_id: Some(COMMAND),
        ..Node::default()
    };
    let open = OpenSite {
        node: 0,
        address: "1".to_owned(),
        category: WORDS.to_owned(),
        kind: SiteKind::Word,
        shared: false,
        site: NodeId(1),
    };
    let mut derived = Derived::default();
    derived.push(0, DerivedKind::Phrase, START);
    tokens
        .iter()
        .enumerate()
        .for_each(|(at, token)| _ = derived.push(1, DerivedKind::Token(at), token));
    derived.push(1, DerivedKind::Open, WORDS);
    let (mut nodes, mut edges) = (vec![node], Vec::new());
    if known < tokens.len() {
        let text = Node {
            tokens: (known..tokens.len()).collect(),
            guessed: true,
            ..part_node(known, None)
        };
        nodes.push(text);
        edges.push(edge(0, 1, Operation::Adjoin));
    }
    Derivation { open: vec![open], ..derivation(nodes, edges, derived) }
}

pub(super) fn graph(
    templates: &Templates,
    tokens: &[String],
    commands: &[Interpretation],
) -> Derivation {
    let mut owners: Vec<Vec<usize>> = vec![Vec::new(); tokens.len()];
    for (command, interpretation) in commands.iter().enumerate() {
        interpretation.tokens.iter().for_each(|&token| owners[token].push(command));
    }
    let command_node = |(at, command): (usize, &Interpretation)| Node {
        id: format!("s{at}"),
        tree: Some(templates.templates[command.template].name.clone()),
        category: START.to_owned(),
        lemma: command.action["intent"].as_str().map(str::to_owned),
        tree_id: Some(COMMAND),
        ..Node::default()
    };
    let mut nodes: Vec<Node> = commands.iter().enumerate().map(command_node).collect();
    let (mut edges, mut loose) = (Vec::new(), Vec::new());
    // The node that spells out each token.
    let mut homes = vec![None; tokens.len()];
    for (token, own) in owners.iter().enumerate() {
        let Some(&first) = own.first() else {
            loose.push(token);
            continue;
        };
        let part = commands[first].parts.iter().find(|part| part.tokens.contains(&token));
        let category = part.map_or(WORDS, |part| &part.slot);
        let follows = |home: &usize| {
            *home >= commands.len()
                && nodes[*home].category == category
                && owners[token - 1] == *own
        };
        let home = match token.checked_sub(1).and_then(|last| homes[last]).filter(follows) {
            _ if part.is_none() && own.len() == 1 => first,
            Some(home) => home,
            None => {
                edges
                    .extend(own.iter().map(|&parent| edge(parent, nodes.len(), Operation::Adjoin)));
                nodes.push(part_node(token, part));
                nodes.len() - 1
            }
        };
        nodes[home].tokens.push(token);
        homes[token] = Some(home);
    }
    let derived = derived(tokens, commands, &nodes, &homes, &owners);
    if commands.len() > 1 {
        let id = format!("c{}", loose.first().unwrap_or(&0));
        edges.extend((0..commands.len()).map(|child| edge(nodes.len(), child, Operation::Conjoin)));
        let (tree, lemma) = (Some("conjoin".to_owned()), Some("and".to_owned()));
        nodes.push(Node {
            id,
            tree,
            lemma,
            category: START.to_owned(),
            tokens: loose,
            kind: GraphNodeKind::Conjunction,
            ..Node::default()
        });
    }

    Derivation { commands: Some(commands.to_vec()), ..derivation(nodes, edges, derived) }
}

/// Each token is spelled out in the conjunct where it was said, and the others that have it have a gap.
fn derived(
    tokens: &[String],
    commands: &[Interpretation],
    nodes: &[Node],
    homes: &[Option<usize>],
    owners: &[Vec<usize>],
) -> Derived {
    let (mut speakers, mut speaker) = (Vec::new(), 0);
    for own in owners {
        speaker = own.iter().copied().find(|&it| it >= speaker).unwrap_or(speaker);
        speakers.push(speaker);
    }
    let mut derived = Derived::default();
    let depth = usize::from(commands.len() > 1);
    if depth > 0 {
        derived.push(0, DerivedKind::Phrase, START);
    }
    let (mut spelled, mut gaps) = (HashMap::new(), BTreeMap::new());
    for (command, interpretation) in commands.iter().enumerate() {
        derived.push(depth, DerivedKind::Phrase, START);
        let mut last = None;
        for &token in &interpretation.tokens {
            let home = homes[token].filter(|&home| home >= commands.len());
            if let Some(home) = home.filter(|_| home != last) {
                let kind =
                    if speakers[token] == command { DerivedKind::Phrase } else { DerivedKind::Gap };
                let at = derived.push(depth + 1, kind, &nodes[home].category);
                _ = if kind == DerivedKind::Gap {
                    gaps.insert(at, home)
                } else {
                    spelled.insert(home, at)
                };
            }
            if speakers[token] == command {
                derived.push(
                    depth + 1 + usize::from(home.is_some()),
                    DerivedKind::Token(token),
                    &tokens[token],
                );
            }
            last = home;
        }
        let next = (0..tokens.len()).find(|&token| speakers[token] > command).unwrap_or(0);
        for token in
            (0..next).filter(|&token| speakers[token] == command && owners[token].is_empty())
        {
            derived.push(1, DerivedKind::Token(token), &tokens[token]);
        }
    }
    gaps.into_iter()
        .filter_map(|(gap, home)| Some((gap, *spelled.get(&home)?)))
        .for_each(|link| derived.share(link));
    derived
}
