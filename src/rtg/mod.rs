//! Derivation-tree grammars, their left-corner form, and generation.
