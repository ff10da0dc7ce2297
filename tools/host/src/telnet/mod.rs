//! Serves a machine's terminal lines by telnet.

mod caller;
mod protocol;
mod watcher;

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, ToSocketAddrs};
use std::sync::Arc;

use bc11_emu::devices::DeviceKind;
use bc11_session::{LineId, LineInput, LineStatus, ListenRequest, Session};
use mio::Interest;
use mio::net::{TcpListener, TcpStream};

use crate::Error;
use caller::Caller;
use watcher::{Wake, Watcher};

/// So many calls are answered at a time, so that a crowd cannot stop the machine.
const CALLS_AT_ONCE: usize = 16;
/// A caller on the console is shown so much of what it printed before.
const CONSOLE_RECAP: usize = 4096;

/// The lines that a port leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Served {
    /// The console, which the driver's own user keeps too.
    Console,
    /// Those of one device.
    Device(DeviceKind),
    /// One line of a device, counting from 0. No other port then leads to it.
    Line(DeviceKind, u8),
    /// All but the console.
    FurtherLines,
}

impl Served {
    fn includes(self, line: LineId) -> bool {
        match self {
            Self::Console => line == LineId::Console,
            Self::Device(device) => line.device() == Some(device),
            Self::Line(device, number) => line == LineId::Further(device, number),
            Self::FurtherLines => line != LineId::Console,
        }
    }
}

struct Port {
    listener: TcpListener,
    served: Served,
    /// Somebody may be waiting to be answered.
    is_ringing: bool,
}

/// A telnet server. It never blocks: a driver calls [`Self::exchange`] between slices, and does not
/// rest while [`Self::has_work`].
pub struct Telnet {
    wake: Wake,
    /// From the first port on.
    watcher: Option<Watcher>,
    ports: Vec<Port>,
    callers: Vec<Caller>,
    /// What the session has yet to be told.
    inputs: Vec<(LineId, LineInput)>,
    console_recap: Vec<u8>,
    has_work: bool,
}

