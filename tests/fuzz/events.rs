//! What the targets that speak the protocol share.

use std::collections::BTreeSet;

use conjoin::protocol::event::{Body, Event};
use conjoin::protocol::fault::Code;
use conjoin::protocol::json::{JsonLines, View};
use conjoin::protocol::settings::Limits;

pub const TOY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../daemon/toy.ctag");

/// Small, so that short inputs reach them.
pub fn limits() -> Limits {
    Limits {
        tokens: 12,
        token_bytes: 40,
        work: 20_000,
        definitions: 4,
        meaning_steps: 5000,
        meaning_depth: 50,
        readings: 6,
        event_bytes: 8000,
        line_bytes: 600,
        json_depth: 9,
        best: 8,
        alternatives: 2,
        streams: 2,
        ..Limits::default()
    }
}

/// Checks that nothing has panicked, and that every utterance that had a partial got its final.
/// Gives the events as they are sent.
pub fn check(events: &[Event]) -> Vec<u8> {
    let (mut open, mut bytes) = (BTreeSet::new(), Vec::new());
    for event in events {
        let start = bytes.len();
        JsonLines.write(event, &mut bytes).unwrap();
        assert!(bytes[start..].starts_with(JsonLines.opening()));
        match &event.body {
            Body::Partial(partial) if partial.position > 0 => {
                assert!(partial.committed <= partial.position);
                open.insert(&event.stream);
            }
            Body::Partial(_) | Body::Final(_) => _ = open.remove(&event.stream),
            Body::Error(fault) => assert_ne!(fault.code, Code::Internal),
            _ => {}
        }
    }
    assert!(open.is_empty());
    bytes
}
