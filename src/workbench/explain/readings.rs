//! Where the readings of a sentence differ, word by word.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use crate::meaning::Interpreter;
use crate::workbench::reading::{spell, words_of};
use crate::{Derivation, Final, Operation, Parser};

pub(super) fn compare(parser: &Parser, result: &Final) -> String {
    let Final { tokens, count, derivations, exact, .. } = result;
    let mut report = format!(
        "{}{count} reading{}",
        if *exact { "" } else { "At least " },
        if count == "1" { "" } else { "s" }
    );
    if *count != derivations.len().to_string() {
        report += &format!(", of which the best {} are", derivations.len());
    }
    report += ":\n";
    let interpreter = Interpreter::new(parser.grammar().clone());
    for (derivation, number) in derivations.iter().zip(1..) {
        report += &format!("  {number}. {}\n", spell(derivation, tokens));
        if let Some(interpreter) = &interpreter {
            let meaning = interpreter.meaning(derivation, tokens);
            report += &format!(
                "     {}\n",
                meaning.map_or_else(|error| error.to_string(), |it| it.to_string())
            );
        }
    }
    let mut roles: BTreeMap<usize, IndexMap<String, Vec<String>>> = BTreeMap::new();
    for (derivation, number) in derivations.iter().zip(1_usize..) {
        for (token, role) in roles_in(derivation, tokens) {
            roles.entry(token).or_default().entry(role).or_default().push(number.to_string());
        }
    }
    roles.retain(|_, roles| roles.len() > 1);
    if !roles.is_empty() {
        report += "\nThey differ at:\n";
    } else if derivations.len() > 1 {
        report += "\nThey differ only in the order of the trees at one node.\n";
    }
    for (token, roles) in roles {
        report += &format!("  \"{}\" (word {})\n", tokens[token], token + 1);
        report.extend(
            roles.iter().map(|(role, numbers)| format!("    in {}: {role}\n", numbers.join(", "))),
        );
    }
    report
}

/// For each token, the trees that hold it and where they are attached.
fn roles_in(derivation: &Derivation, tokens: &[String]) -> BTreeMap<usize, String> {
    let mut roles: BTreeMap<usize, String> = BTreeMap::new();
    for (index, node) in derivation.nodes.iter().enumerate() {
        let mut role = node.tree.clone().unwrap_or_default();
        let token = node.tokens.first().map(|&token| tokens[token].to_lowercase());
        role.extend(
            node.lemma
                .iter()
                .filter(|lemma| Some(lemma.to_lowercase()) != token)
                .map(|lemma| format!(" of {lemma}")),
        );
        role += if node.copy_of.is_some() { ", gapped" } else { "" };
        for edge in derivation.edges.iter().filter(|edge| edge.child == index) {
            let parent = &derivation.nodes[edge.parent];
            let host = match parent.tokens.iter().chain(&parent.fixed).next() {
                Some(token) => format!(
                    "\"{}\" (word {})",
                    words_of(derivation, edge.parent, tokens),
                    token + 1
                ),
                None => parent.tree.clone().unwrap_or_default(),
            };
            role += &match edge.operation {
                Operation::Substitute => format!(", substituted at {} of {host}", edge.address),
                Operation::Adjoin => format!(", adjoined at {} of {host}", edge.address),
                Operation::Conjoin => format!(", joined at {} by {host}", edge.address),
            };
        }
        for &token in node.tokens.iter().chain(&node.fixed) {
            roles
                .entry(token)
                .and_modify(|known| *known += &format!("; {role}"))
                .or_insert_with(|| role.clone());
        }
    }
    roles
}
