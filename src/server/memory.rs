//! Keeps what all clients hold together within one bound.
//!
//! The measure is resident memory, since that is what the system counts. The engine's own estimates
//! only say whose it is. As it fills up:
//!
//! 1. Fewer long steps begin, and they finish one after another.
//! 2. Connections shed their charts and caches, which can be built again from the tokens.
//! 3. The largest utterance under way ends with a limit.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rustix::process::{Resource, getrlimit};

/// A connection keeps this much until the bound itself is reached, so that light clients stay quick.
pub const SMALL_BYTES: usize = 256 << 10;

/// How long a reading of resident memory is taken to hold.
const READING_AGE: Duration = Duration::from_millis(1);

/// The least time between two sweeps of the idle connections.
const SWEEP_INTERVAL: Duration = Duration::from_millis(100);

pub struct Memory {
    pub limit: usize,
    /// Past this, utterances are ended. It is the limit, unless the grammars alone take over half of that.
    ceiling: usize,
    /// What connections keep between steps.
    kept: AtomicUsize,
    /// A connection has had to shed since the last sweep.
    is_wanted: AtomicBool,
    swept: Mutex<Instant>,
    /// The kernel's account of the process, where there is one, and the last reading of it.
    account: Option<File>,
    reading: Mutex<(Instant, usize)>,
    claims: Mutex<Claims>,
}

#[derive(Default)]
struct Claims {
    /// How many large steps hold each number of bytes.
    sizes: BTreeMap<usize, usize>,
    /// The allocator keeps what an ended utterance held for a while, and uses it again. So the next is
    /// ended only once resident memory has grown to this.
    next_ending: usize,
}

impl Memory {
    pub fn new(limit: usize) -> Arc<Self> {
        let account = File::open("/proc/self/statm").ok();
        let at_start = account.as_ref().and_then(read).unwrap_or(0);
        let (reading, ceiling) =
            (Mutex::new((Instant::now(), at_start)), limit.max(at_start + limit / 2));
        let (kept, is_wanted, claims) = Default::default();
        let swept = Mutex::new(Instant::now());
        Arc::new(Self { limit, ceiling, kept, is_wanted, swept, account, reading, claims })
    }

    pub fn kept(&self) -> usize {
        self.kept.load(Relaxed)
    }

    /// The bytes that the process really holds or, where the system does not say, the estimates.
    pub fn resident(&self) -> usize {
        let mut reading = self.reading.lock();
        if reading.0.elapsed() > READING_AGE {
            let estimate = || {
                let claims = self.claims.lock();
                self.kept() + claims.sizes.iter().map(|(bytes, count)| bytes * count).sum::<usize>()
            };
            *reading =
                (Instant::now(), self.account.as_ref().and_then(read).unwrap_or_else(estimate));
        }
        reading.1
    }

    pub fn is_plentiful(&self) -> bool {
        self.resident() < self.limit / 2
    }

    pub fn is_short(&self) -> bool {
        self.resident() > self.limit / 4 * 3
    }

    pub fn has_room(&self, bytes: usize) -> bool {
        let has_room = self.resident().saturating_add(bytes) <= self.limit;
        self.is_wanted.fetch_or(!has_room, Relaxed);
        has_room
    }

    /// Whether it is time to have idle connections shed. It says so to one caller.
    pub fn needs_sweep(&self) -> bool {
        if !self.is_wanted.load(Relaxed) && !self.is_short() {
            return false;
        }
        let mut swept = self.swept.lock();
        let is_due = swept.elapsed() >= SWEEP_INTERVAL;
        if is_due {
            *swept = Instant::now();
            self.is_wanted.store(false, Relaxed);
        }
        is_due
    }
}

/// What a connection keeps between steps. It is given back when dropped.
pub struct Holding {
    memory: Arc<Memory>,
    bytes: usize,
}

