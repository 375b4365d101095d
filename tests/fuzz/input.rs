//! Reads bytes as the input format that `FORMAT` names, in pieces. The grammar is tiny, so that the
//! time goes to the readers. `requests` has the real ones.

#![no_main]

mod events;

use std::sync::{Arc, LazyLock};

use conjoin::protocol::session::{Catalogue, Edition, Flow, Service, Session};
use conjoin::protocol::settings::{Emit, Format, Limits, Settings};

static SERVICES: LazyLock<[Arc<Service>; 4]> = LazyLock::new(|| [0, 1, 2, 3].map(service));

/// The first has all the extras and the second gives partials. Those cost most, so the rest do neither.
fn service(number: usize) -> Arc<Service> {
    let extras = number == 0;
    let defaults = Settings {
        emit: [Emit::Delta, Emit::Partial].get(number).copied().unwrap_or(Emit::Final),
        derived: extras,
        dependencies: extras,
        approximate: extras,
        cut: extras.then_some(true),
        robust: extras.then_some(true),
        silence_ms: if extras { 500 } else { 0 },
        stabilise: extras.into(),
        ..Settings::new("toy")
    };
    let limits = Limits { tokens: 8, work: 5000, line_bytes: 200, ..events::limits() };
    let (catalogue, grammar) = (Catalogue::default(), conjoin::Grammar::load(events::TOY).unwrap());
    catalogue.publish("toy", Edition::new(grammar, None, defaults.recipe(&limits)).unwrap());
    let input = std::env::var("FORMAT").expect("FORMAT is set");
    let input: Format = serde_json::from_value(input.into()).unwrap();
    // A recogniser's messages are longer than a line of text.
    let limits = match input {
        Format::Text | Format::Json => limits,
        _ => Limits { line_bytes: events::limits().line_bytes, ..limits },
    };
    let names = Default::default();
    Arc::new(Service { catalogue, defaults, input, limits, names, secret: None })
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let service = SERVICES[bytes.len() % SERVICES.len()].clone();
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
