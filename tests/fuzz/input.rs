//! Reads bytes as the input format that `FORMAT` names. Whatever they are, there is no panic, and
//! every utterance that had a partial gets its final.

#![no_main]

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use conjoin::protocol::event::Body;
use conjoin::protocol::fault::Code;
use conjoin::protocol::json::{JsonLines, View};
use conjoin::protocol::session::{Catalogue, Edition, Flow, Service, Session};
use conjoin::protocol::settings::{Emit, Format, Limits, Settings};

/// Small, so that short inputs reach them.
static LIMITS: LazyLock<Limits> = LazyLock::new(|| Limits {
    tokens: 16,
    token_bytes: 40,
    work: 20_000,
    chart_bytes: 1 << 20,
    gap_depth: 4,
    remnants: 3,
    definitions: 4,
    meaning_steps: 5000,
    meaning_depth: 50,
    readings: 6,
    line_bytes: 600,
    json_depth: 9,
    best: 8,
    alternatives: 2,
    streams: 2,
    variants: 4,
    ..Limits::default()
});

static SERVICES: LazyLock<[Arc<Service>; 2]> = LazyLock::new(|| [false, true].map(service));

/// With the usual options, or with all the `extras`.
fn service(extras: bool) -> Arc<Service> {
    let defaults = Settings {
        emit: if extras { Emit::Delta } else { Emit::Partial },
        best: 2,
        derived: extras,
        merge: extras,
        dependencies: extras,

        cut: extras.then_some(true),
        robust: extras.then_some(true),
        silence_ms: if extras { 500 } else { 0 },
        stabilise: extras.into(),
        ..Settings::new("toy")
    };
    let catalogue = Catalogue::default();
    for (name, source) in
        [("toy", concat!(env!("CARGO_MANIFEST_DIR"), "/../daemon/toy.ctag")), ("home", "home")]
    {
        let grammar = conjoin::Grammar::load(source).unwrap();
        catalogue.publish(name, Edition::new(grammar, None, defaults.recipe(&LIMITS)).unwrap());
    }
    let input = std::env::var("FORMAT").expect("FORMAT is set");
    let input: Format = serde_json::from_value(input.into()).unwrap();
    let names = Default::default();
    Arc::new(Service { catalogue, defaults, input, limits: *LIMITS, names, secret: None })
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut session = Session::new(SERVICES[bytes.len() % 2].clone(), std::time::Instant::now);
    let (mut decoder, mut events) = (session.decoder(), Vec::new());
    for piece in bytes.chunks(1 + bytes.len() % 97).map(Some).chain([None]) {
        match piece {
            Some(piece) => decoder.feed(piece),
            None => decoder.finish(),
        }
        while let Some(input) = decoder.next() {
            if let Flow::Switch(format) = session.handle(input, &mut events) {
                decoder.switch(format);
            }
        }
    }
    session.end_all(None, &mut events);

    let mut open = BTreeSet::new();
    for event in &events {
        JsonLines.write(event, &mut Vec::new()).unwrap();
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
});