impl Holding {
    pub fn new(memory: Arc<Memory>) -> Self {
        Self { memory, bytes: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn set(&mut self, bytes: usize) {
        self.memory.kept.fetch_add(bytes, Relaxed);
        self.memory.kept.fetch_sub(std::mem::replace(&mut self.bytes, bytes), Relaxed);
    }

    /// Whether the connection must shed. Steps under way need the room that is not kept.
    pub fn is_too_much(&self) -> bool {
        let memory = &self.memory;
        let is_too_much = match self.bytes < SMALL_BYTES {
            true => !memory.has_room(0),
            false => memory.kept() > memory.limit / 3 || memory.is_short(),
        };
        memory.is_wanted.fetch_or(is_too_much, Relaxed);
        is_too_much
    }
}

impl Drop for Holding {
    fn drop(&mut self) {
        self.set(0);
    }
}

/// The most that a step under way has held.
pub struct Claim {
    memory: Arc<Memory>,
    bytes: Cell<usize>,
    /// What the other steps have been told, or 0.
    published: Cell<usize>,
}

impl Claim {
    pub fn new(memory: Arc<Memory>) -> Self {
        Self { memory, bytes: 0.into(), published: 0.into() }
    }

    pub fn bytes(&self) -> usize {
        self.bytes.get()
    }

    pub fn raise(&self, bytes: usize) {
        self.bytes.set(self.bytes.get().max(bytes));
    }

    /// Only a large step is worth ending.
    pub fn is_large(&self) -> bool {
        let limit = self.memory.limit;
        self.bytes.get() > (4 << 20).clamp(limit / 256, limit / 8)
    }

    /// Whether its utterance must end, if it `can_end` here: past the bound if it is about the
    /// largest, and well past it whatever its rank.
    pub fn must_end(&self, can_end: bool) -> bool {
        if !self.is_large() {
            return false;
        }
        let (limit, resident, bytes) =
            (self.memory.ceiling, self.memory.resident(), self.bytes.get());
        let mut claims = self.memory.claims.lock();
        self.publish(&mut claims, bytes);
        if resident <= limit {
            claims.next_ending = 0;
            return false;
        }
        let is_largest = claims.sizes.keys().next_back().is_none_or(|&most| bytes > most / 4 * 3);
        let must_end = can_end
            && resident > claims.next_ending
            && (is_largest || resident - limit > limit / 5);
        if must_end {
            claims.next_ending = resident + limit / 32;
            self.bytes.set(0);
            self.publish(&mut claims, 0);
        }
        must_end
    }

    fn publish(&self, claims: &mut Claims, bytes: usize) {
        let old = self.published.replace(bytes);
        if let Some(count @ 2..) = claims.sizes.remove(&old) {
            claims.sizes.insert(old, count - 1);
        }
        if bytes > 0 {
            *claims.sizes.entry(bytes).or_default() += 1;
        }
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.published.get() > 0 {
            self.publish(&mut self.memory.claims.lock(), 0);
        }
    }
}

/// Resident bytes, from the second number in `statm`.
fn read(account: &File) -> Option<usize> {
    let mut text = [0; 64];
    let length = account.read_at(&mut text, 0).ok()?;
    let pages: usize = str::from_utf8(&text[..length]).ok()?.split(' ').nth(1)?.parse().ok()?;
    pages.checked_mul(rustix::param::page_size())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_the_bound_the_largest_step_ends_and_the_next_only_if_memory_still_grows() {
        let mut memory = Memory::new(100 << 20);
        Arc::get_mut(&mut memory).unwrap().ceiling = 100 << 20;
        let set_resident = |megabytes: usize| {
            *memory.reading.lock() = (Instant::now() + Duration::from_secs(3600), megabytes << 20);
        };
        let [tiny, middling, large] = [0, 10, 30].map(|megabytes| {
            let claim = Claim::new(memory.clone());
            claim.raise((megabytes << 20) + 1000);
            claim
        });
        set_resident(99);
        assert!(!large.must_end(true));
        set_resident(101);
        assert!(!middling.must_end(true) && !large.must_end(false) && large.must_end(true));
        assert!(!middling.must_end(true));
        set_resident(106);
        assert!(middling.must_end(true));
        set_resident(500);
        assert!(!tiny.must_end(true));
    }
}
