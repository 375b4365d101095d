//! The native statements about a grammar as a whole, and about its coordination.

use super::native::{Writer, weight};
use crate::grammar::{
    Denied, JoinRule, Joins, NodeRef, Occasion, Path, Place, Split, Symbol, TargetKind, TreeId,
    WideScope,
};
use crate::workbench::Error;
use crate::workbench::notation::quoted;
use crate::{Adjunction, Parser};

pub(super) fn spell(writer: &Writer, parser: &Parser) -> Result<String, Error> {
    let Writer { grammar, notation, .. } = writer;
    let start = &notation.tables.start_categories;
    if !grammar.trees.iter().any(|tree| tree.foot().is_none() && start.contains(&tree.category())) {
        let start = notation.words(start);
        return Err(Error::Refused(format!(
            "no initial tree has the start category {start}; choose another"
        )));
    }
    let mode = match notation.tables.stacking.mode {
        Adjunction::Standard => "standard",
        Adjunction::Extended => "extended",
        Adjunction::Mixed => "mixed",
    };
    let mut lines = vec![
        format!(
            "start {} {}{}",
            notation.words(start),
            notation.own(&grammar.start_features),
            writer.sense(|it| it.start.as_ref())
        ),
        format!("adjunction {mode}"),
    ];
    for lists in &grammar.precedence {
        let [earlier, later] = lists.each_ref().map(|trees| notation.words(&names(writer, trees)));
        lines.push(format!("precede {earlier}: {later}"));
    }
    lines.extend(listed(writer, "clitics", &grammar.clitics));
    lines.extend(listed(writer, "ignore", &grammar.ignored));
    for saying in &grammar.speech.sayings {
        let spoken: Vec<String> = saying.spoken.iter().map(|it| quoted(it)).collect();
        lines.push(format!("say {}: {}", quoted(&saying.written), spoken.join(" ")));
    }
    for (list, members) in &grammar.speech.lists {
        let members: String = members.iter().map(|it| format!(" {}", quoted(it))).collect();
        lines.push(format!("{}{members}", list.keyword()));
    }
    if let Some(semantics) = writer.semantics() {
        let kind = match semantics.kind {
            TargetKind::Logic => "logic",
            TargetKind::Json => "json",
            TargetKind::Text => "text",
        };
        lines.push(format!("target {kind}"));
        lines.extend(listed(writer, "settle at", &semantics.settle));
    } else if grammar.semantics.is_some() {
        lines.push("# The flat semantics is left out: this format has none.".to_owned());
    }
    for (label, categories) in &grammar.lexicon.tags {
        lines.extend(listed(writer, &format!("tag {}:", notation.word(*label)), categories));
    }
    lines.extend(grammar.model.map(|name| format!("model {name}")));
    lines.extend(grammar.lexicon.fold_case.then(|| "fold-case".to_owned()));
    if parser.options().coordination {
        coordination(writer, &mut lines);
    }
    Ok(lines.iter().map(|line| format!("{}\n", line.trim_end())).collect())
}

fn names(writer: &Writer, trees: &[TreeId]) -> Vec<Symbol> {
    trees.iter().map(|id| writer.grammar.trees[id.0 as usize].name).collect()
}

fn listed(writer: &Writer, keyword: &str, symbols: &[Symbol]) -> Option<String> {
    (!symbols.is_empty()).then(|| format!("{keyword} {}", writer.notation.words(symbols)))
}

