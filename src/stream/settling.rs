//! Where no continuation can reach back any more.
