//! What is probably wrong with a grammar that loads.

mod classes;
mod conjunctions;
mod features;
mod joins;
mod members;

use std::fmt;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Form;
use super::elementary::mark;
use super::notation::counted;
use crate::grammar::{Diagnostic, NodeKind, Span, TreeId};
use crate::rtg::{Anchorings, Listing, Member, Rtg, Spellings, Usefulness, Verdict};
use crate::{Definition, Parser};

/// Findings of one kind that the short report shows.
const SHOWN: usize = 5;
const SLIPS: &str = "Slips that the reader passed over";

/// Checks a grammar's trees, features and lexicon.
pub fn check(parser: &Parser) -> Check {
    let grammar = parser.grammar();
    if let Some(templates) = &grammar.templates {
        let mut findings = IndexMap::from([(SLIPS, grammar.warnings.clone())]);
        let summary = super::templates::check::check(parser, templates, &mut findings);
        findings.retain(|_, found| !found.is_empty());
        return Check { findings, summary };
    }
    let (rtg, spellings) = (Form::Plain.translate(parser), Spellings::new(grammar));
    let lexicon = &grammar.lexicon;
    let member =
        |class| Member { class, definition: Definition::new("", "word"), equations: Vec::new() };
    let members: Vec<Member> = (0..lexicon.classes.len()).map(member).collect();
    let listings = spellings.listings();
    let anchorings = match lexicon.frames.is_empty() {
        true => Anchorings::bare(&rtg),
        false => Anchorings::new(&rtg, &spellings, &listings, &members, |_| Some(0)),
    };
    let Usefulness { verdicts, exact } = Usefulness::of(&anchorings);

    let mut findings = IndexMap::from([(SLIPS, grammar.warnings.clone())]);
    let mut note = |kind, span: Span, message: String| {
        findings.entry(kind).or_default().push(grammar.sources.diagnose(span, message));
    };
    report_trees(&rtg, &verdicts, &mut note);
    for (span, name) in features::used_once(grammar) {
        note("Features used only once", span, name);
    }
    report_entries(&anchorings, &spellings, &listings, &mut note);
    report_classes(&anchorings, &mut note);
    if parser.options().coordination {
        for (span, message) in joins::bypassed(grammar) {
            note("Join rules that are passed by", span, message);
        }
        for (span, message) in conjunctions::merging(grammar) {
            note("Conjunctions that merge meanings", span, message);
        }
    }
    findings.retain(|_, found| !found.is_empty());

    let useful = (0..).map(TreeId).zip(&verdicts).filter(|tree| *tree.1 == Verdict::Useful);
    let useful: Vec<TreeId> = useful.map(|tree| tree.0).collect();
    let sizes = [
        (grammar.trees.len(), "tree"),
        (lexicon.entries.len(), "entry"),
        (grammar.all_forms().map(|(form, _)| form).collect::<FxHashSet<_>>().len(), "word form"),
    ];
    let mut summary = vec![sizes.map(|(count, noun)| counted(count, noun)).join(", ")];
    summary.push(match exact {
        true => format!("Trees that some sentence uses: {}", useful.len()),
        false => format!("Trees that some sentence uses: at most {}", useful.len()),
    });
    summary.extend(classes::describe(&anchorings, &useful));
    Check { findings, summary }
}

type Note<'a> = dyn FnMut(&'static str, Span, String) + 'a;

fn report_trees(rtg: &Rtg, verdicts: &[Verdict], note: &mut Note) {
    const UNPRODUCTIVE: &str = "Unproductive trees";
    for (tree, verdict) in rtg.grammar().trees.iter().zip(verdicts) {
        let name = rtg.tables.text(tree.name);
        let (kind, reason) = match verdict {
            Verdict::Useful => continue,
            Verdict::Unreachable if tree.foot().is_some() => {
                ("Unreachable trees", "it can adjoin in no sentence")
            }
            Verdict::Unreachable => ("Unreachable trees", "it can stand in no sentence"),
            Verdict::Unselected => {
                ("Trees that no word selects", "no entry with a word form names it")
            }
            Verdict::Inconsistent => (UNPRODUCTIVE, "its own features clash"),
            Verdict::Unanchored => (UNPRODUCTIVE, "its features clash with those of all its words"),
            Verdict::Unfilled(nodes) if nodes.is_empty() => {
                (UNPRODUCTIVE, "its nodes cannot all be filled at once")
            }
            Verdict::Unfilled(nodes) => {
                for &id in nodes {
                    let (node, address) = (tree.node(id), &tree.addresses()[usize::from(id.0)]);
                    let need = match node.kind {
                        NodeKind::Substitution => "no initial tree fits",
                        _ => "it needs an auxiliary tree, and none fits",
                    };
                    let site = format!("{}{}", rtg.tables.text(node.label), mark(node.kind));
                    note(
                        "Sites that nothing can fill",
                        node.span,
                        format!("{site} at {address} in {name}: {need}"),
                    );
                }
                (UNPRODUCTIVE, "it has a site that nothing can fill")
            }
        };
        note(kind, tree.span, format!("{name}: {reason}"));
    }
}

