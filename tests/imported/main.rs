//! Grammars in the XTAG and XMG formats: small ones written here, and real ones from `../shared`.

#[path = "../common/needs.rs"]
mod needs;
mod scoring;
mod support;

mod side_files;
mod suites;
mod xmg;
mod xtag;
