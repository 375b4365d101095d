//! The commands in the manual give the output that it shows.

use std::path::Path;
use std::process::Command;

const PAGES: [&str; 5] = [
    include_str!("../../protocol/README.md"),
    include_str!("../../docs/command-line.md"),
    include_str!("../../docs/daemon.md"),
    include_str!("../../docs/playground.md"),
    include_str!("../../docs/speech.md"),
];

#[test]
fn the_examples_are_true() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_conjoin")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let folder = tempfile::tempdir().unwrap();
    let blocks = PAGES.iter().flat_map(|page| page.split("```console").skip(1));
    let examples =
        blocks.flat_map(|block| block.split("\n```").next().unwrap().split("\n$ ").skip(1));
    let mut count = 0;
    for example in examples {
        let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
        let mut bash = Command::new("bash");
        bash.args(["-o", "pipefail", "-c", command]).env("PATH", &path).current_dir(&folder);
        let output = bash.output().unwrap();
        assert!(output.status.success(), "{command}");
        assert_eq!(String::from_utf8_lossy(&output.stdout).trim_end(), shown, "{command}");
        count += 1;
    }
    assert!(count >= 5);
}
