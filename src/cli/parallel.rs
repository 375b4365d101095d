//! Parses a file on several threads, and writes what one thread would have.

use std::collections::VecDeque;
use std::sync::Arc;
use std::thread;
use std::time::Instant;

use conjoin::protocol::event::{Body, Event};
use conjoin::protocol::input::{Action, Input};
use conjoin::protocol::request::Request;
use conjoin::protocol::session::{Service, Session};
use crossbeam_channel::{Receiver, Sender};

use super::exit::Exit;
use super::output::Output;
use super::source::{Next, Source};
use crate::server::STACK_BYTES;

/// A smaller file is parsed faster by one thread, whose caches warm only once.
pub const SMALLEST_FILE: u64 = 2048;

/// A batch ends with the first utterance that takes it past this many words or requests.
const BATCH_INPUTS: usize = 128;

/// An utterance with this many words or requests is not read ahead to its end.
const LONGEST_BATCH: usize = 4096;

/// Batches under way for each thread, so that one slow sentence leaves no thread idle.
const BATCHES_PER_JOB: usize = 8;

/// Events go to the writer in parcels of about this many derivations, and a batch can be only so
/// many parcels ahead of it.
const PARCEL_DERIVATIONS: usize = 64;
const PARCELS_AHEAD: usize = 8;

/// Whole utterances, and where their events go.
type Batch = (Vec<Input>, Sender<Vec<Event>>);

/// Parses utterances for as long as they do not depend on each other, counting them in `number`.
/// Returns the input that it read after them.
pub fn run(
    service: &Arc<Service>,
    jobs: usize,
    source: &mut Source,
    output: &mut Output,
    number: &mut u64,
) -> Result<Vec<Input>, Exit> {
    thread::scope(|scope| {
        let window = jobs * BATCHES_PER_JOB;
        let (batches, waiting) = crossbeam_channel::bounded::<Batch>(window);
        for _ in 0..jobs {
            let waiting = waiting.clone();
            let thread = thread::Builder::new().stack_size(STACK_BYTES);
            let started = thread.spawn_scoped(scope, move || work(service, &waiting));
            started.map_err(|error| Exit::Io(format!("cannot start a thread: {error}")))?;
        }
        drop(waiting);
        let (mut under_way, mut rest) = (VecDeque::new(), None);
        loop {
            while rest.is_none() && under_way.len() < window {
                let (inputs, left_over) = read_batch(source);
                let (parcels, results) = crossbeam_channel::bounded(PARCELS_AHEAD);
                // It fails only when every thread has panicked, which the scope passes on.
                let _ = batches.send((inputs, parcels));
                under_way.push_back((results, source.take_progress()));
                rest = left_over;
            }
            let Some((results, bytes)) = under_way.pop_front() else {
                return Ok(rest.unwrap_or_default());
            };
            for mut events in results {
                events.iter_mut().for_each(|event| renumber(event, number));
                output.write(&mut events)?;
            }
            output.advance(bytes);
        }
    })
}

/// Whole utterances, and then, if no batch can follow, what was read after them.
fn read_batch(source: &mut Source) -> (Vec<Input>, Option<Vec<Input>>) {
    let (mut inputs, mut whole) = (Vec::new(), 0);
    while let Next::Input(input) = source.next(None) {
        let stands_alone = input.stream.is_none() && is_local(&input.action);
        let ends = matches!(input.action, Action::LineEnd | Action::Request(Request::End {}));
        inputs.push(input);
        if !stands_alone || inputs.len() > LONGEST_BATCH {
            break;
        }
        if ends {
            whole = inputs.len();
            if whole >= BATCH_INPUTS {
                return (inputs, None);
            }
        }
    }
    let rest = inputs.split_off(whole);
    (inputs, Some(rest))
}

/// Whether the effect of an action ends with its utterance.
fn is_local(action: &Action) -> bool {
    match action {
        Action::Word { .. }
        | Action::Token { .. }
        | Action::Note(_)
        | Action::LostWord(_)
        | Action::Junk(_)
        | Action::LineEnd
        | Action::Refuse(_) => true,
        Action::Speech(_) => false,
        Action::Request(request) => match request {
            Request::Token { .. }
            | Request::Revoke { .. }
            | Request::Hypothesis { .. }
            | Request::Commit { .. }
            | Request::Reject(_)
            | Request::Require(_)
            | Request::Tree { .. }
            | Request::Describe {}
            | Request::Forms { .. }
            | Request::End {}
            | Request::Expect { .. }
            | Request::Hello { .. }
            | Request::Ping {} => true,
            Request::Define { .. }
            | Request::Context { .. }
            | Request::Open(_)
            | Request::Close {} => false,
        },
    }
}

fn work(service: &Arc<Service>, batches: &Receiver<Batch>) {
    let mut session = Session::new(service.clone(), Instant::now);
    let parcel_events = PARCEL_DERIVATIONS.div_ceil(service.defaults.best.max(1));
    let mut events = Vec::new();
    for (inputs, parcels) in batches {
        let count = inputs.len();
        for (index, input) in inputs.into_iter().enumerate() {
            session.handle(input, &mut events);
            let due = events.len() >= parcel_events || index + 1 == count;
            if due && parcels.send(std::mem::take(&mut events)).is_err() {
                return;
            }
        }
    }
}

fn renumber(event: &mut Event, number: &mut u64) {
    match &mut event.body {
        Body::Partial(partial) => partial.utterance = *number,
        Body::Committed { utterance, .. } => *utterance = *number,
        Body::Final(end) => {
            end.utterance = *number;
            *number += 1;
        }
        _ => {}
    }
}
