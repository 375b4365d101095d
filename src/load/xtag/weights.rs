//! Tree weights from the frequencies in `unigram.data`, which partly uses older tree names.

use std::collections::HashMap;

use super::lisp::{self, Datum};
use super::manifest::Manifest;
use super::trees::{TreeIndex, plain_name};
use crate::load::import::Import;

/// Added to every tree's count.
const SMOOTHING: f64 = 0.5;

/// Trees that were renamed outright, older name first.
const RENAMED: [(&str, &str); 11] = [
    ("DXD", "Dnx"),
    ("Ddx", "Dnx"),
    ("DXnxP", "Nofnx"),
    ("DXG", "nxGnx"),
    ("NP1conjNP2", "nx1CONJnx2"),
    ("S1conjS2", "s1CONJs2"),
    ("A1conjA2", "a1CONJa2"),
    ("Ad1conjAd2", "arb1CONJarb2"),
    ("DX1conjDX2", "d1CONJd2"),
    ("PP1conjPP2", "px1CONJpx2"),
    ("ARBdx", "ARBd"),
];

/// Parts of names that changed across families, older spelling first.
const RESPELLED: [(&str, &str); 4] =
    [("dxN", "N"), ("Va1", "Vax1"), ("Ax1s2", "A1s1"), ("Vnx1nx2", "Vnx2nx1")];

pub(super) fn read(import: &mut Import, manifest: &Manifest, index: &TreeIndex) {
    let mut counts: HashMap<usize, f64> = HashMap::new();
    let mut total = 0.0;
    for listed in manifest.files(":corpus-data-files") {
        if !listed.path.exists() {
            import.warn(listed.span, "trees are not ranked by a missing file", listed.name);
            continue;
        }
        let Some(file) = listed.read(import) else { continue };
        let data = lisp::parse(import, &file).unwrap_or_default();
        for pair in data.iter().flat_map(Datum::items).flat_map(Datum::items) {
            let Some((count, name)) = frequency(pair) else {
                import.error(file.span(pair.source()), r#"expected `(count "tree")`"#);
                continue;
            };
            total += count;
            if let Some(tree) = index.tree(name).or_else(|| index.tree(&current_name(name))) {
                *counts.entry(tree.0 as usize).or_default() += count;
            }
        }
    }
    if total > 0.0 {
        total += SMOOTHING * import.grammar.trees.len() as f64;
        for (id, tree) in import.grammar.trees.iter_mut().enumerate() {
            tree.weight = (counts.get(&id).unwrap_or(&0.0) + SMOOTHING) / total;
        }
    }
}

fn frequency<'a>(pair: &Datum<'a>) -> Option<(f64, &'a str)> {
    let [Datum::Atom(count), Datum::Text(name)] = pair.items() else { return None };
    Some((count.parse::<u64>().ok()? as f64, plain_name(name)))
}

fn current_name(older: &str) -> String {
    match RENAMED.iter().find(|(from, _)| *from == older) {
        Some((_, to)) => (*to).to_owned(),
        None => RESPELLED.iter().fold(older.to_owned(), |name, (from, to)| name.replace(from, to)),
    }
}