fn report_entries(
    anchorings: &Anchorings,
    spellings: &Spellings,
    listings: &[Listing],
    note: &mut Note,
) {
    let grammar = anchorings.rtg.grammar();
    let trees = (0..grammar.trees.len() as u32).map(TreeId);
    let groups = trees.flat_map(|tree| anchorings.of(tree)).flat_map(|it| &it.groups);
    let groups: FxHashSet<usize> = groups.copied().collect();
    let lexemes = groups.iter().flat_map(|&group| &anchorings.groups[group]);
    let anchoring: FxHashSet<usize> = lexemes.filter_map(|lexeme| lexeme.entry).collect();
    for listing in
        listings.iter().filter(|it| it.entry.is_some_and(|entry| !anchoring.contains(&entry)))
    {
        let words: Vec<&str> =
            listing.words.iter().map(|word| grammar.symbols.text(word.0)).collect();
        let reason = match spellings.product(&listing.words, 1).is_empty() {
            true => "no word form has this lemma and part of speech",
            false => "its features clash with those of all its trees",
        };
        let span = grammar.lexicon.frames[listing.frame.0 as usize].span;
        note("Entries that anchor nothing", span, format!("{}: {reason}", words.join("+")));
    }
}

fn report_classes(anchorings: &Anchorings, note: &mut Note) {
    let (tables, grammar) = (anchorings.rtg.tables, anchorings.rtg.grammar());
    let trees = (0..grammar.trees.len() as u32).map(TreeId);
    let groups = trees.flat_map(|tree| anchorings.of(tree)).flat_map(|it| &it.groups);
    let groups: FxHashSet<usize> = groups.copied().collect();
    let lexemes = groups.iter().flat_map(|&group| &anchorings.groups[group]);
    let anchoring: FxHashSet<usize> = lexemes.filter_map(|it| Some(it.member?.class)).collect();
    for (index, class) in grammar.lexicon.classes.iter().enumerate() {
        let clashes = !class.frames.is_empty() && !anchoring.contains(&index);
        let clash = clashes.then_some("its features clash with those of all its trees");
        if let Some(reason) = members::why_empty(tables, class).or(clash) {
            note(
                "Classes that no word can be",
                class.span,
                format!("{}: {reason}", tables.text(class.name)),
            );
        }
    }
}

/// The report on a grammar. It displays the first few findings of each kind, and with `{:#}` all.
#[derive(Clone, Debug)]
pub struct Check {
    findings: IndexMap<&'static str, Vec<Diagnostic>>,
    summary: Vec<String>,
}

impl Check {
    /// Each finding, with the heading that it stands under.
    pub fn findings(&self) -> impl Iterator<Item = (&str, &Diagnostic)> {
        self.findings.iter().flat_map(|(&kind, found)| found.iter().map(move |it| (kind, it)))
    }
}

impl fmt::Display for Check {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (&kind, found) in &self.findings {
            // The reader has summed up its own.
            let all = out.alternate() || kind == SLIPS && found.len() <= 4 * SHOWN;
            let shown = if all { found.len() } else { found.len().min(SHOWN) };
            writeln!(out, "{kind}: {}", found.len())?;
            found[..shown].iter().try_for_each(|finding| writeln!(out, "  {finding}"))?;
            if shown < found.len() {
                writeln!(out, "  and {} more", found.len() - shown)?;
            }
            writeln!(out)?;
        }
        self.summary.iter().try_for_each(|line| writeln!(out, "{line}"))
    }
}
