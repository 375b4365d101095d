//! The rules of a derivation-tree grammar, one a line.

use std::io::{self, Write};

use crate::grammar::{NodeId, TreeId};
use crate::rtg::{Guard, Nonterminal, Rtg, Rule, Sort, Terminal};
use crate::workbench::elementary::constraint;
use crate::workbench::notation::Notation;

pub(super) fn write(rtg: &Rtg, out: &mut dyn Write) -> io::Result<()> {
    let notation = Notation::new(rtg.tables);
    let rules = || rtg.rules.ids_from(0).map(|id| &rtg.rules[id]);
    let symbols: usize = rules().map(|rule| 2 + rule.arguments.len()).sum();
    writeln!(out, "rtg 1\n# {} rules, {symbols} symbols", rtg.rules.len())?;
    let features = notation.own(&rtg.grammar().start_features);
    for &axiom in &rtg.axioms {
        writeln!(out, "start {}{features}", name(&notation, axiom))?;
    }
    rules().try_for_each(|rule| writeln!(out, "{}", spell(rtg, &notation, rule)))
}

fn name(notation: &Notation, Nonterminal { sort, category }: Nonterminal) -> String {
    let suffix = match sort {
        Sort::Substitution => "_S",
        Sort::Adjunction => "_A",
        Sort::Root => "",
    };
    format!("{}{suffix}", notation.word(category))
}

fn spell(rtg: &Rtg, notation: &Notation, rule: &Rule) -> String {
    let shown = |nonterminal: Nonterminal, sides: [usize; 2]| match nonterminal.sort {
        Sort::Substitution => vec![sides[0]],
        _ => sides.to_vec(),
    };
    let arguments = rule.arguments.iter().flat_map(|it| shown(it.nonterminal, it.sides));
    let ports: Vec<usize> = shown(rule.left, rule.sides).into_iter().chain(arguments).collect();
    let mut structures =
        notation.structures(rtg.store(rule), ports.iter().max().map_or(0, |last| last + 1));
    let has_features = rtg.tables.schema.paths().next().is_some();
    // A port that stands twice is a variable, and its features are written the first time.
    let mut symbol = |nonterminal, sides, guard: Option<(TreeId, NodeId)>| {
        let mut side = |port: usize| {
            let is_shared = has_features && ports.iter().filter(|&&it| it == port).count() > 1;
            let variable = if is_shared { "?t" } else { "" };
            format!("{variable} {}", notation.pairs(&std::mem::take(&mut structures[port])))
                .trim()
                .to_owned()
        };
        let sides: Vec<String> = shown(nonterminal, sides).into_iter().map(&mut side).collect();
        let mut text = name(notation, nonterminal);
        if sides.iter().any(|side| !side.is_empty()) {
            text += &format!("[{}]", sides.join(" | ").trim());
        }
        let tree_name = |tree| notation.word(rtg.tree(tree).name).into();
        let guard = guard
            .and_then(|(tree, node)| constraint(&rtg.tree(tree).node(node).constraint, tree_name));
        text + &guard.map(|guard| format!("{{{guard}}}")).unwrap_or_default()
    };
    // In the left-corner form a root's constraint is on the rule above, so it stands on the left.
    let is_guarded = |&tree: &TreeId| {
        rule.left.sort == Sort::Root && rtg.tree(tree).nodes[0].constraint != Default::default()
    };
    let left = symbol(
        rule.left,
        rule.sides,
        rule.tree().filter(is_guarded).map(|tree| (tree, NodeId::ROOT)),
    );
    let terminal = match rule.terminal {
        Terminal::Tree(tree) => notation.word(rtg.tree(tree).name),
        Terminal::NoAdjunction => "ε_A".into(),
        Terminal::Substitution => "ε_S".into(),
    };
    let guard = |guard| if let Guard::Node(tree, node) = guard { Some((tree, node)) } else { None };
    let arguments: Vec<String> =
        rule.arguments.iter().map(|it| symbol(it.nonterminal, it.sides, guard(it.guard))).collect();
    match arguments.is_empty() {
        true => format!("{left} -> {terminal}"),
        false => format!("{left} -> {terminal}({})", arguments.join(", ")),
    }
}