fn coordination(writer: &Writer, lines: &mut Vec<String>) {
    let (declared, notation) = (&writer.grammar.coordination, &writer.notation);
    for conjunction in &declared.conjunctions {
        let binary = if conjunction.binary { " binary" } else { "" };
        let joins = match conjunction.joins {
            Joins::All => "",
            Joins::Gapped => " gapped",
            Joins::Stripped => " stripped",
        };
        let pattern = [&conjunction.opener, &conjunction.link, &conjunction.closer]
            .map(|it| notation.words(it));
        let (name, weight) = (notation.word(conjunction.name), weight(conjunction.weight));
        let at = listed(writer, " at", &conjunction.categories).unwrap_or_default();
        lines.push(format!(
            "conjunction {name}{binary}{joins}{at}{weight}: {}{}",
            pattern.join(" _ ").trim(),
            writer.sense(|it| it.conjunctions.get(&conjunction.name))
        ));
    }
    lines.extend(listed(writer, "separators", &declared.separators));
    lines.extend(
        declared.categories.as_ref().and_then(|categories| listed(writer, "joinable", categories)),
    );
    lines.extend(listed(writer, "bare-lists", &declared.bare_lists));
    lines.extend(listed(writer, "stranding", &declared.stranding));
    lines.extend(listed(writer, "shared-modifiers", &declared.shared_modifiers));
    lines.extend(listed(writer, "raising", &declared.raising));
    for WideScope { trees, conjunctions } in &declared.wide_scope {
        let by = listed(writer, " by", conjunctions).unwrap_or_default();
        lines.push(format!("wide-scope {}{by}", notation.words(&names(writer, trees))));
    }
    let path = |path: &Path| match path[..] {
        [name] if notation.tables.text(name).contains('.') => quoted(notation.tables.text(name)),
        [name] => notation.word(name).into(),
        _ => notation.path(path),
    };
    let is_used = |path: &&Path| notation.tables.schema.has(path);
    for (category, free) in declared.free.iter().filter(|(_, free)| is_used(&free)) {
        lines.push(format!("free {}: {}", notation.word(*category), path(free)));
    }
    lines.extend(declared.rules.iter().map(|rule| join_rule(writer, rule)));
    if let Some(mut gapping) = listed(writer, "gapping at", &declared.gapping.categories) {
        gapping.extend(listed(writer, " through", &declared.gapping.through));
        gapping.extend(
            declared
                .gapping
                .free
                .iter()
                .filter(is_used)
                .map(|free| format!(" free {}", path(free))),
        );
        gapping.extend(listed(writer, " under", &declared.gapping.under));
        gapping.extend(declared.gapping.remnant_last.then_some(" remnant-last"));
        gapping.extend(declared.gapping.anchor_last.then_some(" anchor-last"));
        lines.push(gapping);
    }
    splitting(writer, lines);
}

fn splitting(writer: &Writer, lines: &mut Vec<String>) {
    let declared = &writer.grammar.coordination.splitting;
    let parts = |parts: &[(&str, &[Symbol])]| -> String {
        parts.iter().filter_map(|(keyword, symbols)| listed(writer, keyword, symbols)).collect()
    };
    for Split { categories, within, conjunctions, under } in &declared.splits {
        let trees = names(writer, under);
        lines.push(parts(&[
            ("split", categories),
            (" in", within),
            (" by", conjunctions),
            (" under", &trees),
        ]));
    }
    let distributing = writer.grammar.coordination.distributing.iter().map(|it| ("distribute", it));
    for (keyword, occasion) in
        declared.barriers.iter().map(|it| ("unsplit", it)).chain(distributing)
    {
        let Occasion { categories, conjunctions, words } = occasion;
        lines.push(format!(
            "{keyword}{}",
            parts(&[("", categories), (" by", conjunctions), (":", words)])
        ));
    }
    for (keyword, which) in Denied::KEYWORDS {
        let names: Vec<_> =
            declared.denied.iter().filter(|it| it.1 == which).map(|it| it.0).collect();
        lines.extend(listed(writer, &format!("denies {keyword}:"), &names));
    }
    lines.extend(listed(writer, "pairing", &declared.pairing));
}

fn join_rule(writer: &Writer, rule: &JoinRule) -> String {
    const NODES: [(NodeRef, &str); 3] =
        [(NodeRef::Left, "left"), (NodeRef::Right, "right"), (NodeRef::Own, "whole")];
    let notation = &writer.notation;
    let mut text = format!("join {}", notation.word(rule.category));
    text.extend(
        (rule.next != rule.category).then(|| format!(" with {}", notation.word(rule.next))),
    );
    text.extend(listed(writer, " by", &rule.conjunctions));
    text += &weight(rule.weight);
    text += ":";
    let port = |place: &Place| NODES.iter().position(|node| node.0 == place.node);
    let store =
        notation.tables.schema.solve(&rule.equations, NODES.len(), port).unwrap_or_default();
    for (structure, (_, name)) in notation.structures(&store, NODES.len()).iter().zip(NODES) {
        text.extend(
            (!structure.is_empty()).then(|| format!(" {name}{}", notation.single(structure))),
        );
    }
    text
}
