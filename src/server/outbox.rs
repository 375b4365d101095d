//! The events of a step, between being written out and being sent.

use std::io;

use conjoin::protocol::event::{Body, Event};
use conjoin::protocol::json::View;

use super::link::Link;
use super::socket::{Socket, is_writable};

/// A buffer that one large event has grown past this is not kept.
const KEPT_BYTES: usize = 16 << 10;

/// A socket that has room usually takes this much at once.
const SOCKET_BYTES: usize = 256 << 10;

pub struct Outbox {
    view: Box<dyn View>,
    bytes: Vec<u8>,
    /// Where each event ends.
    ends: Vec<usize>,
    /// How many bytes of the next event have gone ahead of it, as [probes](super::presence).
    written: usize,
}

impl Outbox {
    pub fn new(view: Box<dyn View>) -> Self {
        Self { view, bytes: Vec::new(), ends: Vec::new(), written: 0 }
    }

    /// What may still go ahead of the next event.
    pub fn unwritten_opening(&self) -> &'static [u8] {
        &self.view.opening()[self.written..]
    }

    pub fn note_written(&mut self, count: usize) {
        self.written += count;
    }

    pub fn add(&mut self, event: &Event) -> io::Result<()> {
        self.view.write(event, &mut self.bytes)?;
        self.view.finish(&mut self.bytes)?;
        self.ends.push(self.bytes.len());
        Ok(())
    }

    pub fn may_block(&self, socket: &Socket) -> bool {
        self.bytes.len() > SOCKET_BYTES || (!self.bytes.is_empty() && !is_writable(socket.shared()))
    }

    /// Sends the events, which may be the `last`.
    pub fn send(&mut self, link: &mut Link, last: bool) -> io::Result<()> {
        if last && self.written > 0 && self.ends.is_empty() {
            // The line that probes have begun must be finished.
            self.add(&Event { body: Body::Pong {}, id: None, stream: None })?;
        }
        let mut start = 0;
        for end in self.ends.drain(..) {
            link.send(&self.bytes[start + std::mem::take(&mut self.written)..end])?;
            start = end;
        }
        self.bytes.clear();
        self.bytes.shrink_to(KEPT_BYTES);
        Ok(())
    }
}
