//! Addresses, and the TCP and Unix sockets that listen on them.

use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::net::{SocketAddr, TcpListener, ToSocketAddrs};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::{fmt, str};

use rustix::net::{AddressFamily, SocketAddrUnix, SocketType};

/// Connections that may wait to be accepted. The system may allow fewer.
const BACKLOG: i32 = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Address {
    Tcp(SocketAddr),
    Unix(PathBuf),
}

impl Address {
    /// Whether only this machine can reach it.
    pub fn is_local(&self) -> bool {
        match self {
            Self::Tcp(address) => address.ip().to_canonical().is_loopback(),
            Self::Unix(_) => true,
        }
    }
}

impl str::FromStr for Address {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Some(path) = text.strip_prefix("unix:").filter(|path| !path.is_empty()) {
            return Ok(Self::Unix(path.into()));
        }
        if let Ok(port) = text.strip_prefix(':').unwrap_or(text).parse() {
            return Ok(Self::Tcp(SocketAddr::from(([127, 0, 0, 1], port))));
        }
        let found = text.to_socket_addrs();
        let found =
            found.map_err(|error| format!("{error}; expected HOST:PORT, PORT or unix:PATH"))?;
        found.min_by_key(SocketAddr::is_ipv6).map(Self::Tcp).ok_or("the host has no address".into())
    }
}

impl fmt::Display for Address {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tcp(address) => address.fmt(out),
            Self::Unix(path) => write!(out, "unix:{}", path.display()),
        }
    }
}

pub enum Listener {
    Tcp(TcpListener),
    Unix { socket: UnixListener, path: PathBuf, inode: u64 },
}

impl Listener {
    pub fn bind(address: &Address) -> io::Result<Self> {
        let listener = match address {
            Address::Tcp(address) => Self::Tcp(TcpListener::bind(address)?),
            Address::Unix(path) => {
                remove_if_stale(path)?;
                let socket = rustix::net::socket(AddressFamily::UNIX, SocketType::STREAM, None)?;
                rustix::net::bind(&socket, &SocketAddrUnix::new(path)?)?;
                // The permissions are set before `listen`, so no one can connect without them.
                fs::set_permissions(path, Permissions::from_mode(0o600))?;
                let inode = fs::symlink_metadata(path)?.ino();
                Self::Unix { socket: socket.into(), path: path.clone(), inode }
            }
        };
        rustix::net::listen(&listener, BACKLOG)?;
        rustix::io::ioctl_fionbio(&listener, true)?;
        Ok(listener)
    }

    /// With the real port, where any was asked for.
    pub fn address(&self) -> io::Result<Address> {
        match self {
            Self::Tcp(socket) => socket.local_addr().map(Address::Tcp),
            Self::Unix { path, .. } => Ok(Address::Unix(path.clone())),
        }
    }

    /// A waiting connection, and who made it.
    pub fn accept(&self) -> io::Result<(OwnedFd, String)> {
        let (socket, peer): (OwnedFd, _) = match self {
            Self::Tcp(listener) => {
                let (socket, peer) = listener.accept()?;
                // This fails only if the peer has gone, which the first read will say.
                let _ = socket.set_nodelay(true);
                (socket.into(), peer.to_string())
            }
            Self::Unix { socket, .. } => (socket.accept()?.0.into(), "unix".to_owned()),
        };
        rustix::io::ioctl_fionbio(&socket, false)?;
        Ok((socket, peer))
    }
}

impl AsFd for Listener {
    fn as_fd(&self) -> BorrowedFd<'_> {
        match self {
            Self::Tcp(socket) => socket.as_fd(),
            Self::Unix { socket, .. } => socket.as_fd(),
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        // By now the path may be another daemon's.
        if let Self::Unix { path, inode, .. } = self
            && fs::symlink_metadata(&path).is_ok_and(|file| file.ino() == *inode)
        {
            let _ = fs::remove_file(path);
        }
    }
}

fn remove_if_stale(path: &Path) -> io::Result<()> {
    let Ok(file) = fs::symlink_metadata(path) else { return Ok(()) };
    if !file.file_type().is_socket() {
        return Err(io::Error::other("the path exists and is not a socket"));
    }
    match UnixStream::connect(path) {
        Ok(_) => Err(io::Error::other("the socket is in use by a running process")),
        Err(error) if error.kind() == ErrorKind::ConnectionRefused => fs::remove_file(path),
        Err(error) => Err(error),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_and_unix_sockets_are_local() {
        let is_local = |text: &str| text.parse::<Address>().unwrap().is_local();
        assert!(["80", ":80", "127.0.0.2:80", "[::1]:80", "unix:x"].into_iter().all(is_local));
        assert!(!["0.0.0.0:80", "[::]:80", "192.0.2.1:80"].into_iter().any(is_local));
    }
}
