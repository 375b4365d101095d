//! Takes bytes as the choices that make well-formed requests, with all their options, on each kind of
//! grammar. The answers must be the same if memory is shed between them, and must still come if it
//! runs out in the middle of them.

#![no_main]

mod events;

use std::cell::Cell;
use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use conjoin::protocol::request::Entry;
use conjoin::protocol::session::{Catalogue, Edition, Service, Session};
use conjoin::protocol::settings::{Format, Limits, Settings};
use conjoin::protocol::{Interruption, Pacer, paced};
use serde_json::{Value, json};

const TEMPLATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../templates/house.yaml");
const COMMANDS: &str = "turn on off the lights kitchen hallway and , um no sorry set to 40 percent \
    desk lamp in unlock front door not please . ? here den";
const SENTENCES: &str = "Kim Lee saw ate pears with and , every a cat dog really sleeps 's 7 . um \
    I mean or not who that to den";
const GRAMMARS: [(&str, &str, &str); 4] = [
    ("toy", events::TOY, SENTENCES),
    ("home", "home", COMMANDS),
    ("templates", TEMPLATES, COMMANDS),
    ("english", "english", SENTENCES),
];

static SERVICE: LazyLock<Arc<Service>> = LazyLock::new(|| {
    let limits =
        Limits { definitions: 1000, grammar_bytes: 1000, variants: 64, ..events::limits() };
    let (defaults, catalogue) = (Settings::new("toy"), Catalogue::default());
    for (name, source, _) in GRAMMARS {
        let grammar = conjoin::Grammar::load(source).unwrap();
        catalogue.publish(name, Edition::new(grammar, None, defaults.recipe(&limits)).unwrap());
    }
    let (input, names) = (Format::Json, Default::default());
    let mut service = Service { catalogue, defaults, input, limits, names, secret: None };
    for grammar in ["home", "templates"] {
        let house: Vec<Entry> = serde_json::from_str(conjoin::meaning::DEMO_HOUSE).unwrap();
        service.define(grammar, &house.into()).unwrap();
    }
    Arc::new(service)
});

struct Choices<'a> {
    bytes: std::slice::Iter<'a, u8>,
    grammar: usize,
}

impl Choices<'_> {
    fn below(&mut self, count: usize) -> usize {
        usize::from(self.bytes.next().copied().unwrap_or(0)) % count
    }

    fn one_of(&mut self, values: Value) -> Value {
        values[self.below(values.as_array().map_or(1, Vec::len))].clone()
    }

    fn words(&mut self, most: usize) -> String {
        let known: Vec<&str> = GRAMMARS[self.grammar].2.split_whitespace().collect();
        let words = (0..=self.below(most)).map(|_| known[self.below(known.len())]);
        words.collect::<Vec<_>>().join(" ")
    }

    fn open(&mut self) -> Value {
        self.grammar = self.below(GRAMMARS.len());
        // Each of these compiles the grammar anew, so they are not combined.
        let mut open = self.one_of(json!([
            {}, {}, {}, {}, {"adjunction": "standard"}, {"adjunction": "extended"},
            {"coordination": false}, {"features": false}, {"approximate": false}, {"model": false},
            {"beam": 1}, {"start": "NP"},
            {"files": [{"name": "a.ctag", "text": "ctag 1\ntree a (S N<>)\nwords N -> a: Kim on"}]},
        ]));
        (open["op"], open["grammar"]) = ("open".into(), GRAMMARS[self.grammar].0.into());
        for flag in "derived clauses arcs details merge surprisal cut robust".split(' ') {
            open[flag] = self.one_of(json!([null, true, false]));
        }
        open["emit"] = self.one_of(json!(["partial", "delta", "final"]));
        open["punctuation"] = self.one_of(json!([null, "never", "complete", "always"]));
        open["best"] = self.one_of(json!([1, 0, 2, 8, 9]));
        open["readings"] = self.one_of(json!([null, 1, 2, u64::MAX]));
        open["silence_ms"] = self.one_of(json!([0, 500, u32::MAX]));
        open["stabilise"] = self.one_of(json!([0, 1, 255]));
        open
    }

    fn request(&mut self) -> Value {
        let number = |it: &mut Self| it.one_of(json!([0, 1, 2, 3, 4, 5, 6, null, u64::MAX]));
        let mut request = match self.below(20) {
            0 => self.open(),
            1 => json!({"op": "end"}),
            2 => json!({"op": "revoke", "count": number(self)}),
            3 => json!({"op": "commit", "position": number(self)}),
            4 => json!({"op": "expect", "limit": self.below(4), "prefix": self.words(1)}),
            5 => json!({
                "op": self.one_of(json!(["reject", "require"])), "parent": number(self),
                "child": self.one_of(json!([0, 1, 2, 3, 4, "t0", "t2"])),
            }),
            6 => json!({"op": "define", "replace": self.below(2) == 1, "entries": [{
                "class": self.one_of(json!(["person", "name", "area"])), "text": self.words(3),
                "aliases": [self.words(2)], "features": {"domain": "light"},
            }]}),
            7 => json!({"op": "context", "area": self.words(2), "floor": null}),
            8 => json!({
                "op": self.one_of(json!(["tree", "forms", "describe", "close", "hello", "ping"])),
                "name": "transitive", "word": self.words(1),
            }),
            9 => {
                json!({"op": "hypothesis", "text": self.words(9), "alternatives": [self.words(9)]})
            }
            10 | 11 => json!({"op": "hypothesis", "text": self.words(13)}),
            12 => json!({
                "op": "token", "text": self.words(2), "start": number(self), "end": number(self),
                "tag": self.one_of(json!([null, "N", "V", "NOUN"])), "confidence": 0.5,
            }),
            _ => json!({"op": "token", "text": self.words(1)}),
        };
        request["stream"] = self.one_of(json!([null, null, null, null, null, "a"]));
        request
    }
}

/// Runs out of memory at every `nth` checkpoint that allows it.
struct Scarcity {
    nth: usize,
    count: Cell<usize>,
}

impl Pacer for Scarcity {
    fn checkpoint(&self, bytes: usize) -> Result<(), Interruption> {
        self.count.set(self.count.get() + usize::from(bytes > 0));
        let is_out = bytes > 0 && self.count.get().is_multiple_of(self.nth);
        if is_out { Err(Interruption::OutOfMemory) } else { Ok(()) }
    }

    fn expect_long_work(&self) {}

    fn has_room(&self, _: usize) -> bool {
        self.count.get().is_multiple_of(2)
    }
}

fn answers(requests: &str, sheds: bool) -> String {
    let mut session = Session::new(SERVICE.clone(), std::time::Instant::now);
    let (mut decoder, mut events) = (session.decoder(), Vec::new());
    decoder.feed(requests.as_bytes());
    for input in decoder {
        session.handle(input, &mut events);
        if sheds {
            session.shed();
        }
    }
    session.end_all(None, &mut events);
    String::from_utf8(events::check(&events)).unwrap()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choices = Choices { bytes: bytes.iter(), grammar: 0 };
    let nth = 1 + choices.below(256);
    let mut requests = format!("{}\n", choices.open());
    while choices.bytes.len() > 0 {
        requests += &format!("{}\n", choices.request());
    }
    if nth.is_multiple_of(2) {
        paced(Rc::new(Scarcity { nth: nth / 2, count: 0.into() }), || answers(&requests, false));
    } else {
        let (kept, shed) = (answers(&requests, false), answers(&requests, true));
        let difference = kept.lines().zip(shed.lines()).find(|(kept, shed)| kept != shed);
        assert!(kept == shed, "{requests}{difference:#?}");
    }
});
