//! Telnet's commands and options (RFC 854), as far as a terminal line needs them.

const IAC: u8 = 255;
const DONT: u8 = 254;
const DO: u8 = 253;
const WONT: u8 = 252;
const WILL: u8 = 251;
const SUBNEGOTIATION: u8 = 250;
const INTERRUPT: u8 = 244;
const BREAK: u8 = 243;
const NO_OPERATION: u8 = 241;
const SUBNEGOTIATION_END: u8 = 240;

const BINARY: u8 = 0;
const ECHO: u8 = 1;
const SUPPRESS_GO_AHEAD: u8 = 3;
const TIMING_MARK: u8 = 6;

/// The guest echoes, and takes each key as it is struck.
pub(super) const OFFER: [u8; 9] = [
    IAC,
    WILL,
    ECHO,
    IAC,
    WILL,
    SUPPRESS_GO_AHEAD,
    IAC,
    DO,
    SUPPRESS_GO_AHEAD,
];
/// It shows nothing, but fails if the caller has gone.
pub(super) const PROBE: [u8; 2] = [IAC, NO_OPERATION];

#[derive(Clone, Copy)]
enum Expecting {
    Data,
    Command,
    OptionOf(u8),
    Parameters,
    CommandInParameters,
}

/// One connection's state, from when [`OFFER`] has been sent.
pub(super) struct Protocol {
    expecting: Expecting,
    /// A bit for each option that is on or on offer, at our end and at theirs.
    ours: u8,
    theirs: u8,
    /// The options of [`OFFER`] that have had no answer.
    unanswered: [u8; 2],
    received_return: bool,
    sent_return: bool,
}

impl Protocol {
    pub(super) fn new() -> Self {
        let (ours, theirs) = (1 << ECHO | 1 << SUPPRESS_GO_AHEAD, 1 << SUPPRESS_GO_AHEAD);
        Self {
            expecting: Expecting::Data,
            ours,
            theirs,
            unanswered: [ours, theirs],
            received_return: false,
            sent_return: false,
        }
    }

    /// Gives the keys among what the caller has sent, and adds any answers to `replies`.
    pub(super) fn receive(&mut self, bytes: &[u8], replies: &mut Vec<u8>) -> Vec<u8> {
        let mut keys = Vec::new();
        for &byte in bytes {
            let expecting = std::mem::replace(&mut self.expecting, Expecting::Data);
            match (expecting, byte) {
                (Expecting::Data, IAC) => self.expecting = Expecting::Command,
                (Expecting::Data, _) | (Expecting::Command, IAC) => keys.extend(self.key(byte)),
                (Expecting::Command, WILL..=DONT) => self.expecting = Expecting::OptionOf(byte),
                (Expecting::Command, SUBNEGOTIATION) => self.expecting = Expecting::Parameters,
                (Expecting::Command, INTERRUPT) => keys.push(0o3),
                // A receiver takes a break for a NUL.
                (Expecting::Command, BREAK) => keys.push(0),
                (Expecting::OptionOf(verb), _) => self.negotiate(verb, byte, replies),
                (Expecting::Command, _) | (Expecting::CommandInParameters, SUBNEGOTIATION_END) => {}
                (Expecting::Parameters, IAC) => self.expecting = Expecting::CommandInParameters,
                (Expecting::Parameters | Expecting::CommandInParameters, _) => {
                    self.expecting = Expecting::Parameters;
                }
            }
        }
        keys
    }

    /// Return comes as CR NUL or CR LF, and from a caller that is not telnet as LF alone.
    fn key(&mut self, byte: u8) -> Option<u8> {
        let after_return = std::mem::replace(&mut self.received_return, byte == b'\r');
        let speaks_telnet = self.unanswered[0] & 1 << ECHO == 0;
        match byte {
            _ if self.theirs & 1 << BINARY != 0 => Some(byte),
            0 | b'\n' if after_return => None,
            b'\n' if !speaks_telnet => Some(b'\r'),
            _ => Some(byte),
        }
    }

