//! What is probably wrong with templates that load. Each is tried on a few of its own sentences.

use std::collections::BTreeSet;

use fastrand::Rng;
use indexmap::IndexMap;

use super::about;
use super::sentences::Speaker;
use crate::grammar::Diagnostic;
use crate::templates::{Members, Speller, Template, Templates};
use crate::workbench::notation::counted;
use crate::{Definition, Parser, Stream};

const TRIES: usize = 8;

pub(in crate::workbench) type Findings = IndexMap<&'static str, Vec<Diagnostic>>;

/// Adds the findings, and gives the lines of the summary.
pub(in crate::workbench) fn check(
    parser: &Parser,
    templates: &Templates,
    findings: &mut Findings,
) -> Vec<String> {
    let definitions = stand_ins(templates);
    let (speaker, mut stream) = (Speaker { templates, definitions: &definitions }, parser.stream());
    // Only a limit that is far below its default refuses them, and then the findings say so.
    _ = stream.define(&definitions, true);
    let mut rng = Rng::with_seed(0);
    for template in &templates.templates {
        if let Some((kind, message)) = fault(&speaker, template, &mut stream, &mut rng) {
            findings.entry(kind).or_default().push(about(
                parser,
                template,
                format!("{}: {message}", template.name),
            ));
        }
    }
    let unused = templates.unused.iter().map(Diagnostic::unplaced);
    findings.entry("Rules and lists that no template uses").or_default().extend(unused);

    let intents: BTreeSet<&str> =
        templates.blocks.iter().map(|block| block.intent.as_str()).collect();
    let sizes = [
        (intents.len(), "intent"),
        (templates.templates.len(), "template"),
        (templates.lists.len(), "list"),
    ];
    let mut summary = vec![format!(
        "{}: {}",
        templates.language,
        sizes.map(|(count, noun)| counted(count, noun)).join(", ")
    )];
    summary.push(format!("Conjunctions: {}", templates.links.conjunctions().join(", ")));
    let has_numbers = templates.lists.iter().any(|list| matches!(list.members, Members::Range(_)));
    if has_numbers && Speller::new(&templates.language).is_none() {
        summary.push(
            "Numbers are read in digits only: CLDR has no words for them in this language"
                .to_owned(),
        );
    }
    summary
}

/// An area, a floor, and a thing for each value that some block requires.
fn stand_ins(templates: &Templates) -> Vec<Definition> {
    let features =
        templates.features().flat_map(|(key, values)| values.into_iter().map(move |it| (key, it)));
    let features: BTreeSet<(&str, &str)> = features.collect();
    let things = features.into_iter().map(|(key, value)| {
        Definition::new("name", format!("My_{value}_x")).with_feature(key, value)
    });
    let mut all: Vec<Definition> = things.collect();
    all.extend(all.is_empty().then(|| Definition::new("name", "My_thing_x")));
    all.extend([Definition::new("area", "My_area_x"), Definition::new("floor", "My_floor_x")]);
    all
}

/// The kind of a template's fault, with an example, if none of its sentences gets its intent.
fn fault(
    speaker: &Speaker<'_>,
    template: &Template,
    stream: &mut Stream,
    rng: &mut Rng,
) -> Option<(&'static str, String)> {
    let (templates, mut fault) = (speaker.templates, None);
    let intent = |template: &Template| &templates.blocks[template.block].intent;
    if !templates.blocks[template.block].keywords.is_empty() {
        return None;
    }
    for text in (0..TRIES).filter_map(|_| speaker.sample(template, rng)) {
        stream.replace(&templates.tokenize(&text)).ok()?;
        let best = stream.judge(stream.tokens().len(), |_, judge| judge.matches(1).pop())?;
        fault = Some(match best.map(|best| &templates.templates[best.0]) {
            Some(best) if intent(best) == intent(template) => return None,
            Some(best) => (
                "Templates whose sentences go to another intent",
                format!("\"{text}\" matches {}", best.name),
            ),
            None => (
                "Templates that do not match their own sentences",
                format!("nothing matches \"{text}\""),
            ),
        });
    }
    fault
}
