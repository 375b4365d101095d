use std::path::Path;
use std::sync::LazyLock;

use conjoin::meaning::Interpreter;
use conjoin::{
    Context, Definition, Failure, Final, Grammar, GrammarError, Options, Parser, Stream,
};
use serde_json::Value;

pub const HOUSE_FILE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/templates/house.yaml");
pub static HOUSE: LazyLock<Parser> = LazyLock::new(|| compile(Grammar::load(HOUSE_FILE).unwrap()));

pub fn compile(grammar: Grammar) -> Parser {
    Parser::new(grammar, &Options::default()).unwrap()
}

pub fn write(folder: &Path, name: &str, text: &str) {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

pub fn load(yaml: &str) -> Result<Grammar, GrammarError> {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "own.yaml", yaml);
    Grammar::load(folder.path().join("own.yaml"))
}

pub fn thing(text: &str, domain: &str) -> Definition {
    Definition::new("name", text).with_feature("domain", domain)
}

pub fn names() -> Vec<Definition> {
    let areas = ["Kitchen", "Hall", "Living Room"].map(|it| Definition::new("area", it));
    let things = [
        ("Radio", "switch"),
        ("TV", "media_player"),
        ("Desk Lamp", "light"),
        ("Floor Lamp", "light"),
        ("Door", "lock"),
    ];
    areas.into_iter().chain(things.map(|(text, domain)| thing(text, domain))).collect()
}

pub struct Speaker {
    pub parser: Parser,
    pub stream: Stream,
}

impl Speaker {
    /// In the den of a small house.
    pub fn new(parser: &Parser) -> Self {
        let mut stream = parser.stream();
        stream.define(&names(), true).unwrap();
        stream.set_context(Context::default().with("area", "Den"));
        Self { parser: parser.clone(), stream }
    }

    pub fn of(yaml: &str) -> Self {
        Self::new(&compile(load(yaml).unwrap_or_else(|error| panic!("{error}"))))
    }

    pub fn end(&mut self, text: &str) -> Final {
        self.stream.replace(&self.parser.tokenize(text)).unwrap();
        self.stream.end(1)
    }

    pub fn meaning(&self, result: &Final) -> Vec<Value> {
        let interpreter = Interpreter::new(self.parser.grammar().clone()).unwrap();
        let meaning =
            result.derivations.first().map(|it| interpreter.meaning(it, &result.tokens).unwrap());
        meaning.map_or(Vec::new(), |it| it.to_json().as_array().unwrap().clone())
    }

    pub fn actions(&mut self, text: &str) -> Vec<Value> {
        let result = self.end(text);
        self.meaning(&result)
    }

    /// The actions as `Intent slot=value ...; ...` with sorted slots, or `refused`, or `-`.
    pub fn say(&mut self, text: &str) -> String {
        let result = self.end(text);
        let brief = |action: &Value| {
            let slots = action["slots"].as_object().unwrap().iter();
            let mut slots: Vec<_> = slots
                .map(|(key, it)| {
                    format!(" {key}={}", it.as_str().map_or(it.to_string(), str::to_owned))
                })
                .collect();
            slots.sort();
            action["intent"].as_str().unwrap().trim_start_matches("Hass").to_owned()
                + &slots.concat()
        };
        match result.failure {
            Some(Failure::Refused { .. }) => "refused".to_owned(),
            Some(_) => "-".to_owned(),
            None => self.meaning(&result).iter().map(brief).collect::<Vec<_>>().join("; "),
        }
    }

    /// Checks lines of `sentence => actions`, and reports all that differ. `nothing` is either failure.
    #[track_caller]
    pub fn check(&mut self, cases: &str) {
        let mut wrong = Vec::new();
        for (text, expected) in cases
            .lines()
            .filter(|it| !it.trim().is_empty())
            .map(|it| it.trim().split_once(" => ").unwrap())
        {
            let found = self.say(text);
            if found != expected && !(expected == "nothing" && ["refused", "-"].contains(&&*found))
            {
                wrong.push(format!("{text} => {found}"));
            }
        }
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    }
}