    /// Only a change or a refusal is answered, or the two ends could go on for ever.
    fn negotiate(&mut self, verb: u8, option: u8, replies: &mut Vec<u8>) {
        let is_ours = matches!(verb, DO | DONT);
        let (options, yes, no) = match is_ours {
            true => (&mut self.ours, WILL, WONT),
            false => (&mut self.theirs, DO, DONT),
        };
        let is_wanted = matches!(verb, DO | WILL);
        let is_known = matches!(option, BINARY | SUPPRESS_GO_AHEAD) || is_ours && option == ECHO;
        if !is_known {
            // A client hides all output after an interrupt, until its mark comes back.
            let answer = if (verb, option) == (DO, TIMING_MARK) {
                yes
            } else {
                no
            };
            if is_wanted {
                replies.extend([IAC, answer, option]);
            }
            return;
        }
        let (bit, unanswered) = (1 << option, &mut self.unanswered[usize::from(!is_ours)]);
        if *unanswered & bit == 0 && is_wanted != (*options & bit != 0) {
            replies.extend([IAC, if is_wanted { yes } else { no }, option]);
        }
        *unanswered &= !bit;
        *options = *options & !bit | if is_wanted { bit } else { 0 };
    }

    /// Adds the guest's output to what is to be sent.
    pub(super) fn send(&mut self, bytes: &[u8], outgoing: &mut Vec<u8>) {
        for &byte in bytes {
            let after_return = std::mem::replace(&mut self.sent_return, byte == b'\r');
            if after_return && byte != b'\n' && self.ours & 1 << BINARY == 0 {
                outgoing.push(0);
            }
            outgoing.extend((byte == IAC).then_some(IAC));
            outgoing.push(byte);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_and_replies_are_the_same_however_the_bytes_are_split() {
        let rows: [(&[u8], &[u8], &[u8]); 11] = [
            (b"a\r\0b\r\nc\r\rd\n", b"a\rb\rc\r\rd\r", b""),
            (b"\xff\xfd\x01\xff\xfd\x03\xff\xfb\x03a\n", b"a\n", b""),
            (b"\xff\xfe\x01\xff\xfe\x01", b"", b""),
            (
                b"\xff\xfe\x01\xff\xfd\x01\xff\xfd\x01",
                b"",
                b"\xff\xfb\x01",
            ),
            (b"\xff\xfb\x22\xff\xfc\x22", b"", b"\xff\xfe\x22"),
            (
                b"\xff\xfd\x18\xff\xfb\x01",
                b"",
                b"\xff\xfc\x18\xff\xfe\x01",
            ),
            (b"a\xff\xffb\xff\xf1c", b"a\xffbc", b""),
            (b"\xff\xfa\x1f\0\xff\xff\0\x18\xff\xf0x", b"x", b""),
            (b"\xff\xf4\xff\xfd\x06", b"\x03", b"\xff\xfb\x06"),
            (b"\xff\xf3", b"\0", b""),
            (b"\xff\xfb\0\r\0\n", b"\r\0\n", b"\xff\xfd\0"),
        ];
        for (sent, keys, replies) in rows {
            for size in [1, 2, sent.len()] {
                let (mut protocol, mut found) = (Protocol::new(), (Vec::new(), Vec::new()));
                for piece in sent.chunks(size) {
                    found.0.extend(protocol.receive(piece, &mut found.1));
                }
                assert_eq!(found, (keys.to_vec(), replies.to_vec()), "{sent:?}");
            }
        }
    }

    #[test]
    fn output_doubles_iac_and_marks_a_lone_return() {
        let (mut protocol, mut outgoing) = (Protocol::new(), Vec::new());
        for piece in [&b"a\xff\r"[..], b"\nb\r", b"c"] {
            protocol.send(piece, &mut outgoing);
        }
        assert_eq!(outgoing, b"a\xff\xff\r\nb\r\0c");
    }
}
