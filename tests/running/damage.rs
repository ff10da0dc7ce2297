//! Nothing that a file holds may panic or hang the host.

use bc11_emu::Model;
use bc11_emu::formats::{Aout, Block, Layout, Tape};
use bc11_host::{Computer, Console, Session, Setup, Unix, run_captured};
use fastrand::Rng;

use crate::assemble::{aout, program, tape};
use crate::{bc11, folder};

const LIMIT: u64 = 5_000;

/// `BC11_ROUNDS` makes a longer search.
fn rounds() -> impl Iterator<Item = (Rng, Model)> {
    let rounds = std::env::var("BC11_ROUNDS").map_or(200, |rounds| rounds.parse().unwrap());
    (0..rounds)
        .map(Rng::with_seed)
        .zip(Model::ALL.iter().copied().cycle())
}

/// Random words, among which are many small numbers, system calls and device addresses.
fn noise(random: &mut Rng, words: usize) -> Vec<u8> {
    let word = |_| match random.u8(..8) {
        0 => random.u16(..0o100),
        1 => 0o104400 + random.u16(..0o100),
        2 => 0o177400 + random.u16(..0o200),
        _ => random.u16(..),
    };
    (0..words).map(word).flat_map(u16::to_le_bytes).collect()
}

fn spoil(random: &mut Rng, mut bytes: Vec<u8>) -> Vec<u8> {
    for _ in 0..random.u8(..4) {
        let position = random.usize(..bytes.len());
        bytes[position] = random.u8(..);
    }
    bytes.truncate(random.usize(..2 * bytes.len()));
    bytes
}

fn exercise(mut session: impl Session) {
    run_captured(&mut session, b"input\n", LIMIT);
    assert!(session.machine().instructions() <= LIMIT);
}

#[test]
fn random_memory_runs_as_a_tape_and_as_a_pack() {
    let folder = folder(&[]);
    let path = folder.path().join("pack");
    for (mut random, model) in rounds() {
        let setup = Setup::new(model, Console::Pipe);
        let data = noise(&mut random, 0o10000);
        std::fs::write(&path, &data[..random.usize(2..2000)]).unwrap();
        let tape = Tape {
            blocks: vec![Block { address: 0, data }],
            start: Some(0o1000),
        };
        exercise(Computer::with_tape(&path, &tape.to_bytes(), &setup).unwrap());
        if let Ok(mut computer) = Computer::with_disks(&path, &[], &setup) {
            run_captured(&mut computer, b"", 10 * LIMIT);
        }
    }
}

#[test]
fn random_system_calls_are_answered() {
    let catch_all: String = (1..=0o20)
        .map(|signal| format!("trap 60; {signal:o}; 1;"))
        .collect();
    for (mut random, _) in rounds() {
        let layout = [Layout::Plain, Layout::Pure, Layout::Separate][random.usize(..3)];
        let mut program = program(layout, &catch_all);
        program.text.extend(noise(&mut random, 500));
        exercise(Unix::new(Model::PDP11_70, &program, &["noise"], None, Console::Pipe).unwrap());
    }
}

#[test]
fn spoiled_files_are_refused_or_run() {
    let script = b"set cpu 11/40\nd 1000-1010 5200\nd pc 1000\nstep 3\ne r0-r5,0/4\ngo 1000\n";
    for (mut random, model) in rounds() {
        let setup = Setup::new(model, Console::Pipe);
        let tape = spoil(&mut random, tape("inc r0; halt"));
        _ = Computer::with_tape("t".as_ref(), &tape, &setup).map(exercise);
        let script = spoil(&mut random, script.to_vec());
        _ = Computer::with_commands("c".as_ref(), &script, &setup).map(exercise);
        if let Ok(program) = Aout::parse(&spoil(&mut random, aout("inc r0; trap 1"))) {
            _ = Unix::new(model, &program, &["a"], None, Console::Pipe).map(exercise);
        }
    }
}

#[test]
fn the_command_names_the_damage() {
    let (tape, aout) = (tape("halt"), aout("trap 1"));
    let mut flipped = tape.clone();
    flipped[24] ^= 1;
    for (name, bytes, cause) in [
        ("torn.lda", &tape[..24], "the tape is torn"),
        (
            "flipped",
            &flipped,
            "for address 001000, fails its checksum",
        ),
        ("empty.lda", b"", "no block"),
        ("empty.ini", b"; nothing\n", "no command"),
        ("short", &aout[..18], "truncated"),
        ("other", b"\x7fELF\0\0", "not a paper tape"),
    ] {
        let run = bc11(folder(&[(name, bytes)]), &format!("run {name}"), "");
        run.assert_refused(cause);
        run.assert_refused(name);
    }
    let folder = folder(&[("t.lda", &crate::assemble::tape(&"0;".repeat(5000)))]);
    bc11(&folder, "run --memory 8 t.lda", "").assert_refused("memory ends at 020000");
}
