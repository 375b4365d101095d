//! Home Assistant's templates as a grammar. `check` in this folder holds them against hassil.

mod coordination;
mod files;
mod matching;
#[path = "../common/needs.rs"]
mod needs;
mod streams;
mod suites;
mod support;
mod workbench;
