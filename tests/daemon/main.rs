//! The real binary, as its users meet it. Every event is checked against the protocol's schema.

mod approximate;
mod budget;
mod command;
mod deltas;
mod editing;
mod failover;
mod formats;
mod http;
mod limits;
mod load;
mod manual;
mod meanings;
#[path = "../common/needs.rs"]
mod needs;
mod repair;
mod requests;
mod server;
mod speech;
mod support;
mod terminal;
mod training;
mod treebanks;
mod validity;
mod voice;
