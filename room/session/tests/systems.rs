//! Typing and waiting on real systems, from the folder named by `BC11_MEDIA`. `docs/media.md` says
//! what to put there.
#![allow(clippy::disallowed_methods, reason = "the media are the host's files")]

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bc11_emu::{Budget, Model, Nanos};
use bc11_session::{Computer, MemoryFiles, Progress, Session, Setup, Wiring, run_captured};

const SECOND: Nanos = 1_000_000_000;
const PASTED_LINES: u32 = 20;

struct System {
    file: &'static str,
    model: Model,
    /// The answers that lead to its prompt.
    start: &'static str,
    prompt: &'static str,
    /// A line, and what it makes the system print. `{}` stands for the line's number.
    command: (&'static str, &'static str),
}

const fn system(
    file: &'static str,
    start: &'static str,
    prompt: &'static str,
    command: (&'static str, &'static str),
) -> System {
    System {
        file,
        model: Model::PDP11_70,
        start,
        prompt,
        command,
    }
}

const UNIX: (&str, &str) = ("echo a''{}z", "a{}z");
const BASIC: (&str, &str) = ("PRINT 7*100+{}", " 7{} ");
const RT11: (&str, &str) = ("DATE {}-JAN-88\nDATE", "{}-Jan-88");
const XXDP: (&str, &str) = ("L AB{}", "L AB{}\n");
const V5: System = system("pdp11-js/rk0.dsk.zst", "unix\nroot\n", "# ", UNIX);
const V6: System = system("rk0.img", "unix\nroot\n", "# ", UNIX);
const V7M: System = system("unix_v7m_rl0.dsk", "boot\nrl(0,0)unix\n", "# ", UNIX);
const BSD: System = system(
    "pdp11-js/rl0.dsk.zst",
    "rl(0,0)rlunix\n\x04root\n",
    "# ",
    UNIX,
);
const PAPER_BASIC: System = System {
    model: Model::PDP11_20,
    ..system("DEC-11-AJPB-PB.ptap", "\n", "READY\n", BASIC)
};

#[rustfmt::skip]
const SYSTEMS: &[System] = &[
    V6,
    V7M,
    BSD,
    PAPER_BASIC,
    system("xxdp25.dsk", "", ".", XXDP),
    V5,
    system("pdp11-js/rk1.dsk.zst", "", ".", RT11),
    system("pdp11-js/rk2.dsk.zst", "START\nN\nEXIT\n31-OCT-76\n9:03\n\nHELLO\n11,70\nPDP\n", "Ready\n\n", BASIC),
    system("pdp11-js/rk3.dsk.zst", "\n", ".", XXDP),
    system("pdp11-js/rk4.dsk.zst", "", ".", RT11),
    system("pdp11-js/rk5.dsk.zst", "", ".", RT11),
    system("pdp11-js/rl1.dsk.zst", "29-JAN-90 12:01\nBYE\nHELLO 1,2\nSYSTEM\n", ">", ("TIM 12:{}\nTIM", "12:{}:0")),
    system("pdp11-js/rl2.dsk.zst", "START\nN\nEXIT\nN\n31-OCT-81\n9:32\n\nHELLO\n11,70\nPDP\n", "Ready\n\n", BASIC),
    system("pdp11-js/rl3.dsk.zst", "\n", ".", XXDP),
    system("pdp11-js/DEC-11-O2PA-PB.ptap.zst", "", "*", ("1000/{};B", "1000/")),
    system("pdp11-js/ED-11-V004B-8K.ptap.zst", "", "*I ", ("", "")),
    system("pdp11-js/bootcode.ptap", "", "Boot> ", ("help {}", "help {}")),
];

impl System {
    fn switch_on(&self, wiring: Wiring) -> Computer {
        let media = std::env::var_os("BC11_MEDIA").expect("BC11_MEDIA names the folder of media");
        let packed = std::fs::read(PathBuf::from(media).join(self.file)).unwrap();
        let bytes = bc11_media::unpack(&packed[..], 1 << 28).unwrap();
        let path = Path::new(
            Path::new(self.file.trim_end_matches(".zst"))
                .file_name()
                .unwrap(),
        );
        let files = Arc::new(MemoryFiles::new());
        files.insert(path, &bytes).unwrap();
        let setup = Setup::new(self.model, wiring);
        if self.file.contains(".ptap") {
            Computer::with_tape(path, &bytes, &setup, files).unwrap()
        } else {
            Computer::with_disks(path, &[], &setup, files).unwrap()
        }
    }

    /// At its prompt, with a person at the keyboard.
    fn start(&self) -> Computer {
        let mut computer = self.switch_on(Wiring::Terminal);
        let mut printed = settle(&mut computer).printed;
        for line in self.start.split_inclusive(['\n', '\x04']) {
            printed += &paste(&mut computer, line).printed;
        }
        assert!(printed.ends_with(self.prompt), "{}:\n{printed}", self.file);
        computer
    }

    fn lines(&self, text: &str) -> impl Iterator<Item = String> {
        (10..10 + PASTED_LINES).map(move |number| text.replace("{}", &number.to_string()))
    }

    fn commands(&self) -> String {
        self.lines(self.command.0).map(|line| line + "\n").collect()
    }

