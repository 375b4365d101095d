//! Every command in the manual is run, here or by CI, and gives the output that is shown.
//!
//! Each page is followed from the top in a folder of its own.
//!
//! | In a page | Here |
//! |---|---|
//! | a fenced block with a file name after its language | is added to that file |
//! | a `console` block | each `$` line must write exactly the lines below it |
//! | a command in an `sh` block or an indented one | must succeed |
//! | `conjoin ...` within a sentence | must name a command and flags that exist |
//! | any other tool, anywhere | must be run by one of CI's scripts |

use std::fs;
use std::io::Write;
use std::net::TcpStream;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rustix::process::Signal;
use tempfile::TempDir;

use crate::support::{Lines, Process, has_program, text};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const CI_SCRIPTS: [&str; 5] = [
    ".ci/run",
    "scripts/package-check",
    "tests/daemon/check",
    "tests/playground/check",
    "tests/templates/check",
];
/// How the commands start that build, install or check the project.
const TOOLS: [&str; 6] = ["cargo ", "pip ", "npm ", "scripts/", "tests/", ".ci/"];
/// They take many minutes of an idle machine, so CI only lints or compiles them.
const MEASUREMENTS: [&str; 5] = [
    "scripts/train-english",
    "scripts/benchmark/run",
    "scripts/soak",
    "tests/fuzz/run",
    "cargo bench",
];

enum Step {
    File { name: String, text: String },
    Run { command: String, shown: Option<String> },
    Mention(String),
}

fn is_command(line: &str) -> bool {
    TOOLS.iter().chain(&["conjoin ", "echo ", "$ "]).any(|start| line.starts_with(start))
}

fn steps(page: &str) -> Vec<Step> {
    let unchecked = |line: &str| Step::Run { command: line.to_owned(), shown: None };
    let mut steps = Vec::new();
    for (index, part) in page.split("```").enumerate() {
        if index % 2 == 0 {
            let indented = part.lines().filter_map(|line| line.strip_prefix("    "));
            steps.extend(indented.filter(|line| is_command(line)).map(unchecked));
            let spans = part.split('`').skip(1).step_by(2).filter(|span| is_command(span));
            steps.extend(spans.map(|span| Step::Mention(span.to_owned())));
            continue;
        }
        let (heading, body) = part.split_once('\n').unwrap();
        match heading.split_once(' ').unwrap_or((heading, "")) {
            ("sh", _) => steps.extend(body.replace("\\\n", "").lines().map(unchecked)),
            ("console", _) => {
                for step in format!("\n{body}").replace("\\\n", "").split("\n$ ").skip(1) {
                    let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                    let shown = Some(shown.trim_end().to_owned());
                    steps.push(Step::Run { command: command.to_owned(), shown });
                }
            }
            ("python" | "js", "") => panic!("nothing runs a block with no file name:\n{body}"),
            (_, "") => assert!(!body.lines().any(is_command), "nothing runs this:\n{body}"),
            (_, name) => steps.push(Step::File { name: name.to_owned(), text: body.to_owned() }),
        }
    }
    steps
}

fn pages() -> Vec<(PathBuf, Vec<Step>)> {
    let docs = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|it| it.unwrap().path());
    let readmes = ["README.md", "protocol/README.md"].map(|name| Path::new(ROOT).join(name));
    (docs.chain(readmes).filter(|path| path.extension().is_some_and(|it| it == "md")))
        .map(|path| (path.clone(), steps(&fs::read_to_string(path).unwrap())))
        .collect()
}

/// All commands, whether they stand in a block or in a sentence.
fn commands() -> Vec<String> {
    let command = |step| match step {
        Step::Run { command, .. } | Step::Mention(command) => Some(command),
        Step::File { .. } => None,
    };
    pages().into_iter().flat_map(|page| page.1).filter_map(command).collect()
}

fn is_playground(command: &str) -> bool {
    command.starts_with("conjoin playground")
}

fn is_tool(command: &str) -> bool {
    TOOLS.iter().any(|start| command.starts_with(start))
}

