//! What a command asks of Home Assistant.

use std::ops::Range;

use serde_json::{Value as Json, json};

use super::{Fields, KINDS, TARGETS};

/// A slot that words have filled.
#[derive(Clone, Debug)]
pub(crate) struct Spoken {
    pub slot: String,
    /// From its first character in the utterance to its last.
    pub span: Range<usize>,
    pub is_free: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Action {
    /// An index into [`Templates::templates`](super::Templates).
    pub template: usize,
    pub intent: String,
    pub slots: Fields,
    pub captures: Fields,
    pub response: String,
    pub spoken: Vec<Spoken>,
    /// The domain of what it acts on, if the template or the name says so.
    pub domain: Option<String>,
    /// It is for the speaker's area, whether or not that is known.
    pub is_here: bool,
}

impl Action {
    /// Whether two actions do the same. Their responses may differ.
    pub fn is_like(&self, other: &Self) -> bool {
        self.intent == other.intent && self.slots == other.slots && self.is_here == other.is_here
    }

    pub fn said(&self, slot: &str) -> Option<&Spoken> {
        self.spoken.iter().find(|it| it.slot == slot && !it.is_free)
    }

    pub fn place(&self) -> Option<&Spoken> {
        self.said("area").or(self.said("floor"))
    }

    pub fn free_texts(&self) -> impl Iterator<Item = &Spoken> {
        self.spoken.iter().filter(|it| it.is_free)
    }

    /// The names of the slots that say neither what is acted on nor where, sorted.
    pub fn settings(&self) -> Vec<&str> {
        let is_setting = |slot: &&str| !TARGETS.contains(slot) && !KINDS.contains(slot);
        let mut slots: Vec<&str> =
            self.slots.keys().map(String::as_str).filter(is_setting).collect();
        slots.sort_unstable();
        slots
    }

    /// Whether it may let someone in: it unlocks, or opens what may be a door.
    fn is_cautious(&self) -> bool {
        let class = self.slots.get("device_class").and_then(Json::as_str);
        match (&*self.intent, self.domain.as_deref()) {
            ("HassTurnOff", Some("lock")) => true,
            ("HassTurnOn" | "HassSetPosition", Some("cover")) => {
                class.is_none_or(|class| ["door", "garage", "gate"].contains(&class))
            }
            _ => false,
        }
    }

    pub fn to_json(&self) -> Json {
        let mut action =
            json!({"intent": self.intent, "slots": self.slots, "response": self.response});
        let has = |slots: &[&str]| slots.iter().any(|&slot| self.slots.contains_key(slot));
        if self.is_here {
            action["where"] = json!("here");
        } else if has(&KINDS) && !has(&TARGETS) {
            action["where"] = json!("everywhere");
        }
        if self.is_cautious() {
            action["cautious"] = json!(true);
        }
        if !self.captures.is_empty() {
            action["captures"] = self.captures.clone().into();
        }
        action
    }
}
