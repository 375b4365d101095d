//! Meanings: the term language, the three kinds of target, and the `home` grammar.

mod coordination;
mod docs;
mod home;
mod names;
#[path = "../common/needs.rs"]
mod needs;
mod properties;
mod reader;
mod safety;
mod scope;
mod settling;
mod speaker;
mod support;
mod terms;
mod translation;
mod truth;
mod whole;
