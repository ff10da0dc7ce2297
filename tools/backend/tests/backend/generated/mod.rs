//! Random Rust functions, compiled for the PDP-11 and for the host, must give the same results.
//!
//! A batch is one source file, built once as each. `BC11_BATCHES=FROM..TO` chooses the sweep's.

#[expect(
    dead_code,
    unsafe_code,
    reason = "the batches use it; here it is only checked"
)]
mod prelude;
mod write;

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use bc11_backend::Crate;
use bc11_emu::Model;

use crate::harness::Run;

/// The batches take these in turn.
const LEVELS: [&str; 5] = ["'z'", "'s'", "1", "2", "3"];
/// How many functions are linked together: a batch would not fit in memory.
const GROUP: u64 = 10;

const ENTRIES: &str = r#"
#[unsafe(no_mangle)] static mut SUMS: [u16; GROUP] = [0; GROUP];
#[inline(never)]
fn try_group(functions: &[Function; GROUP], first: u16) -> [u16; GROUP] {
    core::array::from_fn(|at| try_out(functions[at], first + at as u16))
}
#[cfg(target_arch = "msp430")]
#[panic_handler] fn panic(_: &core::panic::PanicInfo) -> ! { loop {} }
"#;

/// Each group of functions has an entry, which leaves their checksums in `SUMS`. The host prints them.
fn source(seeds: &Range<u64>) -> String {
    let mut text = String::from(
        "#![cfg_attr(target_arch = \"msp430\", no_std)]\n#![allow(warnings, arithmetic_overflow)]\n",
    );
    text += include_str!("prelude.rs");
    text += &format!("const GROUP: usize = {GROUP};{ENTRIES}");
    let mut prints = String::new();
    for first in seeds.clone().step_by(GROUP as usize) {
        let group = first..first + GROUP;
        text.extend(group.clone().map(write::function));
        let names: String = group.map(|seed| format!("f{seed}, ")).collect();
        text += &format!(
            "#[unsafe(no_mangle)] extern \"C\" fn group_{first}() \
             {{ unsafe {{ SUMS = try_group(&[{names}], {}) }} }}\n",
            first % 60_000
        );
        prints +=
            &format!("group_{first}(); for sum in unsafe {{ SUMS }} {{ println!(\"{{sum}}\") }}\n");
    }
    text + &format!("#[cfg(not(target_arch = \"msp430\"))]\nfn main() {{\n{prints}}}\n")
}

fn printed_by(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// Unoptimised, which is quick to build and shares no optimiser's fault with the other side.
fn sums_on_host(source: &Path) -> Vec<u16> {
    let program = source.with_file_name("host");
    printed_by(
        Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()))
            .args([
                "--edition=2024",
                "-Cdebug-assertions=off",
                "-Ccodegen-units=1",
                "-o",
            ])
            .args([&program, source]),
    );
    let printed = printed_by(&mut Command::new(program));
    printed.lines().map(|line| line.parse().unwrap()).collect()
}

/// A crate that is written afresh for each batch. Its name keeps it apart in the shared target folder.
struct Workbench {
    name: String,
    folder: PathBuf,
}

impl Workbench {
    fn new(name: String) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(&name);
        fs::create_dir_all(&folder).unwrap();
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '2024'\n[lib]\npath = 'batch.rs'\n[workspace]\n"
        );
        fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        Self { name, folder }
    }

    /// A line for each fault.
    fn check(&self, seeds: Range<u64>, level: &str) -> Vec<String> {
        let (path, text) = (self.folder.join("batch.rs"), source(&seeds));
        fs::write(&path, &text).unwrap();
        let expected = sums_on_host(&path);
        assert_eq!(expected.len(), seeds.clone().count());
        // Only this package's level changes, so that `core` is built once for all.
        let ir = Crate::new(&self.folder)
            .target_dir(crate::rust::target_dir("z"))
            .config(format!(
                "profile.release.package.{}.opt-level={level}",
                self.name
            ))
            .quiet(true)
            .emit_ir()
            .unwrap();
        let firsts = seeds.clone().step_by(GROUP as usize);
        let mut faults = Vec::new();
        for (first, expected) in firsts.zip(expected.chunks(GROUP as usize)) {
            let main = format!("define void @main() {{\ncall void @group_{first}()\nret void\n}}");
            // These two differ in the order of an instruction's side effects.
            let model = [Model::PDP11_70, Model::PDP11_40][(first / GROUP % 2) as usize];
            match Run::try_of(&format!("{ir}\n{main}"), model) {
                Err(fault) => faults.push(format!("group_{first}: {fault}")),
                Ok(run) => {
                    let sums = run.variable("SUMS").as_chunks().0;
                    assert_eq!(sums.len(), expected.len());
                    for ((seed, &sum), &expected) in (first..).zip(sums).zip(expected) {
                        if u16::from_le_bytes(sum) != expected {
                            faults.push(format!("f{seed}: the results differ"));
                        }
                    }
                }
            }
        }
        if !faults.is_empty() {
            let kept = self.folder.join(format!("failed-{}.rs", seeds.start));
            fs::write(&kept, text).unwrap();
            fs::write(kept.with_extension("ll"), ir).unwrap();
            faults.push(format!(
                "Those are in {}, at opt-level {level}.",
                kept.display()
            ));
        }
        faults
    }
}

fn check_batches(name: &str, batches: Range<u64>, size: u64) {
    let check_every_other = |parity: u64| {
        let workbench = Workbench::new(format!("{name}_{parity}"));
        let mut faults = 0;
        for batch in batches.clone().filter(|batch| batch % 2 == parity) {
            let (seeds, level) = (
                batch * size..(batch + 1) * size,
                LEVELS[batch as usize % LEVELS.len()],
            );
            let lines = workbench.check(seeds.clone(), level);
            println!("functions {seeds:?} at {level}: {lines:#?}");
            faults += lines.len();
        }
        faults
    };
    // Cargo builds one crate at a time in a target folder, so more threads would only wait.
    let faults = std::thread::scope(|scope| {
        let odd = scope.spawn(|| check_every_other(1));
        check_every_other(0) + odd.join().unwrap()
    });
    assert_eq!(faults, 0, "the faults are listed above");
}

#[test]
#[ignore = "needs rust-src"]
fn a_sample_of_generated_functions_agrees_with_the_host() {
    check_batches("sample", 0..5, 100);
}

#[test]
#[ignore = "takes minutes, and needs rust-src"]
fn sweep_generated_functions() {
    let batches = std::env::var("BC11_BATCHES").unwrap_or("0..100".into());
    let (from, to) = batches.split_once("..").expect("BC11_BATCHES is FROM..TO");
    check_batches("sweep", from.parse().unwrap()..to.parse().unwrap(), 200);
}
