//! The prompt, typed at through tmux.

use std::process::Command;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::support::*;

/// A tmux server of its own, with one shell command on its screen.
struct Terminal(TempDir);

impl Terminal {
    fn open(script: &str) -> Self {
        let terminal = Self(tempfile::tempdir().unwrap());
        let script = format!("{script}; echo status $?; sleep 300");
        terminal.tmux(&["new-session", "-d", "-x", "100", "-y", "40", "sh", "-c", &script]);
        terminal
    }

    fn tmux(&self, arguments: &[&str]) -> String {
        let mut tmux = Command::new("tmux");
        tmux.args(["-u", "-f", "/dev/null", "-S"])
            .arg(self.0.path().join("socket"))
            .args(arguments);
        tmux.env("CONJOIN", env!("CARGO_BIN_EXE_conjoin"))
            .env("TOY", TOY_PATH)
            .env_remove("NO_COLOR");
        tmux.env("CONJOIN_HISTORY", self.0.path().join("history"));
        String::from_utf8(tmux.output().unwrap().stdout).unwrap()
    }

    /// Types the keys, and waits until the screen shows `text`.
    #[track_caller]
    fn expect(&self, keys: &[&str], text: &str) -> String {
        self.tmux(&[&["send-keys"], keys].concat());
        let began = Instant::now();
        loop {
            let screen = self.tmux(&["capture-pane", "-p"]);
            if screen.contains(text) {
                return screen;
            }
            assert!(began.elapsed() < PATIENCE / 4, "no {text:?} in\n{screen}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    fn has_colour(&self) -> bool {
        self.tmux(&["capture-pane", "-p", "-e"]).contains("\x1b[")
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
fn the_graph_follows_the_line_with_completion_and_history() {
    if !has_program("tmux") {
        return;
    }
    let terminal = Terminal::open("$CONJOIN parse -g $TOY && NO_COLOR=1 $CONJOIN parse -g $TOY");
    terminal.expect(&[], "\n>");
    terminal.expect(&["Kim ate "], "○ NP");
    let screen = terminal.expect(&["pe", "Tab"], "└─ pears");
    assert!(
        screen.contains("> Kim ate pears\n") && !screen.contains("○ NP") && terminal.has_colour()
    );
    assert!(!terminal.expect(&["C-w"], "○ NP").contains("pears"));
    assert_eq!(terminal.expect(&["plums", "Enter"], "✓ Kim ate plums").matches("└─").count(), 1);

    terminal.expect(&["C-d"], "\n>\nType a sentence");
    terminal.expect(&["C-l", "Up", " with Lee "], "… Kim ate plums with Lee");
    assert!(!terminal.has_colour());
    assert!(terminal.expect(&["C-c"], "status 0").contains("✓ Kim ate plums with Lee"));
}
