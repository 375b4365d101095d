//! The random grammars must use the whole formalism, in derivations that are really compared.

use crate::case::{Tally, seeds};
use crate::derive::Derived;
use crate::enumerate::{Enumerator, Goal};
use crate::model::{Kind, Mode, Tree, Value};
use crate::{random, unify, viable};

fn dominates(tree: &Tree, above: usize, node: usize) -> bool {
    above == node || tree.nodes[above].children.iter().any(|&child| dominates(tree, child, node))
}

fn count_parts(derived: &Derived, tally: &mut Tally) {
    for one in &derived.uses {
        let (tree, foot) = (one.anchored.tree, one.anchored.tree.find(Kind::Foot));
        if let Some(foot) = foot {
            let (whole, gap) = (&one.extents[0], &one.extents[foot]);
            let sides = (whole.start < gap.start, gap.end < whole.end);
            tally.count("left auxiliary", sides == (true, false));
            tally.count("right auxiliary", sides == (false, true));
            tally.count("wrapping auxiliary", sides == (true, true));
            tally.count("auxiliary with no word of its own", tree.word_count() == 0);
        }
        tally.count("co-anchor", tree.anchor_count() > 1);
        tally.count("fixed word", !one.fixed.is_empty());
        tally.count("empty leaf", tree.find(Kind::Empty).is_some());
        tally.count("no anchor", tree.anchor_count() == 0);
        tally.count("derives nothing", one.extents[0].is_empty());
        tally.count("several entries or readings", one.anchored.alternatives.len() > 1);
        for (index, node) in tree.nodes.iter().enumerate() {
            let stack = if node.takes_adjunction() { one.attached[index].len() } else { 0 };
            let above = |other: Option<usize>| other.map(|other| dominates(tree, index, other));
            let off_anchor = above(tree.find(Kind::Anchor(0))) == Some(false);
            tally.count("adjunction on a spine", stack > 0 && above(foot) == Some(true));
            tally.count("adjunction at an anchor", stack > 0 && node.kind == Kind::Anchor(0));
            tally.count("adjunction off the anchor", stack > 0 && off_anchor);
            tally.count("stack of three", stack > 2);
            tally.count("null adjunction", node.constraint.only == Some(Vec::new()));
            tally.count("selective adjunction", stack > 0 && node.constraint.only.is_some());
            tally.count("obligatory adjunction", node.constraint.obligatory);
            for (path, value) in node.top.iter().chain(&node.bottom) {
                tally.count("nested path", path.len() > 1);
                tally.count("variable", matches!(value, Value::Variable(_)));
                tally.count("value set", matches!(value, Value::OneOf(atoms) if atoms.len() > 1));
            }
        }
    }
}

#[test]
fn random_grammars_use_the_whole_formalism() {
    let mut grammars_with = Tally::default();
    for grammar in seeds().map(random::grammar) {
        let (trees, mut parts) = (grammar.anchored_trees(), Tally::default());
        let enumerator = Enumerator::new(&grammar, &trees, Mode::Standard, Goal::Sentences);
        for derivation in enumerator.up_to(5).unwrap_or_default().1 {
            let derived = Derived::new(&derivation);
            // The oracle's two methods check each other.
            if !parts.has("sentence") {
                assert!(viable::fewest_predicted(&trees, Mode::Standard, &derived.words).is_some());
            }
            parts.count("sentence", true);
            if unify::unifies(&derived, None) {
                count_parts(&derived, &mut parts);
            }
        }
        let unfillable = |tree: &Tree| tree.sites().any(|site| grammar.shortest(site).is_none());
        parts.count("unproductive tree", grammar.trees.iter().any(unfillable));
        parts.kinds().for_each(|kind| grammars_with.count(kind, parts.has(kind)));
    }
    println!("{grammars_with:?}");
    assert_eq!(grammars_with.kinds().count(), 22);
    grammars_with.kinds().for_each(|kind| grammars_with.require(kind, 3));
}
