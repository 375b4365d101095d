//! A client's socket, whose reads give up at a deadline or when the daemon stops.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, retry_on_intr};
use rustix::net::sockopt::{Timeout, set_socket_timeout};
use rustix::net::{RecvFlags, SendFlags, Shutdown};

use super::signals::{Stop, Wake, is_readable};
use super::state::Seat;
use super::workers::Turn;

/// Little is read ahead: a client that floods is held back by its own socket, and what has been
/// read is soon finished when the daemon stops.
pub const READ_BYTES: usize = 4096;

/// How long a closing socket waits for its peer to stop sending.
const LINGER: Duration = Duration::from_secs(1);

pub struct Socket {
    socket: Arc<OwnedFd>,
    stop: Stop,
    _seat: Seat,
    /// Its connection's turn, which is given up before any wait.
    pub turn: Option<Turn>,
    /// Reads wait until the deadline. Without this they do not wait at all.
    pub waits: bool,
    /// After this, a read with nothing to give fails with `WouldBlock`.
    pub deadline: Option<Instant>,
    /// How many more bytes may be read, while the client has not given the secret.
    pub allowance: Option<usize>,
    /// The daemon is stopping, and every further read fails in the same way.
    pub stopped: bool,
}

impl Socket {
    pub fn new(
        socket: OwnedFd,
        seat: Seat,
        stop: Stop,
        write_timeout: Duration,
    ) -> io::Result<Self> {
        set_socket_timeout(&socket, Timeout::Send, Some(write_timeout))?;
        let (turn, deadline, allowance) = (None, None, None);
        Ok(Self {
            socket: Arc::new(socket),
            stop,
            _seat: seat,
            turn,
            waits: true,
            deadline,
            allowance,
            stopped: false,
        })
    }

    pub fn descriptor(&self) -> RawFd {
        self.socket.as_raw_fd()
    }

    pub fn shared(&self) -> &Arc<OwnedFd> {
        &self.socket
    }

    /// Closes without a reset, which unread input would cause and which can cost the peer the last
    /// events.
    pub fn close(&mut self) {
        self.turn = None;
        let _ = rustix::net::shutdown(&self.socket, Shutdown::Write);
        let limit = Instant::now() + LINGER;
        while Instant::now() < limit
            && is_readable(&self.socket, limit.min(Instant::now() + LINGER / 5))
            && rustix::io::read(&self.socket, &mut [0; READ_BYTES]).is_ok_and(|count| count > 0)
        {
        }
    }
}

/// Whether a socket has room for a fair amount.
pub fn is_writable(socket: &OwnedFd) -> bool {
    poll(&mut [PollFd::new(socket, PollFlags::OUT)], Some(&Timespec::default())) == Ok(1)
}

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.stopped {
            // One last read takes in what was sent just before the signal.
            self.stopped = self.stop.is_asked();
            match retry_on_intr(|| {
                rustix::net::recv(&self.socket, &mut *buffer, RecvFlags::DONTWAIT)
            }) {
                Ok((count, _)) => {
                    if let Some(allowance) = &mut self.allowance {
                        *allowance =
                            allowance.checked_sub(count).ok_or(ErrorKind::PermissionDenied)?;
                    }
                    return Ok(count);
                }
                Err(Errno::AGAIN) => self.turn = None,
                Err(error) => return Err(error.into()),
            }
            if !self.waits || self.stop.wait(&self.socket, self.deadline)? == Wake::Deadline {
                break;
            }
        }
        Err(ErrorKind::WouldBlock.into())
    }
}

impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match rustix::net::send(&self.socket, bytes, SendFlags::DONTWAIT) {
            Err(Errno::AGAIN | Errno::INTR) => self.turn = None,
            result => return Ok(result?),
        }
        match retry_on_intr(|| rustix::io::write(&self.socket, bytes)) {
            Err(Errno::AGAIN) => Err(ErrorKind::TimedOut.into()),
            result => Ok(result?),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
