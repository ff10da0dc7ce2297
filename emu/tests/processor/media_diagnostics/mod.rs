//! DEC's diagnostics and others. `docs/diagnostics.md` says where they come from, and shows the table.

mod catalogue;
mod divide;
mod tapes;

use std::fmt::Write;
use std::path::PathBuf;

use bc11_emu::formats::Tape;
use bc11_emu::{Budget, Execution, Machine, Stop};

use self::catalogue::{Diagnostic, Sign, diagnostics};

/// The slowest, ZKAA, takes 140 million instructions a pass.
const PATIENCE: u64 = 200_000_000;
/// Some ring the bell many times at the end of a pass. Rings this close together count once.
const SHORTEST_PASS: u64 = 500;

fn media() -> PathBuf {
    std::env::var_os("BC11_MEDIA")
        .expect("BC11_MEDIA names the folder of media")
        .into()
}

fn start(diagnostic: &Diagnostic, tape: &[u8], execution: Execution) -> Machine {
    let mut machine = Machine::new(diagnostic.config).unwrap();
    machine.set_execution(execution);
    machine.load_tape(&Tape::parse(tape).unwrap()).unwrap();
    for &(address, word) in diagnostic.patch {
        machine.poke(address, word).unwrap();
    }
    machine.set_switches(diagnostic.switches.into());
    machine.devices_mut().console.set_output_limit(1);
    machine.devices_mut().console.set_baud(diagnostic.baud);
    machine.start(diagnostic.start);
    // Some count on the loader to have left them a stack.
    machine.set_register(6, 0o1000);
    machine
}

/// Three passes, because many turn on the T bit only in their second or third. An error halts.
fn run(mut machine: Machine, sign: Sign) -> Result<(), String> {
    let (mut text, mut passes, mut last_sign) = (String::new(), 0, 0);
    while passes < 3 {
        let stop = machine.run(Budget::instructions(1_000_000));
        let running = matches!(
            stop,
            Stop::Budget | Stop::Device | Stop::Idle { until: Some(_) }
        );
        match sign {
            Sign::Halts(pc) if stop == Stop::Halt && machine.pc() == pc => break,
            _ if !running || machine.instructions() - last_sign > PATIENCE => {
                return Err(format!("{stop}; {machine:?}\n{text}"));
            }
            Sign::Halts(_) => {}
            Sign::Prints(sign) => {
                let output = machine.devices_mut().console.take_output();
                text.extend(output.iter().map(|byte| char::from(byte & 0o177)));
                if !output.is_empty() && text.ends_with(sign) {
                    let gap = machine.instructions() - last_sign;
                    passes += usize::from(gap > SHORTEST_PASS);
                    last_sign += gap;
                }
            }
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn diagnostics_give_the_table_in_the_manual() {
    check_table(Execution::Blocks);
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn diagnostics_give_the_same_table_when_translated() {
    check_table(Execution::TranslateAll(bc11_translator::new));
}

fn check_table(execution: Execution) {
    let media = media();
    let pack = std::fs::read(media.join("xxdp22.dsk")).expect("BC11_MEDIA holds xxdp22.dsk");
    let mut table = String::from("| Model | Programs | Covering | Settings | Result |\n");
    table += "| --- | --- | --- | --- | --- |\n";
    let (mut passed, mut all) = (0, 0);
    for diagnostic in diagnostics() {
        let (good, bad): (Vec<_>, Vec<_>) = diagnostic.names.split(' ').partition(|name| {
            let result = run(
                start(&diagnostic, &tapes::find(&media, &pack, name), execution),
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
    let manual = std::fs::read_to_string(manual)
        .unwrap()
        .replace("\r\n", "\n");
    assert!(
        manual.contains(&table),
        "docs/diagnostics.md shows another table"
    );
}
