//! Threads that are kept for the next job, so that few of them serve many clients.

use std::collections::VecDeque;
use std::sync::Arc;
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use parking_lot::{Mutex, MutexGuard};

/// A parsing thread has as much stack as the main one, so that all behave alike.
pub const STACK_BYTES: usize = 8 << 20;

/// How long a thread waits for a job before it ends.
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Default)]
struct Queue {
    jobs: VecDeque<Box<dyn FnOnce() + Send>>,
    /// The last one has the warmest caches.
    idle: Vec<Thread>,
    /// Threads that have been woken or started, and have yet to look for a job.
    coming: usize,
}

#[derive(Default)]
pub struct Threads(Arc<Mutex<Queue>>);

impl Threads {
    /// Runs a job, which may block, on an idle thread or else a new one.
    pub fn run(&self, job: impl FnOnce() + Send + 'static) {
        let mut queue = self.0.lock();
        queue.jobs.push_back(Box::new(job));
        if queue.coming >= queue.jobs.len() {
            return;
        }
        queue.coming += 1;
        let idle = queue.idle.pop();
        drop(queue);
        if let Some(thread) = idle {
            return thread.unpark();
        }
        let queue = self.0.clone();
        if let Err(error) =
            thread::Builder::new().stack_size(STACK_BYTES).spawn(move || work(&queue))
        {
            self.0.lock().coming -= 1;
            tracing::warn!(%error, "could not start a thread; a client waits for another");
        }
    }
}

fn work(queue: &Mutex<Queue>) {
    let (this, mut queue) = (thread::current(), queue.lock());
    queue.coming -= 1;
    loop {
        while let Some(job) = queue.jobs.pop_front() {
            MutexGuard::unlocked(&mut queue, job);
        }
        let began = Instant::now();
        queue.idle.push(this.clone());
        MutexGuard::unlocked(&mut queue, || thread::park_timeout(PATIENCE));
        match queue.idle.iter().position(|other| other.id() == this.id()) {
            Some(place) => drop(queue.idle.remove(place)),
            None => queue.coming -= 1,
        }
        if queue.jobs.is_empty() && began.elapsed() >= PATIENCE {
            return;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blocked_job_holds_up_no_other_and_threads_are_used_again() {
        let threads = Threads::default();
        let (report, reported) = crossbeam_channel::bounded(0);
        let start = || {
            let report = report.clone();
            threads.run(move || report.send(thread::current().id()).unwrap());
        };
        let (release, released) = crossbeam_channel::bounded::<()>(0);
        threads.run(move || released.iter().for_each(drop));
        start();
        let first = reported.recv().unwrap();
        while threads.0.lock().idle.is_empty() {
            thread::yield_now();
        }
        start();
        assert_eq!(reported.recv().unwrap(), first);
        drop(release);
    }
}
