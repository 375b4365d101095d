//! The wire: requests, events, recogniser formats, and what a client's input does. No I/O.

mod delta;
pub mod event;
pub mod fault;
pub mod graph;
pub mod input;
pub mod json;
pub mod request;
pub mod session;
pub mod settings;
mod speech;
mod tree;

/// Rises only when a change would break an existing client.
pub const VERSION: u32 = 1;

/// Lets a field that holds its default stay off the wire.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
