//! Side files, which name a language's conjunctions and negations.

use crate::grammar::{Diagnostic, Grammar, Joins, Saying, WordList};
use crate::load::native::{self, Includes};
use crate::templates::{LinkKind, Speller, Templates};

/// A larger number in a name is matched in digits only.
const LARGEST_IN_NAME: i64 = 100;

macro_rules! embed {
    ($($code:literal),+) => {
        &[$(($code, include_str!(concat!("../../../grammars/templates/languages/", $code, ".ctag")))),+]
    };
}

const BUILT_IN: &[(&str, &str)] = embed!(
    "af", "ar", "bg", "bn", "ca", "cs", "cy", "da", "de", "de-CH", "el", "en", "es", "et", "eu",
    "fa", "fi", "fr", "ga", "gl", "gu", "he", "hi", "hr", "hu", "hy", "id", "is", "it", "ja", "ka",
    "kn", "ko", "kw", "lb", "lt", "lv", "ml", "mn", "ms", "nb", "ne", "nl", "pa", "pl", "pt",
    "pt-BR", "ro", "ru", "sk", "sl", "sr", "sr-Latn", "sv", "sw", "ta", "te", "th", "tr", "uk",
    "ur", "vi", "zh-CN", "zh-HK", "zh-TW"
);

/// Reads the side file for the templates' language or, failing that, for its family.
pub(in crate::load) fn read_built_in_side_file(
    grammar: &mut Grammar,
    errors: &mut Vec<Diagnostic>,
) {
    let language =
        grammar.templates.as_ref().map_or(String::new(), |it| it.language.replace('_', "-"));
    let own = BUILT_IN.iter().find(|it| it.0.eq_ignore_ascii_case(&language));
    match own.or_else(|| BUILT_IN.iter().find(|it| family(it.0) == family(&language))) {
        Some(&(code, text)) => {
            native::read(grammar, &format!("{code}.ctag"), text.into(), Includes::None, errors)
        }
        None => grammar.warnings.push(Diagnostic::unplaced(format!(
            "no conjunctions are built in for `{language}`; name them in a side file"
        ))),
    }
}

/// Gives the templates the words that the side file has declared.
pub(in crate::load) fn adopt_side_file(grammar: &mut Grammar, errors: &mut Vec<Diagnostic>) {
    let Grammar { templates: Some(templates), symbols, coordination, speech, sources, .. } =
        grammar
    else {
        return;
    };
    let mut add = |text: &str, kind| templates.links.add(text, kind, templates.ignore_whitespace);
    for conjunction in &coordination.conjunctions {
        let words: Vec<&str> = conjunction.link.iter().map(|&word| symbols.text(word)).collect();
        let is_plain = conjunction.opener.is_empty()
            && conjunction.closer.is_empty()
            && conjunction.joins == Joins::All;
        match symbols.text(conjunction.name) {
            "and" if is_plain => add(&words.join(" "), LinkKind::And),
            "or" if is_plain => add(&words.join(" "), LinkKind::Or),
            _ => errors.push(sources.diagnose(
                conjunction.span,
                "a conjunction for templates is named `and` or `or`, and has the form `_ WORDS _`",
            )),
        }
    }
    coordination.separators.iter().for_each(|&mark| add(symbols.text(mark), LinkKind::Pause));
    speech
        .lists
        .get(&WordList::Negations)
        .into_iter()
        .flatten()
        .for_each(|word| add(word, LinkKind::Not));

    // The lists that a grammar falls back on are English, and would skip another language's words.
    if family(&templates.language) != "en" {
        for list in [WordList::Fillers, WordList::Hedges, WordList::Corrections, WordList::Strays] {
            speech.lists.entry(list).or_default();
        }
        if speech.sayings.is_empty() {
            speech.sayings = sayings(templates);
        }
    }
}

/// How the numbers in names are said, and `&`.
fn sayings(templates: &Templates) -> Vec<Saying> {
    let speller = Speller::new(&templates.language);
    let numbers = (0..=LARGEST_IN_NAME).filter_map(|number| {
        Some(Saying {
            written: number.to_string(),
            spoken: speller.as_ref()?.spellings(number * 10),
        })
    });
    let spoken = templates.links.conjunctions().iter().take(1).cloned().collect();
    numbers.chain([Saying { written: "&".to_owned(), spoken }]).collect()
}

fn family(code: &str) -> String {
    code.split(['-', '_']).next().unwrap_or_default().to_lowercase()
}
