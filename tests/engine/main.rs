//! The library as a program uses it, on small grammars of the tests' own.

mod caches;
mod coordination;
mod limits;
mod pruning;
mod recovery;
mod remnants;
mod training;
mod words;

use conjoin::{Derivation, DerivedKind, Final, Grammar, Operation, Options, Parser, Stream};

/// A little English with no rule for coordination.
const CLAUSES: &str = r#"ctag 1
adjunction mixed
tree intransitive (S NP![num=?n] (VP[num=?n] V<>[num=?n]))
tree transitive (S NP![num=?n] (VP[num=?n] V<>[num=?n] NP!))
tree oblique (S NP![num=?n] (VP[num=?n] V<>[num=?n] (PP P<on> NP!)))
tree embedding predicative (S NP![num=?n] (VP[num=?n] V<>[num=?n] S*))
tree noun (NP[ | num=?n] N<>[num=?n | ])
tree adverb (VP[num=?n] Adv<> VP*[num=?n])
tree place (VP[num=?n] VP*[num=?n] (PP P<> NP!))
tree noun-place (NP[ | num=?n] NP*[num=?n] (PP P<> NP!))
words V -> intransitive: slept won
words V -> intransitive [num=sg]: sleeps
words V -> intransitive [num=pl]: sleep
words V -> transitive: ate cooked saw
words V -> oblique: relied
words V -> embedding: thinks knows
words N -> noun [num=sg]: Kim Lee Sam "New York" Paris
words N -> noun [num=pl]: pears plums
words Adv -> adverb: quickly
words P -> place noun-place: in
conjunction and: _ and _, both _ and _
conjunction or: _ or _
conjunction too stripped: _ and _ too
separators ","
join NP by and: whole[num=pl]
join N by and: whole[num=pl]
gapping at S free num
"#;

fn parser_with(text: &str, options: &Options) -> Parser {
    let grammar = Grammar::from_native(text).unwrap_or_else(|error| panic!("{error}"));
    Parser::new(grammar, options).unwrap_or_else(|error| panic!("{error}"))
}

fn parser(text: &str) -> Parser {
    parser_with(text, &Options::default())
}

fn hear(parser: &Parser, text: &str) -> Stream {
    let mut stream = parser.stream();
    stream.replace(&parser.tokenize(text)).unwrap();
    stream
}

fn parse(parser: &Parser, text: &str) -> Final {
    hear(parser, text).end(100)
}

/// Each tree that has children, as `lemma(children)`, sorted. A gapped copy has a prime.
fn heads(derivation: &Derivation) -> String {
    let name = |node: usize| {
        let node = &derivation.nodes[node];
        format!(
            "{}{}",
            node.lemma.as_deref().unwrap_or("?"),
            if node.copy_of.is_some() { "'" } else { "" }
        )
    };
    let spell = |node: usize| {
        let edges = derivation
            .edges
            .iter()
            .filter(|edge| edge.parent == node && edge.operation != Operation::Conjoin);
        let children: Vec<String> = edges.map(|edge| name(edge.child)).collect();
        (!children.is_empty()).then(|| format!("{}({})", name(node), children.join(" ")))
    };
    let mut all: Vec<String> = (0..derivation.nodes.len()).filter_map(spell).collect();
    all.sort();
    all.join(" ")
}

fn readings(parser: &Parser, text: &str) -> Vec<String> {
    parse(parser, text).derivations.iter().map(heads).collect()
}

fn brackets(derivation: &Derivation) -> String {
    let (mut text, mut open) = (String::new(), 0);
    for (depth, kind, label) in derivation.derived.nodes() {
        text += &")".repeat(open - depth);
        open = depth + usize::from(kind == DerivedKind::Phrase);
        text += &match kind {
            DerivedKind::Phrase => format!(" ({label}"),
            DerivedKind::Gap => format!(" _{label}"),
            _ => format!(" {label}"),
        };
    }
    (text + &")".repeat(open)).trim_start().to_owned()
}
