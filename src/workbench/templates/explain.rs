//! Which templates read a sentence, and which have a word.

use std::collections::HashSet;
use std::fmt::Write;

use super::about;
use crate::templates::{Expression, ExpressionId, Members, Templates, Verdict};
use crate::workbench::notation::counted;
use crate::{Parser, Stream};

/// Matches, and templates that have a word, that are shown.
const SHOWN: usize = 8;

fn cite(parser: &Parser, templates: &Templates, template: usize) -> String {
    let template = &templates.templates[template];
    about(parser, template, format!("{}: {}", template.name, template.text)).to_string()
}

/// A report on the tokens of a stream, unless no template matches them.
pub(in crate::workbench) fn explain(parser: &Parser, stream: &Stream) -> Option<String> {
    stream.judge(stream.tokens().len(), |templates, judge| {
        let (mut report, chosen) = match judge.verdict() {
            Verdict::Commands(commands) => {
                (format!("{}.\n", counted(commands.len(), "command")), commands)
            }
            Verdict::Refused(refusal) => (format!("Refused: {}.\n", refusal.message()), Vec::new()),
            Verdict::Unmatched(_) | Verdict::Limit => return None,
        };
        for command in &chosen {
            let template = cite(parser, templates, command.template);
            _ = write!(report, "\n{}\n  {template}\n  {}\n", command.clause, command.action);
        }
        let mut seen: HashSet<String> = chosen.iter().map(|it| it.action.to_string()).collect();
        let mut others = judge.matches(SHOWN * SHOWN);
        others.retain(|other| seen.insert(other.1.to_string()));
        if !others.is_empty() {
            report += "\nMatches of the whole sentence that were passed over, best first:\n";
        }
        for (template, action) in others.iter().take(SHOWN) {
            _ = write!(report, "  {}\n    {action}\n", cite(parser, templates, *template));
        }
        Some(report)
    })?
}

/// The templates that have a word in their text, their rules or their lists.
pub(in crate::workbench) fn lookup(parser: &Parser, templates: &Templates, word: &str) -> String {
    let word = word.to_lowercase();
    // An expression's parts come before it.
    let mut has: Vec<bool> = Vec::new();
    for id in (0..templates.expressions.len() as u32).map(ExpressionId) {
        let holds = |id: &ExpressionId| has[id.0 as usize];
        has.push(match &templates.expressions[id] {
            Expression::Text(chunk) => chunk.typed.to_lowercase().split(' ').any(|it| it == word),
            Expression::Sequence(items) | Expression::Choice(items) => items.iter().any(holds),
            Expression::Slot(slot) => match &templates.lists[slot.list].members {
                Members::Values(values) => values.iter().any(|it| holds(&it.expression)),
                _ => false,
            },
        });
    }
    let found: Vec<usize> = (0..templates.templates.len())
        .filter(|&it| has[templates.templates[it].expression.0 as usize])
        .collect();
    let mut report = format!("{word}: written whole in {}\n", counted(found.len(), "template"));
    found
        .iter()
        .take(SHOWN)
        .for_each(|&it| _ = writeln!(report, "  {}", cite(parser, templates, it)));
    if found.len() > SHOWN {
        _ = writeln!(report, "  and {} more", found.len() - SHOWN);
    }
    report
}
