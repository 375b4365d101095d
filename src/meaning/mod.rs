//! What derivations mean: the target side of a synchronous grammar.
