//! What the lexicon says about a word.

use indexmap::IndexMap;

use super::notation::{Notation, counted};
use crate::features::{Ports, Store, Unifier};
use crate::grammar::{NodeKind, TreeId, TreeNode};
use crate::rtg::anchored_ports;
use crate::tables::instance::{port_count, port_in};
use crate::tables::{Defined, Lookup, Selection, Tables};
use crate::{Definition, Parser};

/// A report of a word's readings, each with the trees that it anchors.
pub fn lookup(parser: &Parser, word: &str) -> String {
    if let Some(templates) = &parser.grammar().templates {
        return super::templates::explain::lookup(parser, templates, word);
    }
    let tables = &**parser.tables();
    let (grammar, notation) = (&*tables.grammar, Notation::new(tables));
    let found = tables.lookup(&parser.tokenize(word).join(" "), &Defined::default());
    let mut sections: IndexMap<String, IndexMap<TreeId, bool>> = IndexMap::new();
    for of in &found.uses {
        let frame = &grammar.lexicon.frames[of.selection.frame.0 as usize];
        let words: Vec<&str> = of.selection.words.iter().map(|&word| tables.text(word)).collect();
        let lemma = of.lexeme.lemma.map_or(word, |lemma| tables.text(lemma));
        let mut heading = if words.is_empty() { lemma.to_owned() } else { words.join("+") };
        let inflection = of
            .selection
            .inflection
            .map(|id| notation.own(&grammar.lexicon.inflections[id.0 as usize]));
        heading.extend(inflection.filter(|it| !it.is_empty()).map(|it| format!(" {it}")));
        if let Some(class) =
            of.lexeme.class.map(|class| &grammar.lexicon.classes[usize::from(class)])
        {
            let how = if class.unknown_only { "guessed by" } else { "in" };
            heading += &format!(", {how} the class {}", tables.text(class.name));
        }
        let trees = sections.entry(heading).or_default();
        for &tree in &frame.trees {
            *trees.entry(tree).or_default() |=
                anchored_store(tables, tree, &of.selection, of.slot).is_some();
        }
    }
    let name = |tree: &TreeId| tables.text(grammar.trees[tree.0 as usize].name);
    let mut report = String::new();
    for (heading, trees) in &sections {
        let fitting: Vec<&str> =
            trees.iter().filter(|tree| *tree.1).map(|tree| name(tree.0)).collect();
        report += &format!("{heading}: {}", counted(fitting.len(), "tree"));
        if fitting.len() < trees.len() {
            report += &format!(", and {} whose features clash", trees.len() - fitting.len());
        }
        report += "\n";
        report += &wrapped(&fitting);
    }
    let is_fixed =
        |node: &TreeNode| node.kind == NodeKind::Word && found.spellings.contains(&node.label);
    let fixed = grammar.trees.iter().filter(|tree| tree.nodes.iter().any(is_fixed));
    let fixed: Vec<&str> = fixed.map(|tree| tables.text(tree.name)).collect();
    if !fixed.is_empty() {
        report += &format!("a fixed word in {}\n{}", counted(fixed.len(), "tree"), wrapped(&fixed));
    }
    for conjunction in &grammar.coordination.conjunctions {
        let parts = [&conjunction.opener, &conjunction.link, &conjunction.closer];
        if parts.iter().any(|part| part.iter().any(|word| found.spellings.contains(word))) {
            let pattern = parts.map(|part| notation.words(part)).join(" _ ");
            report += &format!(
                "a word of the conjunction {}: {}\n",
                tables.text(conjunction.name),
                pattern.trim()
            );
        }
    }
    match (report.is_empty(), found.known) {
        (true, true) => format!("\"{word}\" is in the lexicon, but anchors no tree\n"),
        (true, false) => format!("the grammar does not know \"{word}\"\n"),
        (false, _) => report,
    }
}

/// The ways in which a defined word selects trees.
pub(super) fn look_up_defined(tables: &Tables, definition: &Definition) -> Lookup {
    Defined::look_up(tables, definition)
}

/// All of a tree's ports once a word anchors it, if it can.
pub(super) fn anchored_store(
    tables: &Tables,
    id: TreeId,
    selection: &Selection,
    slot: u8,
) -> Option<Store> {
    let tree = &tables.grammar.trees[id.0 as usize];
    let frame = &tables.grammar.lexicon.frames[selection.frame.0 as usize];
    let nodes = frame.place(tree).filter(|_| frame.trees.contains(&id))?;
    let framed = tables
        .schema
        .solve(&frame.equations, port_count(tree), |place| port_in(tree, &nodes, place));
    let mut unifier = Unifier::default();
    let word = (selection.inflection)
        .map(|it| (&tables.stores.inflections[it.0 as usize], nodes[usize::from(slot)]));
    let ports = anchored_ports(tables, &mut unifier, id, &framed.ok()?, word)?;
    Some(unifier.save(&Ports::stacked(ports)))
}

/// Names on indented lines of at most 100 characters.
fn wrapped(names: &[&str]) -> String {
    let mut lines: Vec<String> = Vec::new();
    for name in names {
        match lines.last_mut().filter(|line| line.len() + name.len() < 98) {
            Some(line) => *line += &format!(" {name}"),
            None => lines.push((*name).to_owned()),
        }
    }
    lines.iter().map(|line| format!("  {line}\n")).collect()
}