/// A reader's folder, with the command and the clients installed.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        for (name, source) in [
            ("grammars", "grammars"),
            ("path/to", "../shared/grammars"),
            ("node_modules/conjoin-client", "protocol/javascript"),
        ] {
            let link = folder.path().join(name);
            fs::create_dir_all(link.parent().unwrap()).unwrap();
            symlink(Path::new(ROOT).join(source), link).unwrap();
        }
        Self(folder)
    }

    fn add(&self, name: &str, text: &str) {
        let file = fs::File::options().create(true).append(true).open(self.0.path().join(name));
        file.unwrap().write_all(text.as_bytes()).unwrap();
    }

    fn shell(&self, script: &str) -> Command {
        let binaries = Path::new(env!("CARGO_BIN_EXE_conjoin")).parent().unwrap();
        let mut bash = Command::new("bash");
        bash.args(["-o", "pipefail", "-c", script]).current_dir(&self.0).stdin(Stdio::null());
        bash.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
        bash.env("PYTHONPATH", Path::new(ROOT).join("protocol/python"));
        bash.env("PYTHONDONTWRITEBYTECODE", "1").env_remove("CONJOIN").env_remove("CONJOIN_SECRET");
        bash
    }

    fn can_run(&self, command: &str) -> bool {
        if command.contains("path/to/") && crate::needs::shared("grammars").is_none() {
            return false;
        }
        let package = "home_assistant_intents";
        if command.contains(package) && !crate::needs::has_python_package(package) {
            return false;
        }
        ["python3", "node"].iter().all(|it| !command.starts_with(it) || has_program(it))
    }

    fn run(&self, command: &str, shown: Option<&str>) {
        let output = self.shell(&format!("({command}) 2>&1")).output().unwrap();
        let written = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success(), "{command}\n{written}");
        shown.iter().for_each(|&shown| assert_eq!(written.trim_end(), shown, "{command}"));
    }

    /// The usual ports give way to free ones, as a reader's own daemon may hold them.
    fn serve(&self, command: &str) {
        let port = if is_playground(command) { " --port 0" } else { "" };
        let script = format!("exec {}{port}", command.replace("7460", "0").replace("7461", "0"));
        let mut daemon = Process(self.shell(&script).stderr(Stdio::piped()).spawn().unwrap());
        let mut log = Lines::new(daemon.0.stderr.take().unwrap());
        let flags = ["--listen", "--http", "--port"].map(|flag| script.matches(flag).count());
        for _ in 0..flags.iter().sum() {
            let address = log.find_map(|it| Some(it.strip_prefix("listening on ")?.to_owned()));
            let address = address.unwrap_or_else(|| panic!("{command} does not listen"));
            match address.strip_prefix("unix:") {
                Some(path) => assert!(self.0.path().join(path).exists(), "{command}"),
                None => _ = TcpStream::connect(address.trim_start_matches("http://")).unwrap(),
            }
        }
        daemon.signal(Signal::TERM);
        assert_eq!(daemon.status(), Some(0), "{command}");
    }
}

#[test]
fn each_page_can_be_followed() {
    let mut count = 0;
    for (path, steps) in pages() {
        let desk = Desk::new();
        eprintln!("{}", path.display());
        for step in steps {
            match step {
                Step::File { name, text } => desk.add(&name, &text),
                Step::Run { command, shown } if !is_tool(&command) && desk.can_run(&command) => {
                    match command.starts_with("conjoin serve") || is_playground(&command) {
                        true => desk.serve(&command),
                        false => desk.run(&command, shown.as_deref()),
                    }
                    count += 1;
                }
                _ => {}
            }
        }
    }
    assert!(count >= 30, "only {count} commands were found");
}

#[test]
fn the_commands_and_flags_that_are_named_exist() {
    for command in commands() {
        let ["conjoin", name, rest @ ..] = &command.split_whitespace().collect::<Vec<_>>()[..]
        else {
            continue;
        };
        let help = text(&format!("{name} --help"), "");
        for flag in rest.iter().take_while(|&&it| it != "|").filter(|it| it.starts_with("--")) {
            assert!(help.split([' ', '\n', ',']).any(|word| word == *flag), "{command}");
        }
    }
}

/// Whether a script's line has the command's words in order. Those in capitals stand for any,
/// and a package may have a version.
fn runs(line: &str, command: &str) -> bool {
    let mut words = line.split_whitespace().take_while(|word| !word.starts_with('#'));
    (command.split_whitespace().filter(|word| word.contains(|it: char| !it.is_ascii_uppercase())))
        .all(|wanted| words.any(|word| word.split("==").next() == Some(wanted)))
}

#[test]
fn ci_runs_the_commands_that_build_install_and_check() {
    let root = Path::new(ROOT);
    let scripts = CI_SCRIPTS.map(|name| fs::read_to_string(root.join(name)).unwrap()).concat();
    for command in commands().iter().filter(|command| is_tool(command)) {
        let words: Vec<&str> = command.split_whitespace().collect();
        let is_covered = match words[..] {
            _ if MEASUREMENTS.iter().any(|start| command.starts_with(start)) => {
                words[0] == "cargo" || root.join(words[0]).exists()
            }
            ["cargo", "test", "--test", target, ..] => root.join("tests").join(target).is_dir(),
            // Plain `cargo test` runs the library's own tests too.
            ["cargo", "test", "--lib", ..] => scripts.lines().any(|line| runs(line, "cargo test")),
            // The name of a folder or a file, and no command.
            [path] if !is_executable(&root.join(path)) => root.join(path).exists(),
            [".ci/run"] => true,
            _ => scripts.lines().any(|line| runs(line, command)),
        };
        assert!(is_covered, "CI does not run `{command}`");
    }
}

fn is_executable(path: &Path) -> bool {
    path.is_file() && rustix::fs::access(path, rustix::fs::Access::EXEC_OK).is_ok()
}
