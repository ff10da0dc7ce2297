//! DEC's diagnostics and others. `docs/diagnostics.md` says where they come from, and shows the table.

mod catalogue;
mod divide;
mod tapes;

use std::fmt::Write;
use std::path::PathBuf;

use bc11_emu::formats::Tape;
use bc11_emu::{Budget, Machine, Stop};

use self::catalogue::{BELL, Diagnostic, Sign, diagnostics};

/// The slowest, ZKAA, takes 140 million instructions a pass.
const PATIENCE: u64 = 600_000_000;

fn media() -> PathBuf {
    std::env::var_os("BC11_MEDIA")
        .expect("BC11_MEDIA names the folder of media")
        .into()
}

fn start(diagnostic: &Diagnostic, tape: &[u8]) -> Machine {
    let mut machine = Machine::new(diagnostic.config).unwrap();
    machine.load_tape(&Tape::parse(tape).unwrap()).unwrap();
    for &(address, word) in diagnostic.patch {
        machine.poke(address, word).unwrap();
    }
    machine.set_switches(diagnostic.switches.into());
    machine.start(diagnostic.start);
    // Some count on the loader to have left them a stack.
    machine.set_register(6, 0o1000);
    machine
}

/// Three passes, because many turn on the T bit only in their second or third. An error halts.
fn run(mut machine: Machine, sign: Sign) -> Result<(), String> {
    let (mut text, mut signs, mut passes, mut in_burst) = (String::new(), 0, 0, false);
    while passes < 3 {
        let stop = machine.run(Budget::instructions(20_000));
        let running = matches!(
            stop,
            Stop::Budget | Stop::Device | Stop::Idle { until: Some(_) }
        );
        match sign {
            Sign::Halts(pc) if stop == Stop::Halt && machine.pc() == pc => break,
            _ if !running || machine.instructions() > PATIENCE => {
                return Err(format!("{stop}; {machine:?}\n{text}"));
            }
            Sign::Halts(_) => {}
            Sign::Prints(sign) => {
                let output = machine.devices_mut().console.take_output();
                text.extend(output.iter().map(|byte| char::from(byte & 0o177)));
                // Some ring the bell many times at the end of a pass, which counts once.
                let before = std::mem::replace(&mut signs, text.matches(sign).count());
                let burst = sign == BELL && signs > before + 3;
                passes += usize::from(signs > before && !(burst && in_burst));
                in_burst = burst;
            }
        }
    }
    eprintln!("TIME {}", machine.instructions());
    Ok(())
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn diagnostics_give_the_table_in_the_manual() {
    let media = media();
    let pack = std::fs::read(media.join("xxdp22.dsk")).expect("BC11_MEDIA holds xxdp22.dsk");
    let mut table = String::from("| Model | Programs | Covering | Settings | Result |\n");
    table += "| --- | --- | --- | --- | --- |\n";
    let (mut passed, mut all) = (0, 0);
    for diagnostic in diagnostics() {
        let (good, bad): (Vec<_>, Vec<_>) = diagnostic.names.split(' ').partition(|name| {
            let result = run(
                start(&diagnostic, &tapes::find(&media, &pack, name)),
                diagnostic.sign,
            );
            result
                .inspect_err(|why| eprintln!("{name}: {why:.400}\n"))
                .is_ok()
        });
        (passed, all) = (passed + good.len(), all + good.len() + bad.len());
        for (names, result) in [(good, "pass"), (bad, "**fail**")] {
            if !names.is_empty() {
                let (model, covers) = (diagnostic.config.model, diagnostic.covers);
                let (names, settings) = (names.join(", "), diagnostic.settings());
                writeln!(
                    table,
                    "| {model} | {names} | {covers} | {settings} | {result} |"
                )
                .unwrap();
            }
        }
    }
    writeln!(table, "\n{passed} of {all} pass.").unwrap();
    println!("{table}");
    let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/diagnostics.md");
    let manual = std::fs::read_to_string(manual).unwrap();
    assert!(
        manual.contains(&table),
        "docs/diagnostics.md shows another table"
    );
}
