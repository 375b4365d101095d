//! Random commands for the demo house.

use fastrand::Rng;

const PLACES: [&str; 5] = ["kitchen", "hallway", "living room", "office", "bedroom"];

pub struct Speaker(pub Rng);

/// A command as its verb, its object and the rest, so that commands can share parts.
pub struct Command {
    pub verb: &'static str,
    pub object: String,
    pub rest: String,
    /// The kinds of things that could be the object.
    things: (&'static [&'static str], &'static [&'static str]),
}

impl Command {
    pub fn text(&self) -> String {
        format!("{} {} {}", self.verb, self.object, self.rest)
    }
}

impl Speaker {
    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.0.usize(..options.len())]
    }

    /// A thing that is named or has a place, so that no neighbour can lend it one.
    fn object(&mut self, (names, nouns): (&[&str], &[&str])) -> String {
        let (name, noun, place) = (self.pick(names), self.pick(nouns), self.pick(&PLACES));
        match self.0.u8(..3) {
            0 => format!("the {name}"),
            1 => format!("the {place} {noun}"),
            _ => format!("the {noun} in the {place}"),
        }
    }

    pub fn command(&mut self) -> Command {
        const LAMPS: &[&str] = &["desk lamp", "floor lamp", "moon and stars"];
        let switches =
            (&["radio", "TV", "moon and stars", "ceiling fan"][..], &["lights", "fan"][..]);
        let (lights, covers) =
            ((LAMPS, &["lights"][..]), (&["garage door"][..], &["blinds", "windows"][..]));
        let percent =
            format!("to {}{}", self.pick(&["5", "40", "sixty two"]), self.pick(&["%", " percent"]));
        let (verb, things, rest) = match self.0.u8(..9) {
            0 => (self.pick(&["turn on", "switch off", "activate"]), switches, ""),
            1 => (self.pick(&["turn", "switch"]), switches, self.pick(&["on", "off"])),
            2 => (self.pick(&["open", "close"]), covers, ""),
            3 => (self.pick(&["lock", "unlock"]), (&["front door"][..], &["locks"][..]), ""),
            4 => ("set", lights, self.pick(&["to red", "to warm white", "to 3000 K"])),
            5 => (self.pick(&["set", "dim"]), lights, &*percent),
            6 => ("set", covers, &*percent),
            7 => ("set", (&["heat pump"][..], &["temperature"][..]), "to 20.5 degrees"),
            _ => ("set", (&["TV volume"][..], &["volume"][..]), &*percent),
        };
        Command { verb, object: self.object(things), rest: rest.to_owned(), things }
    }

    /// A whole command of any kind.
    pub fn clause(&mut self) -> String {
        let other = [
            "set a timer for 1 hour and 5 minutes",
            "start a ten minute timer called pasta",
            "turn off the lights",
            "turn the fan on in the office",
            "open the blinds halfway",
            "set the kitchen to 21 degrees",
            "please run good morning",
            "light up the garden please",
        ];
        if self.0.u8(..3) == 0 { self.pick(&other).to_owned() } else { self.command().text() }
    }

    fn list(&mut self, members: &[String]) -> String {
        let (last, others) = members.split_last().unwrap();
        let link = self.pick(&[" and ", " and ", ", and ", " and then "]);
        let separator = self.pick(&[", ", " and "]);
        format!("{}{link}{last}", others.join(separator))
    }

    /// A coordinated command, and the single commands that it stands for.
    pub fn coordination(&mut self) -> (String, Vec<String>) {
        let (first, count) = (self.command(), self.0.usize(2..4));
        let (verb, rest) = (first.verb, &first.rest);
        let mut objects: Vec<String> = (0..count).map(|_| self.object(first.things)).collect();
        let singles =
            |objects: &[String]| objects.iter().map(|it| format!("{verb} {it} {rest}")).collect();
        match self.0.u8(..4) {
            0 => {
                // A place after the last object would be taken with all that have none.
                objects.sort_by_key(|it| !it.contains(" in the "));
                (format!("{verb} {} {rest}", self.list(&objects)), singles(&objects))
            }
            1 => {
                let noun = self.pick(first.things.1);
                let places: Vec<String> =
                    (0..count).map(|_| self.pick(&PLACES).to_owned()).collect();
                let objects: Vec<String> =
                    places.iter().map(|it| format!("the {it} {noun}")).collect();
                (format!("{verb} the {} {noun} {rest}", self.list(&places)), singles(&objects))
            }
            2 if !rest.is_empty() => {
                let remnants: Vec<String> =
                    objects.iter().map(|it| format!("{it} {rest}")).collect();
                (format!("{verb} {}", self.list(&remnants)), singles(&objects))
            }
            _ => {
                let clauses: Vec<String> = (0..count).map(|_| self.clause()).collect();
                (self.list(&clauses), clauses)
            }
        }
    }
}
