//! Meanings: the term language, the three kinds of target, and the `home` grammar.

mod coordination;
mod docs;
mod home;
#[path = "../common/needs.rs"]
mod needs;
mod properties;
mod reader;
mod scope;
mod settling;
mod speaker;
mod support;
mod terms;
mod translation;
