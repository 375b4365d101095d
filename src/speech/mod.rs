//! Untidy speech: repair, cutting into utterances, the stabiliser, and the choice of alternatives.
//!
//! A [`Listener`] stands between a recogniser and a [`Stream`](crate::Stream). What it knows of a
//! language's words, the grammar declares.
//!
//! ```
//! use conjoin::speech::{Event, Listener, Options};
//! use conjoin::{Grammar, Parser};
//!
//! let parser = Parser::new(Grammar::load("home")?, &Default::default())?;
//! let mut options = Options::default();
//! options.robust = Some(true);
//! let mut listener = Listener::new(parser.stream(), options);
//! listener.hypothesis("um turn of the lights", &["um turn off the lights"])?;
//! listener.end();
//!
//! let Some(Event::Final(heard)) = listener.events().last() else { unreachable!() };
//! assert_eq!((heard.alternative, heard.skipped.len()), (1, 1));
//! assert_eq!(heard.settled.actions[0].to_json()["intent"], "HassTurnOff");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Some of the listener's operations are offered only through `protocol`.
#![cfg_attr(not(feature = "protocol"), allow(dead_code, unused_imports))]

mod alternatives;
mod error;
mod event;
mod guarded;
mod listener;
mod marks;
mod options;
mod repair;
mod replays;
pub(crate) mod report;
mod segmenter;
mod stabiliser;
mod steering;
mod stops;
mod token;
mod utterance;
mod words;

pub use self::error::Error;
pub(crate) use self::event::Fragment;
pub use self::event::{EditOverhead, EndedBy, Event, Heard, Mended, SkipReason};
pub(crate) use self::guarded::contained;
pub use self::listener::Listener;
pub(crate) use self::marks::split_marked;
pub use self::options::{Options, Punctuation};
pub(crate) use self::steering::NodeName;
pub use self::token::Timing;
pub(crate) use self::token::Token;