impl Telnet {
    /// A server without ports, which costs nothing. Another thread calls `wake` when it has work.
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self {
            wake: Arc::new(wake),
            watcher: None,
            ports: Vec::new(),
            callers: Vec::new(),
            inputs: Vec::new(),
            console_recap: Vec::new(),
            has_work: false,
        }
    }

    /// Listens at `PORT` on loopback, or at `ADDRESS:PORT`, in place of the port that these lines
    /// had. Port 0 is any that is free. Gives a sentence that says how to call.
    pub fn listen(&mut self, served: Served, address: &str) -> Result<String, Error> {
        let local = resolve(address).and_then(|local| self.open_port(served, local));
        let local = local.map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::AddrInUse => "the port is in use; choose another".into(),
                ErrorKind::AddrNotAvailable => "this computer does not have that address".into(),
                _ => error.to_string(),
            };
            Error::Machine(format!("cannot serve telnet at {address}: {cause}"))
        })?;
        let lines = match served {
            Served::Console => "The console is".into(),
            Served::Device(device) => format!("The {device}'s lines are"),
            Served::Line(device, number) => format!("Line {number} of the {device} is"),
            Served::FurtherLines => "The terminal lines are".into(),
        };
        let (host, port) = (local.ip(), local.port());
        let warning = match host.is_loopback() {
            true => "",
            false => " (open to other computers, and not encrypted)",
        };
        Ok(format!("{lines} at: telnet {host} {port}{warning}"))
    }

    fn open_port(&mut self, served: Served, local: SocketAddr) -> io::Result<SocketAddr> {
        let is_here = |port: &Port| port.listener.local_addr().is_ok_and(|it| it == local);
        if (self.ports.iter()).any(|port| port.served == served && is_here(port)) {
            return Ok(local);
        }
        let mut listener = TcpListener::bind(local)?;
        let watcher = match &mut self.watcher {
            Some(watcher) => watcher,
            none => none.insert(Watcher::start(self.wake.clone())?),
        };
        watcher.watch(&mut listener, Interest::READABLE)?;
        let local = listener.local_addr()?;
        self.ports.retain(|port| port.served != served);
        self.ports.push(Port {
            listener,
            served,
            is_ringing: true,
        });
        self.inputs.push((LineId::Console, LineInput::Connect));
        self.has_work = true;
        Ok(local)
    }

    /// Opens the ports that the session's commands have asked for, and says how each went.
    pub fn follow_requests(&mut self, session: &mut dyn Session) -> Vec<Result<String, Error>> {
        let listen = |request: ListenRequest| {
            let served = match (request.device, request.line) {
                (None, _) => Served::Console,
                (Some(device), None) => Served::Device(device),
                (Some(device), Some(number)) => Served::Line(device, number),
            };
            self.listen(served, &request.address)
        };
        session
            .take_listen_requests()
            .into_iter()
            .map(listen)
            .collect()
    }

    /// Whether it has a port.
    pub fn is_listening(&self) -> bool {
        !self.ports.is_empty()
    }

    /// Whether [`Self::exchange`] should be called without delay.
    pub fn has_work(&self) -> bool {
        self.has_work || self.watcher.as_ref().is_some_and(Watcher::has_news)
    }

    /// Sends the callers what their lines have printed, answers new ones, and gives what is to be
    /// passed to [`Session::tell_line`].
    pub fn exchange(
        &mut self,
        session: &dyn Session,
        output: &[(LineId, Vec<u8>)],
    ) -> Vec<(LineId, LineInput)> {
        let Some(has_news) = self.watcher.as_ref().map(Watcher::take_news) else {
            self.has_work = false;
            return Vec::new();
        };
        for (line, bytes) in output {
            self.print(*line, bytes);
        }
        let lines = session.lines();
        let pending = |id| match lines.iter().find(|line| line.id == id) {
            Some(line) => Some(line.pending_input),
            None => (id == LineId::Console).then(|| session.pending_input()),
        };
        let inputs = &mut self.inputs;
        self.callers.retain_mut(|caller| {
            let line = caller.line;
            caller.has_unread |= has_news;
            let tell = |input| inputs.push((line, input));
            let is_on = pending(line).is_some_and(|it| caller.exchange(it, tell).is_ok());
            // The console stays connected, for the next caller's recap.
            if !is_on && line != LineId::Console {
                inputs.push((line, LineInput::HangUp));
            }
            is_on
        });
        for index in 0..self.ports.len() {
            self.ports[index].is_ringing |= has_news;
            self.answer_port(index, &lines);
        }
        let can_read = |it: &Caller| pending(it.line).is_some_and(|pending| it.can_read(pending));
        self.has_work =
            self.callers.iter().any(can_read) || self.ports.iter().any(|port| port.is_ringing);
        std::mem::take(&mut self.inputs)
    }

    fn print(&mut self, line: LineId, bytes: &[u8]) {
        if let Some(caller) = self.callers.iter_mut().find(|it| it.line == line) {
            caller.print(bytes);
        }
        if line == LineId::Console {
            let recap = &mut self.console_recap;
            recap.extend(bytes);
            recap.drain(..recap.len().saturating_sub(CONSOLE_RECAP));
        }
    }

    fn answer_port(&mut self, index: usize, lines: &[LineStatus]) {
        for _ in 0..CALLS_AT_ONCE {
            let port = &mut self.ports[index];
            let served = port.served;
            match port.is_ringing.then(|| port.listener.accept()) {
                Some(Ok((stream, _))) => self.answer(stream, served, lines),
                Some(Err(error)) if error.kind() == ErrorKind::ConnectionAborted => {}
                _ => {
                    port.is_ringing = false;
                    return;
                }
            }
        }
    }

    fn answer(&mut self, mut stream: TcpStream, served: Served, lines: &[LineStatus]) {
        let (line, is_open) = match self.free_line(served, lines) {
            Ok(found) => found,
            Err(refusal) => {
                // Closing on unread input would reset the connection, and lose the message.
                _ = stream.read(&mut [0; 1024]);
                _ = stream.write(format!("{refusal}\r\n").as_bytes());
                return;
            }
        };
        let both = Interest::READABLE | Interest::WRITABLE;
        if (self.watcher.as_ref()).is_none_or(|it| it.watch(&mut stream, both).is_err()) {
            return;
        }
        let mut caller = Caller::new(stream, line);
        let caveat = match is_open {
            true => "",
            false => " The system has not opened this line yet.",
        };
        caller.print(format!("Connected to bc11, on {line}.{caveat}\r\n\r\n").as_bytes());
        if line == LineId::Console {
            caller.print(&self.console_recap);
        }
        self.inputs.push((line, LineInput::Connect));
        self.callers.push(caller);
    }

    /// One that the guest has opened, if there is such, and whether it has.
    fn free_line(&self, served: Served, lines: &[LineStatus]) -> Result<(LineId, bool), &str> {
        let is_called = |line| self.callers.iter().any(|caller| caller.line == line);
        if served == Served::Console {
            let console = (!is_called(LineId::Console)).then_some((LineId::Console, true));
            return console.ok_or("The console is busy.");
        }
        let lines = lines.iter().filter(|line| served.includes(line.id));
        if lines.clone().next().is_none() {
            return Err(match served {
                Served::Line(..) => "This machine does not have that line.",
                _ => "This machine has no terminal lines.",
            });
        }
        let is_reserved = |line| {
            let mut others = self.ports.iter().map(|port| port.served);
            others.any(|it| it != served && matches!(it, Served::Line(..)) && it.includes(line))
        };
        let lines = lines.filter(|line| !is_reserved(line.id));
        let is_released = |id| self.inputs.contains(&(id, LineInput::HangUp));
        let free = lines.filter(|it| !is_called(it.id) && (!it.is_connected || is_released(it.id)));
        let best = free.min_by_key(|line| !line.is_open);
        (best.map(|line| (line.id, line.is_open))).ok_or("All lines are busy.")
    }
}

fn resolve(address: &str) -> io::Result<SocketAddr> {
    if let Ok(port) = address.trim_start_matches(':').parse() {
        return Ok((Ipv4Addr::LOCALHOST, port).into());
    }
    let port = address
        .rsplit_once(':')
        .map(|(_, port)| port.parse::<u16>());
    if !matches!(port, Some(Ok(_))) {
        return Err(io::Error::other(
            "expected PORT or ADDRESS:PORT, with a port up to 65535",
        ));
    }
    // A name may stand for both kinds of address, and old clients know only the first.
    let found = address.to_socket_addrs()?.min_by_key(SocketAddr::is_ipv6);
    found.ok_or_else(|| ErrorKind::AddrNotAvailable.into())
}
