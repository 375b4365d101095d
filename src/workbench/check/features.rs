//! Features that one place alone mentions, as a misspelt one is.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::grammar::{Grammar, NodeRef, Op, Place, Span, Symbol, Term};

/// What tells two mentions apart. A template's text is one mention however often it is called,
/// unless its arguments give it other values.
#[derive(PartialEq)]
enum Mention<'a> {
    Value(Span, &'a [Symbol]),
    Link(Span),
    Linked(NodeRef),
}

pub(super) fn used_once(grammar: &Grammar) -> Vec<(Span, String)> {
    let mut mentions: IndexMap<Symbol, Option<(Span, Mention)>, FxBuildHasher> =
        IndexMap::default();
    let mut note = |feature: Symbol, span: Span, mention| match mentions.entry(feature) {
        indexmap::map::Entry::Vacant(entry) => _ = entry.insert(Some((span, mention))),
        indexmap::map::Entry::Occupied(mut entry) => {
            _ = entry.get_mut().take_if(|first| first.1 != mention)
        }
    };
    let own = |place: &'_ Place| {
        if place.node == NodeRef::Interface { Default::default() } else { place.path.clone() }
    };
    let Grammar { trees, lexicon, coordination, start_features, .. } = grammar;
    let lists = (trees.iter().map(|tree| &tree.equations).chain([start_features]))
        .chain(lexicon.frames.iter().map(|frame| &frame.equations).chain(&lexicon.inflections))
        .chain(coordination.rules.iter().map(|rule| &rule.equations));
    for equation in lists.flatten() {
        let (place, span) = (&equation.place, equation.span);
        match &equation.term {
            Term::Values(atoms) => {
                own(place).iter().for_each(|&it| note(it, span, Mention::Value(span, atoms)))
            }
            // A feature that holds of both a top and its bottom is written once.
            Term::Place(other)
                if (other.node, &other.path) == (place.node, &place.path)
                    && other.side != place.side => {}
            Term::Place(other) => {
                own(place).iter().for_each(|&it| note(it, span, Mention::Link(span)));
                own(other).iter().for_each(|&it| note(it, span, Mention::Linked(other.node)));
            }
        }
    }
    // A meaning may be all that reads a feature.
    let targets = grammar.semantics.iter().flat_map(|it| &it.targets);
    for part in targets.flat_map(|target| &target.parts) {
        part.walk(&mut |op| {
            if let Op::Field(name) = op {
                mentions.shift_remove(name);
            }
        });
    }
    let once = mentions.into_iter().filter_map(|(feature, first)| Some((first?.0, feature)));
    once.map(|(span, feature)| (span, grammar.symbols.text(feature).to_owned())).collect()
}
