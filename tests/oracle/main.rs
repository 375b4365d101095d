//! Holds the parser against a brute-force implementation of tree-adjoining grammar, on seeded
//! random grammars. The oracle shares no code with the parser and sees only its public API.
//!
//! `CONJOIN_SEEDS=1000..5000 cargo test --test oracle` tries other grammars.

// The oracle.
mod derive;
mod enumerate;
mod graph;
mod model;
mod unify;
mod viable;

// Grammars for both sides.
mod case;
mod observe;
mod random;
mod render;

// The comparisons.
mod coordination;
mod coverage;
mod finals;
mod prefixes;
mod recovery;
mod revoking;
mod steering;
mod weights;
