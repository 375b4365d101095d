//! A listener's events as they are written on the wire.

use super::budget::EventBudget;
use super::catalogue::Engine;
use super::graphs::{approximate_graph, graphs};
use crate::derivation::{Approximate, Derivation};
use crate::meaning::{Meaning, Settled};
use crate::protocol::delta;
use crate::protocol::event::{
    Actions, Content, Failure, Final, FinalStatus, Fragment, Partial, Reason, Remarks, Skipped,
    Snapshot, Timing,
};
use crate::protocol::fault::{Code, Fault};
use crate::protocol::graph::Graph;
use crate::protocol::settings::{Emit, Limits, Settings};
use crate::protocol::source::Source;
use crate::speech::{self, Error, Heard};

pub struct EventWriter<'a> {
    pub engine: &'a Engine,
    pub settings: &'a Settings,
    pub limits: &'a Limits,
}

impl EventWriter<'_> {
    /// `sent` is what the client's edits have built so far.
    pub fn partial(
        &self,
        mut heard: Heard<crate::Partial>,
        utterance: u64,
        sent: &mut Snapshot,
    ) -> Result<Partial, Error> {
        let result = std::mem::replace(&mut heard.result, Err(Error::Internal));
        let status = result.as_ref().map_or(crate::Status::Viable, |partial| partial.status);
        let written = result.and_then(|partial| {
            let (graphs, truncated) =
                self.graphs(partial.derivations, partial.approximate, partial.error, &heard)?;
            Ok((graphs, Remarks { truncated, ..remarks(partial.limit, partial.failure, &heard) }))
        });
        let (graphs, remarks) = match written {
            Ok(written) => written,
            Err(Error::Internal) => return Err(Error::Internal),
            Err(limit) => {
                let (exact, limit) = (Some(false), Some(Fault::from(limit).code));
                (Snapshot::default(), Remarks { exact, limit, ..remarks(None, None, &heard) })
            }
        };
        let snapshot = snapshot(heard.tokens, heard.timings, graphs);
        let position = snapshot.tokens.len();
        let content = if self.settings.emit == Emit::Delta {
            let edits = delta::diff(sent, &snapshot);
            *sent = snapshot;
            Content::Delta { edits }
        } else {
            Content::Whole(snapshot)
        };
        let bits = heard.surprisal.map(|bits| (bits * 1e4).round() / 1e4);
        Ok(Partial {
            utterance,
            position,
            status: status.into(),
            content,
            surprisal: bits.filter(|bits| bits.is_finite()),
            committed: heard.committed,
            remarks,
        })
    }

    pub fn last(
        &self,
        mut heard: Heard<crate::Final>,
        utterance: u64,
        mut source: Source,
    ) -> Final {
        source.no_space_after.extend(&heard.glued);
        let result = std::mem::replace(&mut heard.result, Err(Error::Internal));
        let is_repaired = heard.had_junk || !heard.skipped.is_empty() || !heard.mended.is_empty();
        let written = result.and_then(|result| {
            let status = match result.status {
                crate::FinalStatus::Complete if is_repaired => FinalStatus::Repaired,
                crate::FinalStatus::Complete => FinalStatus::Complete,
                crate::FinalStatus::Limit => FinalStatus::Limit,
                crate::FinalStatus::Failed => FinalStatus::Failed,
            };
            let (graphs, truncated) =
                self.graphs(result.derivations, result.approximate, result.error, &heard)?;
            let remarks = Remarks { truncated, ..remarks(result.limit, result.failure, &heard) };
            Ok((status, result.count, graphs, remarks))
        });
        let (status, count, graphs, remarks) = written.unwrap_or_else(|error| {
            let (status, remarks) = void(error, &heard);
            (status, "0".to_owned(), Snapshot::default(), remarks)
        });
        let fragments = heard.fragments.into_iter();
        Final {
            utterance,
            status,
            count,
            fragments: fragments.map(|it| self.fragment(it, &heard.tokens)).collect(),
            snapshot: snapshot(heard.tokens, heard.timings, graphs),
            ended_by: heard.ended_by,
            edit_overhead: heard.edit_overhead,
            source: Box::new(source),
            remarks,
        }
    }

    /// A snapshot with only its graphs, and whether the budget left any out.
    fn graphs<T>(
        &self,
        derivations: Vec<Derivation>,
        approximate: Option<Approximate>,
        error: Option<crate::StreamError>,
        heard: &Heard<T>,
    ) -> Result<(Snapshot, bool), Error> {
        match error {
            Some(crate::StreamError::UnbuildableDerivation) => return Err(Error::Internal),
            Some(limit) => return Err(limit.into()),
            None => {}
        }
        let options = self.settings.listening(self.limits, self.engine.interpreter.is_some());
        let asked = options.best_for(heard.tokens.len());
        let had_more = asked < options.best && derivations.len() == asked;
        let mut budget = EventBudget::new(self.limits, self.settings, derivations.len());
        let snapshot = speech::contained(|| Snapshot {
            derivations: graphs(derivations, heard, self.engine, self.settings, &mut budget),
            approximate: approximate
                .map(|it| approximate_graph(it, heard, self.engine, self.settings).into()),
            ..Snapshot::default()
        })?;
        Ok((snapshot, had_more || budget.is_truncated))
    }

    fn fragment(&self, fragment: speech::Fragment, tokens: &[String]) -> Fragment {
        let words: Vec<&str> = fragment.tokens.iter().map(|&index| &*tokens[index]).collect();
        let graph = Graph::new(fragment.derivation, self.settings.derived);
        Fragment {
            text: words.join(" "),
            status: fragment.status.into(),
            derivation: graph.renumbered(&fragment.tokens),
            tokens: fragment.tokens,
        }
    }
}

fn snapshot(tokens: Vec<String>, timings: Vec<Timing>, graphs: Snapshot) -> Snapshot {
    let timed = timings.iter().any(|&timing| timing != Timing::default());
    Snapshot { tokens, timings: if timed { timings } else { Vec::new() }, ..graphs }
}

fn remarks<T>(
    limit: Option<crate::Limit>,
    failure: Option<crate::Failure>,
    heard: &Heard<T>,
) -> Remarks {
    let Heard { tokens, settled: Settled { actions, kept, undone }, .. } = heard;
    let skipped =
        |&(token, reason): &(usize, _)| Skipped { token, text: tokens[token].clone(), reason };
    Remarks {
        truncated: false,
        exact: limit.map(|_| false),
        limit: limit.map(Code::from),
        failure: failure.map(|failure| Failure::new(failure, &heard.kept, tokens)),
        alternative: heard.alternative,
        skipped: heard.skipped.iter().map(skipped).collect(),
        mended: heard.mended.clone(),
        actions: Actions {
            settled: actions.iter().map(Meaning::to_json).collect(),
            kept: *kept,
            undone: undone.len(),
        },
    }
}

/// What is said of an utterance that has no result. It leaves a client nothing to act on.
fn void<T>(error: Error, heard: &Heard<T>) -> (FinalStatus, Remarks) {
    let (status, remarks) = match error {
        Error::Internal => (FinalStatus::Failed, Remarks::failed(Reason::Internal)),
        Error::UnreadableWord => (FinalStatus::Failed, Remarks::failed(Reason::UnreadableWord)),
        limit => {
            let limit = Some(Fault::from(limit).code);
            (FinalStatus::Limit, Remarks { limit, ..Remarks::default() })
        }
    };
    let undone = heard.settled.kept + heard.settled.undone.len();
    let actions = Actions { undone, ..Actions::default() };
    (status, Remarks { exact: Some(false), alternative: heard.alternative, actions, ..remarks })
}
