//! Keeps what all clients hold together within one bound.
//!
//! Nearly all of it is charts, which can be built again from their tokens. So when memory is short,
//! a connection drops its charts after each step, and long steps finish rather than take turns.

use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustix::process::{Resource, getrlimit};

/// Charts smaller than this are never dropped, so that light clients stay quick.
const SMALL_BYTES: usize = 256 << 10;

pub struct Memory {
    pub limit: usize,
    /// The charts that connections keep between steps, by the engine's own estimate.
    kept: AtomicUsize,
}

impl Memory {
    pub fn new(limit: usize) -> Arc<Self> {
        Arc::new(Self { limit, kept: AtomicUsize::new(0) })
    }

    pub fn kept(&self) -> usize {
        self.kept.load(Relaxed)
    }

    /// The estimate leaves out spare capacity, and steps under way need room too.
    pub fn is_short(&self) -> bool {
        self.kept() > self.limit / 4 || resident() > self.limit / 4 * 3
    }
}

/// One connection's part of the memory. It is given back when dropped.
pub struct Holding {
    memory: Arc<Memory>,
    bytes: usize,
}

impl Holding {
    pub fn new(memory: Arc<Memory>) -> Self {
        Self { memory, bytes: 0 }
    }

    /// Notes the size of the connection's charts, and says whether it may keep them.
    pub fn may_keep(&mut self, bytes: usize) -> bool {
        self.set(bytes);
        let may = bytes < SMALL_BYTES || !self.memory.is_short();
        if !may {
            self.set(0);
        }
        may
    }

    fn set(&mut self, bytes: usize) {
        self.memory.kept.fetch_add(bytes, Relaxed);
        self.memory.kept.fetch_sub(std::mem::replace(&mut self.bytes, bytes), Relaxed);
    }
}

impl Drop for Holding {
    fn drop(&mut self) {
        self.set(0);
    }
}

/// The bytes that the process really holds, or 0 where the system does not say.
pub fn resident() -> usize {
    kilobytes("/proc/self/status", "VmRSS:").unwrap_or(0)
}

/// The least of the machine's memory and the limits on the process and its control groups.
pub fn available() -> usize {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let own = groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or_default();
    let root = std::path::Path::new("/sys/fs/cgroup");
    let files = std::path::Path::new(own).ancestors().map(|it| root.join(it).join("memory.max"));
    let files = files.chain([root.join("memory/memory.limit_in_bytes")]);
    let groups = files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok());
    let process = [Resource::As, Resource::Data].map(|it| getrlimit(it).current);
    let process = process.into_iter().filter_map(|bytes| usize::try_from(bytes?).ok());
    groups.chain(process).chain(kilobytes("/proc/meminfo", "MemTotal:")).min().unwrap_or(usize::MAX)
}

/// In bytes, the line of a file of the kernel's that starts with `name`.
fn kilobytes(file: &str, name: &str) -> Option<usize> {
    let text = fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(name))?;
    value.split_whitespace().next()?.parse::<usize>().ok()?.checked_mul(1024)
}
