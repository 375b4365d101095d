//! Why a sentence fails, or where its readings differ.

mod clashes;
mod readings;
mod replay;
mod words;

use self::replay::Replay;
use super::Error;
use super::notation::{Notation, counted};
use super::reading::{open, parse};
use crate::{Adjunction, Definition, Expected, Failure, Final, FinalStatus, Parser};

/// Readings that are compared.
const READINGS: usize = 8;
/// Derivations without features that are searched for the one with the fewest clashes.
const CANDIDATES: usize = 2000;
/// Ways to read one derivation's words that are shown.
const ALTERNATIVES: usize = 3;

/// A report on one sentence. If it fails, the report names the features that clash in the analysis
/// that comes nearest. If it is ambiguous, the report shows where the best readings differ.
pub fn explain(
    parser: &Parser,
    sentence: &str,
    definitions: &[Definition],
) -> Result<String, Error> {
    if parser.grammar().templates.is_some() {
        let mut stream = open(parser, definitions)?;
        stream.replace(&parser.tokenize(sentence))?;
        return Ok(super::templates::explain::explain(parser, &stream)
            .unwrap_or_else(|| verdict(&stream.end(0))));
    }
    let result = parse(parser, &mut open(parser, definitions)?, sentence, READINGS)?;
    if result.status == FinalStatus::Complete {
        return Ok(readings::compare(parser, &result));
    }
    let mut report = verdict(&result);
    let is_unknown = matches!(result.failure, Some(Failure::UnknownWord { .. }));
    if parser.options().features && result.status == FinalStatus::Failed && !is_unknown {
        let mut options = parser.options().clone();
        (options.features, options.limits.suggestions) = (false, 0);
        // `mixed` accepts the same sentences, but hides the order of a stack and multiplies it.
        if options.adjunction.unwrap_or(parser.grammar().adjunction) == Adjunction::Mixed {
            options.adjunction = Some(Adjunction::Standard);
        }
        let loose = Parser::new(parser.grammar().clone(), &options)?;
        let skeletons = parse(&loose, &mut open(&loose, definitions)?, sentence, CANDIDATES)?;
        report += &nearest(parser, &skeletons);
    }
    Ok(report)
}

fn verdict(result: &Final) -> String {
    let word = |&token: &usize| format!("\"{}\" (word {})", result.tokens[token], token + 1);
    match &result.failure {
        Some(Failure::UnknownWord { token }) => {
            format!("No derivation: the grammar does not know {}.\n", word(token))
        }
        Some(Failure::UnexpectedWord { token, expected }) => {
            format!("No derivation: {} cannot stand there.\n{}", word(token), suggestions(expected))
        }
        Some(Failure::UnexpectedEnd { expected }) => {
            format!("No derivation: the sentence is unfinished.\n{}", suggestions(expected))
        }
        _ => "No derivation was found within the parser's limits.\n".to_owned(),
    }
}

fn suggestions(expected: &Expected) -> String {
    let words = expected.words.iter().take(8).map(|word| format!("\"{word}\""));
    let classes = expected.classes.iter().map(|class| format!("any {class}"));
    let choices: Vec<String> =
        words.chain(classes).chain(expected.end.then(|| "the end".to_owned())).collect();
    if choices.is_empty() {
        String::new()
    } else {
        format!("These could: {}.\n", choices.join(", "))
    }
}

/// Describes the clashes of the derivation that has the fewest.
fn nearest(parser: &Parser, skeletons: &Final) -> String {
    let notation = Notation::new(parser.tables());
    let mut best: Option<(usize, Replay)> = None;
    for derivation in &skeletons.derivations {
        let mut replay = Replay::new(parser, &notation, derivation, &skeletons.tokens);
        let clashes = replay.minimise();
        if clashes > 0 && best.as_ref().is_none_or(|best| clashes < best.0) {
            best = Some((clashes, replay));
        }
        if clashes == 1 {
            break;
        }
    }
    let Some((count, mut replay)) = best else {
        return match skeletons.status {
            FinalStatus::Failed => "No trees fit these words even without features.\n",
            FinalStatus::Complete => {
                "Trees fit these words, but the features of their conjuncts do not agree.\n"
            }
            _ => "Without features, the parser's limits are reached before any trees fit.\n",
        }
        .to_owned();
    };
    let spelled = super::reading::spell(replay.derivation, &skeletons.tokens);
    let clashes = if count == 1 { "1 clash".to_owned() } else { format!("{count} clashes") };
    let mut report = format!("\nThe nearest analysis has {clashes}:\n  {spelled}\n");
    for (index, found) in replay.alternatives(ALTERNATIVES).iter().enumerate() {
        report += if index == 0 { "\n" } else { "\nOr, with another reading of the words:\n" };
        report.extend(found.iter().map(|clash| clashes::describe(&replay, clash)));
    }
    if count > 1 && skeletons.derivations.len() == CANDIDATES {
        report += &format!(
            "\nOnly the best {} of {} were tried.\n",
            counted(CANDIDATES, "derivation"),
            skeletons.count
        );
    }
    report
}
