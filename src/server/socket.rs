//! A client's socket, whose reads give up at a deadline or when the daemon stops.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::time::{Duration, Instant};

use rustix::io::retry_on_intr;
use rustix::net::Shutdown;
use rustix::net::sockopt::{Timeout, set_socket_timeout};

use super::signals::{Stop, Wake, is_readable};

/// Little is read ahead: a client that floods is held back by its own socket, and what has been
/// read is soon finished when the daemon stops.
pub const READ_BYTES: usize = 4096;

/// How long a closing socket waits for its peer to stop sending.
const LINGER: Duration = Duration::from_secs(1);

pub struct Socket {
    socket: OwnedFd,
    stop: Stop,
    /// After this, a read with nothing to give fails with `WouldBlock`.
    pub deadline: Option<Instant>,
    /// How many more bytes may be read, while the client has not given the secret.
    pub allowance: Option<usize>,
    /// The daemon is stopping, and every further read fails in the same way.
    pub stopped: bool,
}

impl Socket {
    pub fn new(socket: OwnedFd, stop: Stop, write_timeout: Duration) -> io::Result<Self> {
        set_socket_timeout(&socket, Timeout::Send, Some(write_timeout))?;
        Ok(Self { socket, stop, deadline: None, allowance: None, stopped: false })
    }

    /// Closes without a reset, which unread input would cause and which can cost the peer the last
    /// events.
    pub fn close(&mut self) {
        let _ = rustix::net::shutdown(&self.socket, Shutdown::Write);
        let limit = Instant::now() + LINGER;
        while Instant::now() < limit
            && is_readable(&self.socket, limit.min(Instant::now() + LINGER / 5))
            && rustix::io::read(&self.socket, &mut [0; READ_BYTES]).is_ok_and(|count| count > 0)
        {
        }
    }
}

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.stopped {
            return Err(ErrorKind::WouldBlock.into());
        }
        match self.stop.wait(&self.socket, self.deadline)? {
            Wake::Readable => {}
            Wake::Deadline => return Err(ErrorKind::WouldBlock.into()),
            // One last read takes in what was sent just before the signal.
            Wake::Stop => {
                self.stopped = true;
                if !is_readable(&self.socket, Instant::now()) {
                    return Err(ErrorKind::WouldBlock.into());
                }
            }
        }
        let count = retry_on_intr(|| rustix::io::read(&self.socket, &mut *buffer))?;
        if let Some(allowance) = &mut self.allowance {
            *allowance = allowance.checked_sub(count).ok_or(ErrorKind::PermissionDenied)?;
        }
        Ok(count)
    }
}

impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match retry_on_intr(|| rustix::io::write(&self.socket, bytes)) {
            Err(rustix::io::Errno::AGAIN) => Err(ErrorKind::TimedOut.into()),
            result => Ok(result?),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
