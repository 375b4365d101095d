//! The two ways in which the protocol travels: as lines on a socket, and as WebSocket messages.

use std::io::{self, ErrorKind, Read, Write};

use conjoin::protocol::fault::{Code, Fault};
use conjoin::protocol::input::Decoder;
use tungstenite::error::{CapacityError, ProtocolError};
use tungstenite::protocol::frame::coding::CloseCode;
use tungstenite::protocol::{CloseFrame, Role, WebSocketConfig};
use tungstenite::{Error, Message, WebSocket};

use super::socket::{READ_BYTES, Socket};

pub enum Link {
    Lines(Socket),
    Web(Box<WebSocket<Socket>>),
}

pub enum Received {
    Input,
    /// There is no input for now.
    Nothing,
    End,
    /// Nothing more can be read after this.
    Broken(Fault),
}

impl Link {
    /// Takes over a socket after its handshake, with what has been read past it.
    pub fn web(socket: Socket, read: Vec<u8>, message_bytes: usize) -> Self {
        let config = WebSocketConfig::default()
            .read_buffer_size(READ_BYTES)
            .max_message_size(Some(message_bytes))
            .max_frame_size(Some(message_bytes));
        Self::Web(Box::new(WebSocket::from_partially_read(
            socket,
            read,
            Role::Server,
            Some(config),
        )))
    }

    pub fn socket(&mut self) -> &mut Socket {
        match self {
            Self::Lines(socket) => socket,
            Self::Web(web) => web.get_mut(),
        }
    }

    /// Reads some input, and feeds it to `decoder`.
    pub fn receive(&mut self, decoder: &mut Decoder) -> io::Result<Received> {
        let result = match self {
            Self::Lines(socket) => receive_bytes(socket, decoder),
            Self::Web(web) => receive_message(web, decoder),
        };
        match result {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                Ok(if self.socket().stopped { Received::End } else { Received::Nothing })
            }
            result => result,
        }
    }

    /// Sends one event.
    pub fn send(&mut self, event: &[u8]) -> io::Result<()> {
        match self {
            Self::Lines(socket) => socket.write_all(event),
            Self::Web(web) => {
                let text = String::from_utf8_lossy(event.trim_ascii_end()).into_owned();
                web.send(Message::text(text)).map_err(into_io)
            }
        }
    }

    pub fn close(mut self) {
        if let Self::Web(web) = &mut self {
            let code = if web.get_ref().stopped { CloseCode::Away } else { CloseCode::Normal };
            let _ = web.close(Some(CloseFrame { code, reason: "".into() }));
        }
        self.socket().close();
    }
}

fn receive_bytes(socket: &mut Socket, decoder: &mut Decoder) -> io::Result<Received> {
    let mut bytes = [0; READ_BYTES];
    let count = socket.read(&mut bytes)?;
    decoder.feed(&bytes[..count]);
    Ok(if count == 0 { Received::End } else { Received::Input })
}

fn receive_message(web: &mut WebSocket<Socket>, decoder: &mut Decoder) -> io::Result<Received> {
    match web.read() {
        Ok(Message::Text(text)) => decoder.feed_message(text.as_bytes()),
        Ok(Message::Binary(bytes)) => decoder.feed_message(&bytes),
        Ok(Message::Close(_)) => return Ok(Received::End),
        Ok(_) => {}
        Err(Error::Capacity(CapacityError::MessageTooLong { max_size, .. })) => {
            return Ok(Received::Broken(Fault::line_too_long(max_size)));
        }
        Err(Error::Utf8(_)) => {
            return Ok(Received::Broken(Fault::new(Code::BadUtf8, "a text message must be UTF-8")));
        }
        Err(Error::Protocol(ProtocolError::ResetWithoutClosingHandshake)) => {
            return Ok(Received::End);
        }
        Err(error) => return Err(into_io(error)),
    }
    Ok(Received::Input)
}

fn into_io(error: Error) -> io::Error {
    match error {
        Error::Io(error) => error,
        error => io::Error::other(error),
    }
}
