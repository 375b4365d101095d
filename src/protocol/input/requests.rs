//! Lines of JSON requests.

use serde::Deserialize;
use serde_json::Value;

use super::objects::Nesting;
use super::{Action, Input};
use crate::protocol::fault::{Code, Fault};
use crate::protocol::request::{OPS, Request};

/// Bounds a name that is kept, and repeated in every event.
const STREAM_NAME_BYTES: usize = 256;

/// Reads one line. A blank one is nothing.
pub fn read(text: Result<&str, Fault>, line: u64, max_depth: usize) -> Option<Input> {
    if text.as_ref().is_ok_and(|text| text.trim().is_empty()) {
        return None;
    }
    let (mut id, mut stream) = (None, None);
    let request = text.and_then(|text| parse(text, max_depth)).and_then(|mut value| {
        let fields = value.as_object_mut().ok_or_else(|| bad("a request is a JSON object"))?;
        id = fields.remove("id");
        stream = stream_name(fields.remove("stream"))?;
        request(&value)
    });
    Some(Input { action: request.map_or_else(Action::Refuse, Action::Request), line, id, stream })
}

fn bad(message: impl Into<String>) -> Fault {
    Fault::new(Code::BadRequest, message)
}

fn parse(text: &str, max_depth: usize) -> Result<Value, Fault> {
    let mut nesting = Nesting::default();
    text.bytes().for_each(|byte| nesting.step(byte));
    nesting.check_depth(max_depth)?;
    serde_json::from_str(text).map_err(|error| {
        Fault::new(Code::BadJson, error.to_string().replace(" at line 1 column", " at column"))
    })
}

fn stream_name(value: Option<Value>) -> Result<Option<String>, Fault> {
    match value {
        None | Some(Value::Null) => Ok(None),
        Some(Value::String(name)) if name.len() <= STREAM_NAME_BYTES => Ok(Some(name)),
        Some(_) => Err(bad(format!("`stream` is a string of at most {STREAM_NAME_BYTES} bytes"))),
    }
}

fn request(value: &Value) -> Result<Request, Fault> {
    let op = value["op"].as_str().ok_or_else(|| bad("a request needs an `op`, as a string"))?;
    if !OPS.contains(&op) {
        let message = format!("there is no op {op:?}; there are {}", OPS.join(", "));
        return Err(Fault::new(Code::UnknownOp, message));
    }
    Request::deserialize(value).map_err(|error| {
        let error = error.to_string();
        match field_at_fault(value, &error) {
            Some(field) => bad(format!("`{field}` in `{op}`: {error}")),
            None => bad(format!("`{op}`: {error}")),
        }
    })
}

/// Serde does not name the field that it refuses. It is the one whose absence changes the error.
fn field_at_fault<'a>(value: &'a Value, error: &str) -> Option<&'a String> {
    let fields = value.as_object().filter(|fields| fields.len() <= 16)?;
    fields.keys().filter(|&field| field != "op").find(|&field| {
        let mut rest = fields.clone();
        rest.remove(field);
        Request::deserialize(Value::Object(rest)).err().is_none_or(|left| left.to_string() != error)
    })
}
