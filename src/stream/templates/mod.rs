//! A stream on Home Assistant's templates. It keeps no chart: each answer reads all the tokens.

mod conjoin;
mod graph;

use std::sync::Arc;

use self::conjoin::Chart;
use super::{Expected, Failure, Final, FinalStatus, Limit, Partial, Status, Stream};
use crate::derivation::clauses::{Clause, Conjunct};
use crate::derivation::{Derivation, GraphNodeKind};
use crate::tables::Definition;
use crate::tables::spoken::{spoken_forms, spoken_key};
use crate::templates::{Interpretation, Judge, Name, Names, Setting, Templates, Verdict};

pub(super) fn no_names() -> Arc<Names> {
    Arc::new(Names::new(spoken_key))
}

/// Each command as the sentence that its template matched.
pub(super) fn clauses(
    commands: &[Interpretation],
    derivation: &Derivation,
    tokens: &[String],
) -> Vec<Clause> {
    let joiner = derivation.nodes.iter().position(|node| node.kind == GraphNodeKind::Conjunction);
    let clause = |(index, command): (usize, &Interpretation)| Clause {
        text: command.clause.clone(),
        tokens: command.tokens.clone(),
        words: command.tokens.iter().map(|&token| tokens[token].clone()).collect(),
        conjuncts: Vec::from_iter(joiner.map(|node| Conjunct {
            node,
            conjunction: "and".to_owned(),
            index,
        })),
        denied: false,
    };
    commands.iter().enumerate().map(clause).collect()
}

impl Stream {
    /// The grammar's templates, if it is made of those.
    pub(super) fn templates(&self) -> Option<&Templates> {
        self.parser.grammar().templates.as_ref()
    }

    /// Has `ask` question the first `len` tokens, if the grammar is made of templates.
    pub(crate) fn judge<T>(
        &self,
        len: usize,
        ask: impl FnOnce(&Templates, &mut Judge<'_>) -> T,
    ) -> Option<T> {
        let (templates, options) = (self.templates()?, self.parser.options());
        let tokens = &self.tokens[..len];
        let setting = Setting {
            names: &self.names,
            context: &|key| self.context.get(key).map(str::to_owned),
            conjoin: &Chart,
            joins: options.coordination,
            is_question: self.context.is_question(tokens),
            work: options.limits.work,
        };
        Some(ask(templates, &mut Judge::new(templates, setting, tokens)))
    }

    /// Adds definitions, which have been checked, to the names that templates match.
    pub(super) fn define_names(&mut self, definitions: &[Definition], replace: bool) {
        let (Some(templates), tables) = (&self.parser.grammar().templates, self.parser.tables())
        else {
            return;
        };
        if replace {
            self.names = no_names();
        }
        let names = Arc::make_mut(&mut self.names);
        for definition in definitions {
            crate::pace::checkpoint(0);
            let Some(class) = Templates::classes().position(|it| it == definition.class) else {
                continue;
            };
            let respelled = |(key, value): &(String, String)| {
                (
                    key.clone(),
                    tables.feature_values().respelled(key, value).unwrap_or(value).to_owned(),
                )
            };
            let name = Name {
                class,
                text: definition.text.clone(),
                features: definition.features.iter().map(respelled).collect(),
            };
            for spelling in std::iter::once(&definition.text).chain(&definition.aliases) {
                let forms = spoken_forms(spelling, tables.sayings());
                names.add(
                    templates,
                    &name,
                    spelling,
                    &Vec::from_iter(forms.iter().map(|it| it.join(" "))),
                );
            }
        }
    }

    pub(super) fn template_partial(&self, best: usize) -> Option<Partial> {
        let tokens = &self.tokens;
        self.judge(tokens.len(), |templates, judge| {
            let (status, derivation, limit, failure) = match judge.verdict() {
                Verdict::Commands(all) => (
                    Status::Complete,
                    (best > 0).then(|| graph::graph(templates, tokens, &all)),
                    None,
                    None,
                ),
                Verdict::Limit => (Status::Viable, None, Some(Limit::Work), None),
                Verdict::Unmatched(token) if !judge.is_viable() => (
                    Status::Dead,
                    None,
                    None,
                    Some(self.stumble(token.or(tokens.len().checked_sub(1)))),
                ),
                verdict => {
                    let known = if let Verdict::Unmatched(Some(token)) = verdict {
                        token
                    } else {
                        tokens.len()
                    };
                    (
                        Status::Viable,
                        (best > 0 && !tokens.is_empty()).then(|| graph::unfinished(tokens, known)),
                        None,
                        None,
                    )
                }
            };
            Partial {
                status,
                derivations: derivation.into_iter().collect(),
                exact: limit.is_none(),
                approximate: None,
                error: None,
                limit,
                failure,
            }
        })
    }

    pub(super) fn template_final(&mut self, best: usize) -> Option<Final> {
        let tokens = &self.tokens;
        let (status, derivation, failure) =
            self.judge(tokens.len(), |templates, judge| match judge.verdict() {
                Verdict::Commands(all) => (
                    FinalStatus::Complete,
                    (best > 0).then(|| graph::graph(templates, tokens, &all)),
                    None,
                ),
                Verdict::Limit => (FinalStatus::Limit, None, None),
                Verdict::Refused(refusal) => (
                    FinalStatus::Failed,
                    None,
                    Some(Failure::Refused { message: refusal.message().to_owned() }),
                ),
                Verdict::Unmatched(token) => (FinalStatus::Failed, None, Some(self.stumble(token))),
            })?;
        let limit = (status == FinalStatus::Limit).then_some(Limit::Work);
        let tokens = std::mem::take(&mut self.tokens);
        self.truncate(0);
        let count = u8::from(status == FinalStatus::Complete).to_string();
        Some(Final {
            tokens,
            status,
            count,
            derivations: derivation.into_iter().collect(),
            exact: limit.is_none(),
            approximate: None,
            error: None,
            limit,
            failure,
        })
    }

    /// The failure at a token that no template has a use for, or else at the end.
    fn stumble(&self, token: Option<usize>) -> Failure {
        let most = self.parser.options().limits.suggestions;
        let expected = |len| {
            (most > 0)
                .then(|| self.template_expected(len, "", most))
                .flatten()
                .unwrap_or(Expected { truncated: true, ..Expected::default() })
        };
        match token {
            Some(token) => Failure::UnexpectedWord { token, expected: expected(token) },
            None => Failure::UnexpectedEnd { expected: expected(self.tokens.len()) },
        }
    }

    pub(super) fn template_expected(
        &self,
        len: usize,
        prefix: &str,
        limit: usize,
    ) -> Option<Expected> {
        let end = self.judge(len, |_, judge| matches!(judge.verdict(), Verdict::Commands(_)))?;
        let (words, classes) = self.judge(len, |_, judge| {
            judge.expected(&prefix.to_lowercase(), limit.saturating_add(1))
        })?;
        let truncated = words.len() > limit;
        Some(Expected {
            words: words.into_iter().take(limit).collect(),
            classes: classes.into_iter().collect(),
            end,
            truncated,
        })
    }
}
