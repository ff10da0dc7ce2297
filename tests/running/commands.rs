//! SIMH command files.

use std::process::{Command, Stdio};

use crate::assemble::tape;
use crate::{bc11, folder, project};

const SCRIPT: &str = "\
; A comment
set cpu 11/45
SET CPU 64K
d 1000 12700
dep 1002 5
d 1004 5200
d 2000-2004 7
d r1,r2 12
d fac1h 12345670123
d kipar1 200
d pc 1000
echo hello  World
step
e r0-r2,sp,pc,psw,ksp,r15,sr,fps,fec,fac1h,fac1l,n,ipl,kipar1
ex 1002-1004,2002/4,17777776
go
d c 1
e psw
load five.lda
step 2
e r4
d 1000 5500
d 1002-1004 0
d r0 0
d psw 1
d mmr3 7
go 1000
e r0,psw,mmr3
quit
never read
";

const PRINTED: &str = "\
hello  World

Step expired, PC: 001004 (INC R0)
R0:\t000005\nR1:\t000012\nR2:\t000012\nSP:\t000000\nPC:\t001004\nPSW:\t000340\nKSP:\t000000
R15:\t000000\nSR:\t000000\nFPS:\t000000\nFEC:\t00\nFAC1H:\t12345670123\nFAC1L:\t00000000000
N:\t0\nIPL:\t7\nKIPAR1:\t000200
1002:\t000005\n1004:\t005200\n2002:\t000007\n2004:\t000007\n17777776:\t000340

HALT instruction, PC: 001010 (HALT)
PSW:\t000341

Step expired, PC: 001010 (HALT)
R4:\t000005

HALT instruction, PC: 001004 (HALT)
R0:\t000001\nPSW:\t000000\nMMR3:\t000007
";

#[test]
fn a_command_file_prints_as_simh_does_in_any_text_encoding() {
    let utf16 = format!("\u{feff}{SCRIPT}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for script in [
        SCRIPT.into(),
        format!("\u{feff}{SCRIPT}")
            .replace('\n', "\r\n")
            .into_bytes(),
        utf16,
    ] {
        let folder = folder(&[("sub/a.ini", &script), ("sub/five.lda", &tape("mov #5,r4"))]);
        let run = bc11(folder, "run sub/a.ini", "");
        assert_eq!(
            (run.stdout.as_str(), run.status),
            (PRINTED, 0),
            "{}",
            run.stderr
        );
    }
}

#[test]
#[ignore = "needs simh"]
fn simh_prints_the_same() {
    let folder = folder(&[
        ("a.ini", SCRIPT.as_bytes()),
        ("five.lda", &tape("mov #5,r4")),
    ]);
    let simh = Command::new("pdp11")
        .arg("a.ini")
        .current_dir(&folder)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let printed = String::from_utf8_lossy(&simh.stdout);
    assert!(printed.contains(PRINTED), "{printed}");
}

#[test]
fn a_bad_command_is_refused_with_its_line() {
    for (line, cause, before_running) in [
        ("shew cpu", "unsupported command", true),
        ("set rz0 enabled", "no unit or device", true),
        ("set cpu 11/99", "11/99", true),
        ("boot hk0", "no RK611 disk controller", true),
        ("d -m 1000 mov r0", "other operands", true),
        ("expect login", "needs quotes", true),
        ("expect \"a\" sned \"b\"", "in `sned", true),
        ("expect -r \"(\"", "regular expression", true),
        ("send \"\\q\"", "no escape", true),
        ("d 1000 8", "not an octal number", true),
        ("d 1000 200000", "16 bits", true),
        ("d 1000", "not an octal number", true),
        ("e r9", "no register", true),
        ("e 4-2", "backwards", true),
        ("step 0", "count", true),
        ("att rp8 x", "no unit", true),
        ("e 16000000", "nothing at address", false),
        ("load missing.lda", "missing.lda", false),
        ("load a.ini", "not an absolute loader tape", false),
        ("boot rk0", "no pack", false),
        ("att -e rk0 missing", "missing", false),
        ("att rk0 no/such/folder", "nor its folder", false),
        ("goto nowhere", "no label", false),
        ("assert r0 == 1", "assertion failed", false),
        ("do missing.ini", "missing.ini", false),
    ] {
        let script = format!("echo first\n\n{line}\necho last\n");
        let run = bc11(folder(&[("a.ini", script.as_bytes())]), "run a.ini", "");
        for part in ["a.ini, line 3", cause, line] {
            run.assert_refused(part);
        }
        assert_eq!(
            run.stdout,
            if before_running { "" } else { "first\n" },
            "{line}"
        );
    }
}

#[test]
fn the_speed_workloads_end_with_the_registers_in_their_headers() {
    let workloads = project("bench/cpu");
    for name in ["eis.ini", "mix.ini", "mix_mmu.ini", "regloop.ini"] {
        let script = std::fs::read_to_string(workloads.join(name)).unwrap();
        let header = |start| {
            script
                .lines()
                .find_map(|line| line.strip_prefix(start))
                .unwrap()
        };
        let run = bc11(&workloads, &format!("run --stats {name}"), "");
        let registers: Vec<_> = run
            .stdout
            .lines()
            .skip(2)
            .map(|line| line.replace(":\t", "="))
            .collect();
        assert_eq!(registers.join(" "), header("; Final registers: "), "{name}");
        let count = header("; Instructions executed, including the final HALT (decimal): ");
        let executed = run.stat("instructions") + run.stat("kernel instructions");
        assert_eq!(executed.to_string(), count, "{name}");
    }
}

#[test]
fn a_trap_through_an_empty_vector_is_traced_to_the_users_own_address_space() {
    let script = "d kipdr0,uipdr0 77406\nd uipar0 200\nd 21000 104401\nd ksp 1000\nd mmr0 1\nd psw 170000\nd pc 1000\nstep 2\n";
    let run = bc11(folder(&[("a.ini", script.as_bytes())]), "run a.ini", "");
    assert!(run.stderr.contains("from `trap 1` at 001000"), "{run:?}");
}
