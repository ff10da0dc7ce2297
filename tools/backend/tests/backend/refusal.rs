//! IR that cannot be compiled is refused by name, and damaged IR gives an error or a program.

use bc11_backend::compile;

use crate::harness::options;
use crate::random::module;

fn refusal(ir: &str) -> String {
    compile(ir, &options()).expect_err(ir).to_string()
}

#[test]
fn an_instruction_that_cannot_be_compiled_is_named_with_its_function() {
    for (line, name) in [
        ("%r = fadd float 1.0, 2.0", "`__addsf3` is not defined"),
        ("%r = load half, ptr %p", "`f16`"),
        ("%r = load <4 x i16>, ptr %p", "vector"),
        ("%r = load i512, ptr %p", "`i512`"),
        ("%r = udiv i256 1, 2", "more than 128 bits"),
        ("%r = atomicrmw add ptr %p, i16 1 seq_cst", "`atomicrmw`"),
        ("%r = va_arg ptr %p, i16", "`va_arg`"),
        ("%r = alloca i8, i16 9", "`alloca` with a count"),
        ("%r = alloca [40000 x i8]", "frame of 40000 bytes"),
        (
            "%r = call i16 @llvm.readcyclecounter()",
            "`llvm.readcyclecounter`",
        ),
        ("%r = call i16 (ptr, ...) @printf(ptr %p)", "variadic"),
        ("%r = call i16 asm \"nop\", \"={r9}\"()", "`asm!`"),
        (
            "call void asm \".ifdef pdp11\\0Afrob r0\", \"\"()",
            "no such instruction",
        ),
        (
            "call void asm \".ifdef pdp11\\0Aclr @#177566\", \"\"()",
            "for octal write `0o177566`",
        ),
        (
            "call void asm \".ifdef pdp11\\0Ajsr pc, absent\", \"\"()",
            "`absent` is not defined",
        ),
        ("call void @absent()", "`absent` is not defined"),
        ("store i16 %nowhere, ptr %p", "used before it is defined"),
    ] {
        let message = refusal(&format!(
            "define void @main(ptr %p) {{\n{line}\nret void\n}}"
        ));
        assert!(
            message.contains(name) && message.contains("`main`") && !message.contains("of the IR"),
            "{line}: {message}"
        );
    }
}

#[test]
fn a_module_that_cannot_be_linked_is_refused_with_the_cause() {
    const MAIN: &str = "define ptr @main() {\nret ptr @g\n}";
    for (rest, cause) in [
        ("target datalayout = \"e-m:e-p:64:64\"", "16-bit pointers"),
        ("@g = thread_local global i16 0", "`thread_local`"),
        ("@g = global [60000 x i8] zeroinitializer", "too large"),
        ("@g = global i8 0\n@g = global i8 1", "`g` is defined twice"),
        ("module asm \"g: nop\"", "`.ifdef pdp11`"),
        (
            "module asm \".ifdef pdp11\\0Ag: xor #1, r0\"",
            "`g: xor #1, r0`",
        ),
    ] {
        let message = refusal(&format!("{MAIN}\n{rest}"));
        assert!(message.contains(cause), "{rest}: {message}");
    }
}

/// One word changed for another from the same text, or a line lost, repeated or moved.
fn damage(ir: &str, rng: &mut fastrand::Rng) -> String {
    let mut lines: Vec<_> = ir.lines().map(String::from).collect();
    let (at, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    match rng.u8(..8) {
        0 => drop(lines.remove(at)),
        1 => lines.insert(at, lines[other].clone()),
        2 => lines.swap(at, other),
        _ => {
            let words = |line: &str| -> Vec<String> {
                line.split([' ', ',', '(', ')'])
                    .filter(|word| !word.is_empty())
                    .map(String::from)
                    .collect()
            };
            let old = rng.choice(words(&lines[at])).unwrap_or_default();
            let mut alike = words(&ir.replace('\n', " "));
            alike.retain(|word| word.get(..1) == old.get(..1));
            let new = rng.choice(alike).unwrap_or_default();
            lines[at] = lines[at].replacen(&old, &new, rng.usize(1..3));
        }
    }
    lines.join("\n")
}

fn check_damaged(seeds: std::ops::Range<u64>) {
    let mut refused = 0;
    for seed in seeds.clone() {
        let ir = damage(&module(seed / 20), &mut fastrand::Rng::with_seed(seed));
        let outcome = std::panic::catch_unwind(|| compile(&ir, &options()).is_err());
        refused += usize::from(outcome.unwrap_or_else(|_| panic!("seed {seed}")));
    }
    assert!(refused > seeds.count() / 4, "only {refused} were refused");
}

#[test]
fn damaged_modules_cause_no_panic() {
    check_damaged(0..300);
}

#[test]
#[ignore = "takes minutes"]
fn sweep_damaged_modules() {
    check_damaged(300..6000);
}
