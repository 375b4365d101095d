//! What is certain in every continuation of a prefix.
