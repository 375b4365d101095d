//! The wire: requests, events and recognisers' formats, as protocol/README.md describes them.
//!
//! It does no I/O and reads no clock, so it fits any transport. It needs the feature `protocol`.
//!
//! ```
//! use conjoin::{Grammar, protocol::Endpoint};
//!
//! let endpoint = Endpoint::new("home", Grammar::load("home")?)?;
//! let mut connection = endpoint.connect(std::time::Instant::now);
//! let events = connection.feed(b"{\"op\":\"hypothesis\",\"text\":\"lights off\"}\n");
//! assert!(events.starts_with(r#"{"event":"partial""#));
//! assert!(connection.finish().contains("HassTurnOff"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// The hidden modules serve the `conjoin` command. They are no part of the stable interface.
mod arcs;
mod connection;
mod delta;
#[doc(hidden)]
pub mod describe;
#[doc(hidden)]
pub mod event;
#[doc(hidden)]
pub mod fault;
#[doc(hidden)]
pub mod graph;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod json;
mod recognisers;
#[doc(hidden)]
pub mod request;
#[doc(hidden)]
pub mod session;
#[doc(hidden)]
pub mod settings;
pub mod source;
mod tree;

pub use self::connection::{Connection, Endpoint};
#[doc(hidden)]
pub use crate::pace::{Interruption, Pacer, paced};

/// Rises only when a change would break an existing client.
pub const VERSION: u32 = 1;

/// Lets a field that holds its default stay off the wire.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