    #[track_caller]
    fn assert_answered(&self, printed: &str) {
        let mut rest = printed;
        for answer in self.lines(self.command.1) {
            let found = rest.split_once(&answer);
            rest = found
                .unwrap_or_else(|| panic!("{}: no {answer:?} in:\n{printed}", self.file))
                .1;
        }
    }
}

#[derive(Default)]
struct Response {
    printed: String,
    /// The emulated time until the last of it, and how much of that the host would sit through.
    time: Nanos,
    real_time: Nanos,
    /// The instructions that were run in the rest that followed.
    idle_instructions: u64,
}

/// Runs until the system has let the host rest for three seconds.
fn settle(computer: &mut Computer) -> Response {
    let mut response = Response::default();
    let (start, mut rest) = (computer.machine().now(), 0);
    while rest < 3 * SECOND {
        let (then, count) = (computer.machine().now(), computer.machine().instructions());
        assert!(then - start < 200 * SECOND, "no rest: {}", response.printed);
        let progress = computer.run(Budget::UNLIMITED);
        let now = computer.machine().now();
        if rest > SECOND {
            response.idle_instructions += computer.machine().instructions() - count;
        }
        for output in computer.take_output() {
            response.printed += &text(&output.bytes);
            response.time = now - start;
            response.real_time += std::mem::take(&mut rest);
            response.idle_instructions = 0;
        }
        match progress {
            Progress::Idle { until: None } => break,
            Progress::Idle { .. } => rest += now - then,
            Progress::Running => {}
            _ => panic!("{progress:?}: {}", response.printed),
        }
    }
    response
}

fn paste(computer: &mut Computer, text: &str) -> Response {
    computer.send(text.replace('\n', "\r").as_bytes());
    settle(computer)
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).replace('\r', "")
}

/// Checks every system, so that one failure does not hide the next.
fn check_each(check: fn(&System)) {
    let failed = SYSTEMS
        .iter()
        .filter(|system| std::panic::catch_unwind(|| check(system)).is_err());
    assert_eq!(
        failed.map(|system| system.file).collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
#[ignore = "needs BC11_MEDIA"]
#[allow(clippy::disallowed_macros, reason = "the test reports its figures")]
fn media_rest_at_their_prompts_and_take_a_paste_promptly() {
    check_each(|system| {
        let mut computer = system.start();
        let commands = system.commands();
        let response = paste(&mut computer, &commands);
        system.assert_answered(&response.printed);
        let per_line = response.time / commands.lines().count() as u64;
        let per_second = response.idle_instructions / 2;
        println!(
            "{}: {} ms a line, then {per_second} instructions a second",
            system.file,
            per_line / 1_000_000
        );
        assert!(per_line < 2 * SECOND && response.real_time < SECOND / 2);
        // An 11/70 that spins runs about a million.
        assert!(per_second < 50_000);
    });
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn media_take_piped_answers_at_their_prompts_and_then_end() {
    check_each(|system| {
        let input = format!("{}{}", system.start, system.commands());
        let mut computer = system.switch_on(Wiring::Pipe);
        let run = run_captured(&mut computer, input.as_bytes(), 100_000_000);
        system.assert_answered(&text(&run.stdout));
        assert_eq!(run.ending, Some(Default::default()), "{}", system.file);
    });
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn media_erase_with_backspace_and_understand_small_letters() {
    for (system, keys, answer) in [
        (V6, "echo abxy\x7f\x7fc\r", "abxy\x08 \x08\x08 \x08c\nabc\n"),
        (V6, "x\x7f\x7f\x7fecho a\r", "\na\n"),
        (V6, "cat >f\rab\x7fc\r\x04cat f\r", "f\nac\n"),
        (V6, "stty erase '\x08'\recho ab\x7fc\r", "\nac\n"),
        (V6, "sleep 1000\r\x7fecho awake\r", "awake\n# "),
        (V7M, "echo abx\x7fc\r", "\nabc\n"),
        (BSD, "echo abx\x7fc\r", "\nabc\n"),
        (PAPER_BASIC, "print 6*8\x7f7\r", " 42 "),
    ] {
        let mut computer = system.start();
        let mut printed = String::new();
        for keys in keys.split_inclusive(['\r', '\x04']) {
            keys.bytes().for_each(|key| computer.send(&[key]));
            printed += &settle(&mut computer).printed;
        }
        assert!(printed.contains(answer), "{keys:?}: {printed:?}");
    }
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn media_unix_does_not_keep_the_host_waiting_for_a_carriage() {
    for system in [V5, V6] {
        let mut computer = system.start();
        let listing = paste(&mut computer, "ls /bin\n");
        assert!(listing.time > 3 * SECOND, "{}", listing.printed);
        assert!(listing.real_time < SECOND / 3, "{}", listing.real_time);
        let sleep = paste(&mut computer, "sleep 3\n");
        assert!(sleep.real_time > 3 * SECOND / 2, "{}", sleep.real_time);
    }
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn media_bsd_finds_the_rl11() {
    let mut computer = BSD.switch_on(Wiring::Pipe);
    let printed = text(&run_captured(&mut computer, b"rl(0,0)rlunix\n", u64::MAX).stdout);
    assert!(
        printed.contains("rl 0 csr 174400 vector 160 attached"),
        "{printed}"
    );
}
