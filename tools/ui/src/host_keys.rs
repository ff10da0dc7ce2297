//! Reads the host's keyboard and mouse.

use std::io;

use crossterm::event::Event;

/// Hands each event to `deliver`, until that returns false.
#[cfg(not(unix))]
pub(crate) fn read_events(mut deliver: impl FnMut(Event) -> bool) -> io::Result<()> {
    while deliver(crossterm::event::read()?) {}
    Ok(())
}

/// Hands each event to `deliver`, until that returns false. crossterm's own reader would drop the
/// keys of a keypad in application mode.
#[cfg(unix)]
pub(crate) fn read_events(mut deliver: impl FnMut(Event) -> bool) -> io::Result<()> {
    use std::io::{IsTerminal, Read};
    use std::os::fd::AsFd;

    let mut keyboard = if io::stdin().is_terminal() {
        io::stdin().as_fd().try_clone_to_owned()?.into()
    } else {
        std::fs::File::open("/dev/tty")?
    };
    let (mut buffer, mut sequence) = ([0; 4096], Vec::new());
    loop {
        let length = match keyboard.read(&mut buffer) {
            Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            length => length?,
        };
        for (index, &byte) in buffer[..length].iter().enumerate() {
            sequence.push(byte);
            let more_follows = index + 1 < length || length == buffer.len();
            if take_event(&mut sequence, more_follows).is_some_and(|event| !deliver(event)) {
                return Ok(());
            }
        }
    }
}

/// Empties `sequence` if it is whole, or means nothing.
#[cfg(unix)]
fn take_event(sequence: &mut Vec<u8>, more_follows: bool) -> Option<Event> {
    use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

    let key = |code, modifiers| Some(Event::Key(KeyEvent::new(code, modifiers)));
    // The room takes a key with Alt for the keypad's.
    let keypad = |code| key(code, KeyModifiers::ALT);
    let event = match sequence[..] {
        [0x1b] if more_follows => return None,
        [0x1b, b'O', b'M'] => keypad(KeyCode::Enter),
        // A PC has + where a VT100 has its comma, and a VT100 has no * or /.
        [0x1b, b'O', b'k'] => keypad(KeyCode::Char(',')),
        [0x1b, b'O', b'j'] => key(KeyCode::Char('*'), KeyModifiers::NONE),
        [0x1b, b'O', b'o'] => key(KeyCode::Char('/'), KeyModifiers::NONE),
        [0x1b, b'O', code @ b'l'..=b'y'] => keypad(KeyCode::Char((code - 0o100).into())),
        _ => match terminput::Event::parse_from(sequence) {
            Ok(None) => return None,
            Ok(Some(event)) => terminput_crossterm::to_crossterm(event).ok(),
            Err(_) => None,
        },
    };
    sequence.clear();
    event
}
