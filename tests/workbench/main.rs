//! The grammar writer's tools, through the library and through the command.

// The oracle's random grammars, of which only a part is needed here.
#[allow(dead_code)]
#[path = "../imported/support.rs"]
mod files;
#[allow(dead_code)]
#[path = "../oracle/model.rs"]
mod model;
#[allow(dead_code)]
#[path = "../oracle/random.rs"]
mod random;
#[path = "../oracle/render.rs"]
mod render;

#[path = "../common/needs.rs"]
mod needs;
mod support;

mod check;
mod explain;
mod export;
mod flat;
mod generate;
mod paper;
mod random_grammars;
mod realise;
mod suites;
mod tulipac;
