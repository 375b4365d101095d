//! Runs the binary, and talks to it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::process::{Child, Command, Output, Stdio};
use std::sync::LazyLock;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use jsonschema::Validator;
use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

pub use crate::needs::has_program;

pub const TOY_PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/daemon/toy.ctag");
pub const TOY: &str = "--grammar tests/daemon/toy.ctag";
pub const HOME: &str = "--grammar home --define demo";

/// No test waits this long unless it has failed.
pub const PATIENCE: Duration = Duration::from_secs(120);

fn validator(schema: &str) -> Validator {
    jsonschema::validator_for(&serde_json::from_str(schema).unwrap()).unwrap()
}

static EVENTS: LazyLock<Validator> =
    LazyLock::new(|| validator(include_str!("../../protocol/event.schema.json")));
pub static REQUESTS: LazyLock<Validator> =
    LazyLock::new(|| validator(include_str!("../../protocol/request.schema.json")));

#[track_caller]
pub fn event(line: &str) -> Value {
    let event = serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {line}"));
    assert!(EVENTS.is_valid(&event), "the schema refuses {line}");
    event
}

/// The arguments are parted by white space.
pub fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_conjoin"));
    command.args(arguments.split_whitespace()).current_dir(env!("CARGO_MANIFEST_DIR"));
    command.env_remove("CONJOIN_SECRET").env_remove("NO_COLOR").env("CONJOIN_HISTORY", "");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn run(arguments: &str, input: impl AsRef<[u8]>) -> Output {
    let mut child = command(arguments).spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref().to_vec());
    std::thread::spawn(move || stdin.write_all(&input));
    child.wait_with_output().unwrap()
}

