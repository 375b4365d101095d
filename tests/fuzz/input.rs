//! Reads bytes as the input format that `FORMAT` names, in pieces. The grammars are small, so that the
//! time goes to the readers. `requests` has the real ones.

#![no_main]

mod events;

use std::sync::{Arc, LazyLock};

use conjoin::Grammar;
use conjoin::protocol::session::{Catalogue, Edition, Flow, Service, Session};
use conjoin::protocol::settings::{Emit, Format, Limits, Settings};

/// Text and requests are nearly all words, each of which is parsed. With this that costs little.
const TINY: &str = "ctag 1
clitics 's
tree clause (S N<> \"sleeps\")
words N -> clause: Kim
class person N -> clause
ignore \".\"";

/// Partials and the extras cost most, so few inputs get them.
const SHARES: usize = 16;

static SERVICES: LazyLock<[Arc<Service>; 3]> = LazyLock::new(|| [0, 1, 2].map(service));

/// The first has all the extras, the second gives partials, and the third only finals.
fn service(number: usize) -> Arc<Service> {
    let extras = number == 0;
    let defaults = Settings {
        emit: [Emit::Delta, Emit::Partial, Emit::Final][number],
        derived: extras,
        dependencies: extras,
        approximate: extras,
        cut: extras.then_some(true),
        robust: extras.then_some(true),
        silence_ms: if extras { 500 } else { 0 },
        stabilise: extras.into(),
        ..Settings::new("toy")
    };
    let input = std::env::var("FORMAT").expect("FORMAT is set");
    let input: Format = serde_json::from_value(input.into()).unwrap();
    let (grammar, limits) = match input {
        Format::Text => (
            Grammar::from_native(TINY),
            Limits { tokens: 6, token_bytes: 12, line_bytes: 24, ..events::limits() },
        ),
        Format::Json => {
            (Grammar::from_native(TINY), Limits { tokens: 6, line_bytes: 200, ..events::limits() })
        }
        _ => (Grammar::load(events::TOY), events::limits()),
    };
    let (catalogue, recipe) = (Catalogue::default(), defaults.recipe(&limits));
    catalogue.publish("toy", Edition::new(grammar.unwrap(), None, recipe).unwrap());
    let names = Default::default();
    Arc::new(Service { catalogue, defaults, input, limits, names, secret: None })
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let service = SERVICES[(bytes.len() % SHARES).min(2)].clone();
    let mut session = Session::new(service, std::time::Instant::now);
    let (mut decoder, mut events) = (session.decoder(), Vec::new());
    if bytes.len() % 13 == 0 {
        decoder.assume([encoding_rs::WINDOWS_1252, encoding_rs::SHIFT_JIS][bytes.len() % 2]);
    }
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
    events::check(&events);
});
