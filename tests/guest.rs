//! What fits in the PDP-11's memory, and what happens when something does not.

use std::fs;
use std::io::{Seek, Write};
use std::path::Path;
use std::process::Command;

use sha2::{Digest, Sha256};

const DIALECTS: [&str; 4] = ["v7", "ultrix", "bsd", "gnu"];

/// Standard output and standard error of a `bc11` that succeeds.
fn bc11(arguments: &[&str], input: &str) -> (String, String) {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_bytes()).unwrap();
    file.rewind().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_bc11"));
    command.env_clear().args(arguments).stdin(file);
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let (stdout, stderr) = (text(output.stdout), text(output.stderr));
    assert!(output.status.success(), "{arguments:?}: {stderr}");
    (stdout, stderr)
}

#[test]
fn large_programs_fit() {
    for (program, expected) in [
        (
            "for (i = 0; i < 2048; i++) a[i] = i\n\
             for (i = 0; i < 2048; i++) s = s + a[i]\ns\n",
            "2096128\n",
        ),
        (
            "for (i = 0; i < 2048; i++) a[i] = i * 40000\na[2047]\n",
            "81880000\n",
        ),
        (
            "define f(n) {\nif (n == 0) return (0)\nreturn (n + f(n - 1))\n}\nf(500)\nf(1500)\n",
            "125250\n1125750\n",
        ),
        (
            "define f(n) {\nif (n == 0) return (0)\nreturn (f(n - 1))\n}\nf(5000)\n",
            "0\n",
        ),
        (
            "for (i = 0; i < 2000; i++) { a[i] = i; b[i] = i; c[i] = i; d[i] = i }\nd[1999]\n",
            "1999\n",
        ),
        ("a = 10 ^ 9999 - 1\nlength(a * a)\n", "19998\n"),
    ] {
        for dialect in DIALECTS {
            let printed = bc11(&["--dialect", dialect], program);
            assert_eq!(
                printed,
                (expected.into(), "".into()),
                "{dialect}: {program}"
            );
        }
    }
}

/// V7 could not compute 10^9000, nor multiply two numbers of 6,500 digits.
#[test]
fn numbers_of_forty_thousand_digits_fit() {
    let program = "length((10 ^ 5000) ^ 8)\na = (10 ^ 5000) ^ 4 - 1; b = a - 1; length(a * b)\n";
    assert_eq!(bc11(&[], program), ("40001\n40000\n".into(), "".into()));
}

#[test]
fn what_does_not_fit_gives_one_message_and_the_variables_survive() {
    let parentheses = "(".repeat(100_000);
    for (program, message) in [
        ("define f(v) {\nreturn (f(v + 1))\n}\nf(1)", "out of memory"),
        ("x = 10\nwhile (1) x = x * x", "out of memory"),
        ("for (i = 0; 1; i++) b[i] = 10 ^ 999 + i", "out of memory"),
        (&parentheses, "nested too deeply"),
    ] {
        for dialect in DIALECTS {
            let input = format!("v = 2 ^ 70\na[5] = 6\n{program}\nv\na[5]\n");
            let (stdout, stderr) = bc11(&["--dialect", dialect], &input);
            let case = format!("{dialect}: {program:.40}: {stderr}");
            assert_eq!(stdout, "1180591620717411303424\n6\n", "{case}");
            assert_eq!(stderr.lines().count(), 1, "{case}");
            assert!(stderr.to_lowercase().contains(message), "{case}");
        }
    }
}

/// Instruction counts are exact, so unlike times they can be tested.
#[test]
fn the_workloads_print_what_v7_printed_in_far_fewer_instructions() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("bench/pdp11");
    let table = fs::read_to_string(folder.join("v7-instructions.tsv")).unwrap();
    let mut gains = Vec::new();
    for row in table.lines() {
        let [name, bc, dc, hash] = row.split('\t').collect::<Vec<_>>()[..] else {
            continue;
        };
        if !name.ends_with(".bc") {
            continue;
        }
        let arguments = &["--stats", "-l"][..1 + usize::from(name.ends_with(".l.bc"))];
        let (stdout, stderr) = bc11(arguments, &fs::read_to_string(folder.join(name)).unwrap());
        let printed = format!("{:x}", Sha256::digest(&stdout));
        assert!(printed.starts_with(hash), "{name} printed {stdout}");

        let mut lines = stderr.lines();
        let ours = lines.find_map(|line| line.strip_prefix("instructions: "));
        let count = |text: &str| text.parse::<f64>().unwrap();
        let gain = (count(bc) + count(dc)) / count(ours.unwrap());
        let least = if name == "multiply-only.bc" {
            15.0
        } else {
            3.0
        };
        assert!(gain >= least, "{name} is only {gain:.1} times shorter");
        gains.push(gain);
    }
    assert_eq!(gains.len(), 13);
    let mean = gains.iter().product::<f64>().powf(1.0 / 13.0);
    assert!(mean >= 10.0, "the geometric mean is only {mean:.1}");
}
