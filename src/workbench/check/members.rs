//! Open classes that no word can be.

use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Class, Hir, HirKind};

use crate::grammar::{Members, OpenClass};
use crate::tables::{Defined, Tables};

/// Why no word can be a member of a class, if that is so.
pub(super) fn why_empty(tables: &Tables, class: &OpenClass) -> Option<&'static str> {
    let classes = &tables.grammar.lexicon.classes;
    let has = |is_wanted: fn(&OpenClass) -> bool| {
        classes.iter().any(|it| it.name == class.name && is_wanted(it))
    };
    match class.members {
        Members::Listed => {}
        Members::WithoutLast if !has(|it| matches!(it.members, Members::LastWord(_))) => {
            return Some("no class of its name has `last-word`");
        }
        _ => return None,
    }
    // A pattern that this other parser cannot read is given the benefit of the doubt.
    let pattern = regex_syntax::parse(class.pattern.as_ref()?.as_str()).ok()?;
    if !matches_without_space(&pattern).1 {
        return Some("its pattern matches no single token; a token has no white space");
    }
    if !class.unknown_only || !class.despite.is_empty() {
        return None;
    }
    let takes_all = |other: &OpenClass| {
        let written = other.pattern.as_ref().map(|it| it.as_str());
        matches!(other.members, Members::Listed)
            && !other.unknown_only
            && (written == class.pattern.as_ref().map(|it| it.as_str())
                || matches!(written, Some("^(?:.+)$" | "^(?:.*)$" | r"^(?:\S+)$")))
    };
    let is_known = |word: &[u8]| {
        str::from_utf8(word).is_ok_and(|it| tables.lookup(it, &Defined::default()).known)
    };
    let words = Extractor::new().extract(&pattern);
    let all_listed = words.is_exact() && words.literals()?.iter().all(|it| is_known(it.as_bytes()));
    (all_listed || classes.iter().any(takes_all))
        .then_some("it is for unknown words, and every word that it matches is known")
}

/// Whether a pattern matches some text with no white space, and some such text that is not empty.
fn matches_without_space(pattern: &Hir) -> (bool, bool) {
    let both = |fits: bool| (fits, fits);
    match pattern.kind() {
        HirKind::Empty | HirKind::Look(_) => (true, false),
        HirKind::Literal(text) => {
            both(!String::from_utf8_lossy(&text.0).contains(char::is_whitespace))
        }
        HirKind::Class(Class::Unicode(class)) => both(
            class.iter().any(|range| (range.start()..=range.end()).any(|it| !it.is_whitespace())),
        ),
        HirKind::Class(Class::Bytes(class)) => both(class.iter().next().is_some()),
        HirKind::Repetition(repeated) => {
            let (any, filled) = matches_without_space(&repeated.sub);
            (any || repeated.min == 0, filled)
        }
        HirKind::Capture(group) => matches_without_space(&group.sub),
        HirKind::Concat(parts) => {
            let each: Vec<_> = parts.iter().map(matches_without_space).collect();
            let any = each.iter().all(|part| part.0);
            (any, any && each.iter().any(|part| part.1))
        }
        HirKind::Alternation(choices) => (choices.iter().map(matches_without_space))
            .fold((false, false), |a, b| (a.0 || b.0, a.1 || b.1)),
    }
}
