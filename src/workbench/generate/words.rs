//! The words from which sentences are generated.

use std::collections::HashSet;

use super::{Form, Generation};
use crate::rtg::{Anchorings, Lexeme, Member, Rtg, Spellings};
use crate::workbench::lookup::look_up_defined;
use crate::{Definition, Parser};

/// What stands in for the members of a class that has a pattern, as far as they match it.
const EXAMPLES: [&str; 8] = ["1", "2", "20", "75", "20.5", "3rd", "9:30", "1990"];

/// The words that a request allows.
pub(super) struct Vocabulary(Option<HashSet<String>>);

impl Vocabulary {
    pub fn of(request: &Generation) -> Self {
        Self(request.words.as_ref().map(|words| words.iter().map(|it| it.to_lowercase()).collect()))
    }

    pub fn allows(&self, lexeme: &Lexeme) -> bool {
        let mut tokens = lexeme.forms.iter().flat_map(|form| form.split_whitespace());
        self.0.as_ref().is_none_or(|only| tokens.all(|token| only.contains(&token.to_lowercase())))
    }
}

/// Hands on the trees of one form with the words that a request allows.
pub(super) fn with_lexicon<T>(
    parser: &Parser,
    request: &Generation,
    form: Form,
    work: impl FnOnce(&Anchorings, &Spellings) -> T,
) -> T {
    let (rtg, spellings) = (form.translate(parser), Spellings::new(parser.grammar()));
    let chosen = request.words.as_ref().map(|words| words.iter().map(String::as_str).collect());
    let members = members(
        &rtg,
        &request.definitions,
        &chosen.unwrap_or(EXAMPLES.to_vec()),
        request.words.is_some(),
    );
    let vocabulary = Vocabulary::of(request);
    let allowed = |lexeme: &Lexeme| vocabulary.allows(lexeme).then_some(0);
    work(&Anchorings::new(&rtg, &spellings, &spellings.listings(), &members, allowed), &spellings)
}

/// The definitions, and the `examples` that match a pattern or, if `guessing`, that are guessed.
pub(super) fn members(
    rtg: &Rtg,
    definitions: &[Definition],
    examples: &[&str],
    guessing: bool,
) -> Vec<Member> {
    let mut members = Vec::new();
    for (index, class) in rtg.grammar().lexicon.classes.iter().enumerate() {
        if !class.has_whole_members() {
            continue;
        }
        let name = rtg.tables.text(class.name);
        let matches = |text: &&&str| {
            class.pattern.as_ref().is_some_and(|pattern| pattern.is_match(text))
                && (!class.unknown_only || guessing && !rtg.tables.knows(text))
        };
        let matching = examples.iter().filter(matches).map(|&text| Definition::new(name, text));
        for definition in definitions.iter().filter(|it| it.class == name).cloned().chain(matching)
        {
            let uses = look_up_defined(rtg.tables, &definition).uses;
            let equations = uses.first().and_then(|of| of.selection.equations.as_deref());
            members.push(Member {
                class: index,
                definition,
                equations: equations.unwrap_or_default().to_vec(),
            });
        }
    }
    members
}
