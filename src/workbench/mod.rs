//! Tools for grammar writers.
