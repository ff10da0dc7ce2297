//! Files as editors save them, pipes, and the surroundings that scripts give bc.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};

use crate::command::{Engine, finish, run, text};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The ways in which `clean` is saved on Windows.
fn saved_forms(clean: &str) -> [Vec<u8>; 5] {
    let windows = clean.replace('\n', "\r\n");
    let marked = format!("\u{FEFF}{}", windows.trim_end());
    [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&windows, u16::to_le_bytes),
        windows.into_bytes(),
        marked.into_bytes(),
    ]
}

#[test]
fn every_saved_form_gives_the_clean_result() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("program");
    for engine in Engine::BOTH {
        for dialect in ["v7", "bsd", "gnu"] {
            for (is_bc, program) in [
                (true, "\"π≈\n\"\n3\\\n1+0\n"),
                (false, "[π≈]P 10P\n3\\\n1p\n"),
            ] {
                let command = || {
                    if is_bc {
                        engine.bc(dialect)
                    } else {
                        engine.dc(dialect)
                    }
                };
                for form in saved_forms(program) {
                    fs::write(&path, &form).unwrap();
                    for result in [run(&mut command(), &form), run(command().arg(&path), "")] {
                        let streams = (text(&result.stdout), text(&result.stderr));
                        let expected = ("π≈\n31\n".to_owned(), String::new());
                        assert_eq!(streams, expected, "{engine:?} {dialect} {form:?}");
                    }
                }
            }
        }
    }
}

#[test]
fn a_hint_gives_file_and_line_and_can_be_turned_off() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("p.bc"), "x=7\nx=-5\nx\n").unwrap();
    for engine in Engine::BOTH {
        let result = run(engine.bc("v7").arg("p.bc").current_dir(&folder), "");
        assert_eq!(result.stdout, b"2\n");
        assert!(
            result.stderr.starts_with(b"p.bc:2: hint: x=-5 subtracts"),
            "{result:?}"
        );
        let result = run(
            engine
                .bc("v7")
                .args(["--no-hints", "p.bc"])
                .current_dir(&folder),
            "",
        );
        assert_eq!(text(&result.stderr), "");
    }
}

#[test]
fn a_script_can_converse() {
    for engine in Engine::BOTH {
        for (mut command, question) in [
            (engine.bc("gnu"), "x=x+1; x\n"),
            (engine.dc("v7"), "lx1+dsxp\n"),
        ] {
            let mut child = command.spawn().unwrap();
            let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
            for expected in ["1", "2", "3"] {
                child
                    .stdin
                    .as_mut()
                    .unwrap()
                    .write_all(question.as_bytes())
                    .unwrap();
                assert_eq!(answers.next().unwrap().unwrap(), expected);
            }
            assert!(finish(child, b"").status.success());
        }
    }
}

#[test]
fn a_closed_pipe_ends_an_endless_program_quietly() {
    for engine in Engine::BOTH {
        for mut command in [engine.bc("gnu"), engine.dc("bsd")] {
            let is_dc = command.get_args().any(|arg| arg == "bsd");
            let program = if is_dc { "1[plax]dsax" } else { "for (;;) 1" };
            let mut child = command.args(["-e", program]).spawn().unwrap();
            child
                .stdout
                .take()
                .unwrap()
                .read_exact(&mut [0; 2])
                .unwrap();
            let result = finish(child, b"");
            assert_eq!(
                (result.status.code(), text(&result.stderr)),
                (Some(0), String::new())
            );
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_a_failure() {
    for engine in Engine::BOTH {
        let full = fs::File::create("/dev/full").unwrap();
        let result = run(engine.bc("gnu").stdout(full), "1\n");
        assert_eq!(result.status.code(), Some(1));
        assert!(text(&result.stderr).contains("No space"), "{result:?}");
    }
}

#[test]
fn earlier_sources_run_before_an_unreadable_one_ends_the_run() {
    for engine in Engine::BOTH {
        for file in ["absent.bc", "/"] {
            let result = run(engine.bc("gnu").args(["-e", "1", file]), "2\n");
            assert_eq!(
                (&result.stdout[..], result.status.code()),
                (&b"1\n"[..], Some(1))
            );
            assert!(text(&result.stderr).contains(file), "{result:?}");
        }
    }
}

#[test]
fn the_engines_word_an_unreadable_file_alike() {
    // On Linux the last opens, and then cannot be read.
    for file in ["absent.bc", ".", "Cargo.toml/x", "/proc/self/mem"] {
        for command in [Engine::bc, Engine::dc] {
            let [host, pdp11] = Engine::BOTH.map(|engine| run(command(engine, "v7").arg(file), ""));
            assert_eq!(host, pdp11);
            let start = format!("cannot open {file}\nFile {file} is unavailable: ");
            assert!(text(&host.stderr).starts_with(&start), "{host:?}");
        }
    }
}

#[test]
fn the_engines_give_the_same_hints() {
    for (dialect, option, input, words) in [
        ("v7", "-q", "help\n", "quit to leave"),
        ("gnu", "-q", "exit\n", "type quit"),
        ("gnu", "-q", "1700000005.N\n", "the N in"),
        ("gnu", "-q", "12G*2\n", "the G in"),
        ("gnu", "-q", "1\r2\r", ""),
        ("v7", "-q", "1/3\n", ""),
        ("v7", "-i", "1/3\n2/3\n", "scale=20"),
        ("bsd", "-i", "x=1\nx/3\nx/4\n", "scale=20"),
    ] {
        let [host, pdp11] = Engine::BOTH.map(|engine| run(engine.bc(dialect).arg(option), input));
        assert_eq!(host, pdp11);
        let errors = text(&host.stderr);
        let count = usize::from(!words.is_empty());
        assert!(
            errors.contains(words) && errors.lines().count() == count,
            "{input}: {errors}"
        );
    }
}

#[test]
#[cfg(unix)]
fn under_the_name_bc_it_stands_in_for_gnu_bc() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("bc");
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_bc-native"), &link).unwrap();
    for (args, input, output, status) in [
        (
            &[][..],
            "total=-1/2; total+=.5; total; halt\n2\n",
            ".5\n",
            0,
        ),
        (&["--quiet", "--math", "-l"], "scale\n", "20\n", 0),
        (
            &["-v"],
            "",
            concat!("bc-native ", env!("CARGO_PKG_VERSION"), "\n"),
            0,
        ),
        (&[], "1/0\n", "", 0),
        (&["--no-such-option"], "1\n", "", 1),
        (&["-"], "1\n", "", 1),
    ] {
        let result = run(crate::command::clean(&link).args(args), input);
        assert_eq!(
            (&*text(&result.stdout), result.status.code()),
            (output, Some(status)),
            "{args:?}"
        );
    }
}