#[track_caller]
pub fn text(arguments: &str, input: impl AsRef<[u8]>) -> String {
    let output = run(arguments, input);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub fn parse(options: &str, input: impl AsRef<[u8]>) -> Vec<Value> {
    text(&format!("parse {options}"), input).lines().map(event).collect()
}

/// The events for requests, which the schema must allow.
#[track_caller]
pub fn ask(options: &str, requests: &[Value]) -> Vec<Value> {
    requests.iter().for_each(|it| assert!(REQUESTS.is_valid(it), "the schema refuses {it}"));
    parse(options, lines(requests))
}

pub fn lines(values: &[Value]) -> String {
    values.iter().map(|value| format!("{value}\n")).collect()
}

pub fn token(text: &str) -> Value {
    json!({"op": "token", "text": text})
}

pub fn hypothesis(text: &str) -> Value {
    json!({"op": "hypothesis", "text": text})
}

pub fn end() -> Value {
    json!({"op": "end"})
}

pub fn finals(events: &[Value]) -> Vec<&Value> {
    events.iter().filter(|event| event["event"] == "final").collect()
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub fn words(list_of_strings: &Value) -> String {
    list(list_of_strings).iter().map(|it| it.as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

/// An event in a few words: `viable Kim`, `final complete Kim sleeps`, `error bad_json`.
pub fn gist(event: &Value) -> String {
    let field = |name: &str| event[name].as_str().unwrap();
    match field("event") {
        "partial" => format!("{} {}", field("status"), words(&event["tokens"])),
        "final" => format!("final {} {}", field("status"), words(&event["tokens"])),
        "error" => format!("error {}", field("code")),
        other => other.to_owned(),
    }
    .trim_end()
    .to_owned()
}

pub fn gists<'a>(events: impl IntoIterator<Item = &'a Value>) -> Vec<String> {
    events.into_iter().map(gist).collect()
}

/// Actions in a few words: `TurnOn Kitchen light; TurnOff Radio`, with slots in the order of their names.
pub fn actions(actions: &Value) -> String {
    let action = |action: &Value| {
        let mut slots: Vec<_> = action["slots"].as_object().unwrap().iter().collect();
        slots.sort_by_key(|slot| slot.0);
        let values = slots.iter().map(|slot| format!(" {}", slot.1).replace('"', ""));
        action["intent"].as_str().unwrap().replace("Hass", "") + &values.collect::<String>()
    };
    list(actions).iter().map(action).collect::<Vec<_>>().join("; ")
}

/// Lines that another thread reads, so that waiting for one can time out.
pub struct Lines(Receiver<String>);

impl Lines {
    pub fn new(source: impl Read + Send + 'static) -> Self {
        let (sender, receiver) = channel();
        let mut lines = BufReader::new(source).lines().map_while(Result::ok);
        std::thread::spawn(move || lines.try_for_each(|line| sender.send(line)));
        Self(receiver)
    }
}

impl Iterator for Lines {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        let line = self.0.recv_timeout(PATIENCE);
        assert_ne!(line, Err(RecvTimeoutError::Timeout));
        line.ok()
    }
}

/// One side of a conversation in lines.
pub struct Client {
    input: Box<dyn Write>,
    output: Lines,
    socket: Option<TcpStream>,
}

impl Client {
    pub fn new(input: impl Write + 'static, output: impl Read + Send + 'static) -> Self {
        Self { input: Box::new(input), output: Lines::new(output), socket: None }
    }

    pub fn tcp(address: &str) -> Self {
        let socket = TcpStream::connect(address).unwrap();
        let mut client = Self::new(socket.try_clone().unwrap(), socket.try_clone().unwrap());
        client.socket = Some(socket);
        client
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.input.write_all(bytes.as_ref()).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&mut self) -> Value {
        event(&self.output.next().expect("another event"))
    }

    #[track_caller]
    pub fn ask(&mut self, request: Value) -> Value {
        self.write(format!("{request}\n")).read()
    }

    /// The events until the other side closes.
    pub fn rest(&mut self) -> Vec<Value> {
        self.output.by_ref().map(|line| event(&line)).collect()
    }

    /// Ends the input, and reads the last events.
    pub fn finish(mut self) -> Vec<Value> {
        self.input = Box::new(std::io::sink());
        self.socket.iter().for_each(|socket| socket.shutdown(Shutdown::Write).unwrap());
        self.rest()
    }
}

/// A child that is killed when its test ends.
pub struct Process(pub Child);

impl Process {
    /// Starts `conjoin parse`.
    pub fn parse(options: &str) -> (Self, Client) {
        let mut child = command(&format!("parse {options}")).spawn().unwrap();
        let client = Client::new(child.stdin.take().unwrap(), child.stdout.take().unwrap());
        (Self(child), client)
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    pub fn status(&mut self) -> Option<i32> {
        self.0.wait().unwrap().code()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// `conjoin serve` on two free loopback ports.
pub struct Daemon {
    pub process: Process,
    pub address: String,
    pub http: String,
    pub log: Lines,
}

impl Daemon {
    pub fn start(options: &str) -> Self {
        let arguments = format!("serve --listen 127.0.0.1:0 {options} --http 127.0.0.1:0");
        let mut process = Process(command(&arguments).spawn().unwrap());
        let mut log = Lines::new(process.0.stderr.take().unwrap());
        let mut find = |prefix: &str| {
            log.find_map(|line| line.strip_prefix(prefix).map(str::to_owned)).expect("it listens")
        };
        Self { address: find("listening on "), http: find("listening on http://"), process, log }
    }

    pub fn connect(&self) -> Client {
        Client::tcp(&self.address)
    }

    /// The present value of a metric that has no labels.
    pub fn metric(&self, name: &str) -> usize {
        let (mut socket, mut page) = (TcpStream::connect(&self.http).unwrap(), String::new());
        socket.write_all(b"GET /metrics HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
        socket.read_to_string(&mut page).unwrap();
        let value = page.lines().find_map(|line| line.strip_prefix(&format!("conjoin_{name} ")));
        value.expect("it is a metric").parse().unwrap()
    }

    #[track_caller]
    pub fn wait_for(&self, name: &str, value: usize) {
        let began = std::time::Instant::now();
        while self.metric(name) != value {
            assert!(began.elapsed() < PATIENCE, "{name} does not become {value}");
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    /// The next line of the log that holds `text`.
    #[track_caller]
    pub fn logged(&mut self, text: &str) -> String {
        self.log.find(|line| line.contains(text)).expect("it is logged")
    }
}
