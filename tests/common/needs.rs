//! What a test may lack. Without it the test is skipped and says so, or fails where `CI` is set.

// Each test target uses a part of this.
#![allow(dead_code)]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A path under `../shared`.
pub fn shared(path: &str) -> Option<PathBuf> {
    let full = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path);
    has(full.exists(), &format!("../shared/{path}")).then_some(full)
}

pub fn has_program(name: &str) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&path).any(|folder| folder.join(name).is_file());
    has(found, &format!("the program {name}"))
}

pub fn has_python_package(name: &str) -> bool {
    let import = Command::new("python3").args(["-c", &format!("import {name}")]).output();
    has(import.is_ok_and(|it| it.status.success()), &format!("the Python package {name}"))
}

fn has(found: bool, what: &str) -> bool {
    if !found {
        assert!(std::env::var_os("CI").is_none(), "{what} is missing");
        // The harness hides what `eprintln!` writes in a test that passes.
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        _ = std::io::stderr().write_all(format!("SKIPPED {test}: it needs {what}\n").as_bytes());
    }
    found
}
