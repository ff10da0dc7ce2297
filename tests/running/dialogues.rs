//! Command files that talk to the program, and that steer themselves.

use std::path::MAIN_SEPARATOR;
use std::sync::Arc;

use bc11_emu::devices::DeviceKind;
use bc11_emu::{Budget, Model};
use bc11_session::{Computer, NoFiles, Progress, Session, Setup, Wiring};

use crate::assemble::assemble;
use crate::{bc11, folder};

/// Prompts with `>`, and echoes what is typed. After a Return it prompts again, and `q` halts it.
const ECHO: &str = "prompt: mov #76,r0
    print: tstb @#177564; bpl print; movb r0,@#177566
    cmp r0,#15; beq prompt
    key: tstb @#177560; bpl key; movb @#177562,r0
    cmp r0,#161; bne print; halt";

/// Commands that deposit [`ECHO`] at 1000, and then these.
fn with_echo(commands: &str) -> String {
    with_program(ECHO, commands)
}

fn with_program(source: &str, commands: &str) -> String {
    let bytes = assemble(0o1000, source);
    let words = (0o1000..).step_by(2).zip(bytes.as_chunks().0);
    let deposits = words.map(|(at, &word)| format!("d {at:o} {:o}\n", u16::from_le_bytes(word)));
    deposits.collect::<String>() + commands
}

fn computer(commands: &str) -> Computer {
    let setup = Setup::new(Model::PDP11_70, Wiring::Pipe);
    Computer::with_commands(
        "a.ini".as_ref(),
        commands.as_bytes(),
        &setup,
        Arc::new(NoFiles),
    )
    .unwrap()
}

/// What is printed until the run ends or `until` has been, in slices of so many instructions.
fn printed(computer: &mut Computer, slice: u64, until: &str) -> String {
    let mut text = String::new();
    for _ in 0..1_000_000 {
        let progress = computer.run(Budget::instructions(slice));
        for output in computer.take_output() {
            text += &String::from_utf8_lossy(&output.bytes).replace('\r', "/");
        }
        if let Progress::Exited(ending) = progress {
            assert_eq!(ending.explanation, None);
            return text;
        } else if text.ends_with(until) {
            return text;
        }
    }
    panic!("it never ends, after {text}");
}

#[test]
fn expect_and_send_hold_a_dialogue() {
    for (commands, dialogue) in [
        (
            r#"expect ">" send "a\r"; go | expect "\r>" send "\142\x63"; go | expect "c""#,
            ">a/>bc",
        ),
        (
            r#"EXPECT [3] '>' echo three | EXPECT -P "a" SEND "\r"; CONT | SEND "a""#,
            ">a/>",
        ),
        (r#"expect -p ">" send "x\r"; c | expect [2] "x""#, ">x/>x"),
        (
            r#"send "n=42;" | expect -r "n=([0-9]+);" | go 1000 | echo %_EXPECT_MATCH_GROUP_1% | quit"#,
            ">n=42;42\n",
        ),
        (
            r#"send "AB" | expect -i "ab" goto end | go 1000 | echo no | :end | quit"#,
            ">AB",
        ),
        (
            r#"expect "a" echo no | noexpect "a" | send "ab" | go 1000 until "b" | quit"#,
            ">ab",
        ),
        (r#"expect haltafter=500000 "a" | send "abc""#, ">abc"),
        (
            r#"expect -c "a" go | expect "b" echo no | send "abc" | go 1000 until "c" | quit"#,
            ">abc",
        ),
    ] {
        let commands = with_echo(&(commands.replace(" | ", "\n") + "\ngo 1000"));
        assert_eq!(
            printed(&mut computer(&commands), 9999, dialogue),
            dialogue,
            "{commands}"
        );
    }
}

#[test]
fn a_dialogue_takes_one_course_however_it_is_sliced_or_saved() {
    let commands = with_echo(
        "expect \">\" send after=30000,delay=25000,\"one\\r\"; go
        expect haltafter=15000 \"e\\r>\" show time; send \"two\\rq\"; go
        go 1000\nshow time",
    );
    let whole = printed(&mut computer(&commands), u64::MAX, "never");
    assert!(
        whole.starts_with(">one/>0.1") && whole.contains("two/>\nHALT"),
        "{whole}"
    );
    for slice in [3, 1000] {
        assert_eq!(printed(&mut computer(&commands), slice, "never"), whole);
    }
    let mut first = computer(&commands);
    let start = printed(&mut first, 1000, "on");
    let mut second = Computer::restore(&first.save().unwrap(), Arc::new(NoFiles)).unwrap();
    assert_eq!(start + &printed(&mut second, 1000, "never"), whole);
}

#[test]
fn what_never_comes_is_named() {
    let commands = with_echo("expect \"login:\" go\ngo 1000");
    let run = bc11(folder(&[("a.ini", commands.as_bytes())]), "run a.ini", "");
    assert!(run.stderr.contains("never printed \"login:\""), "{run:?}");
}

#[test]
fn commands_steer_and_print_as_in_simh() {
    for (commands, printed) in [
        (
            "echo %1 %2 %3. 100%% | shift | echo %*",
            "one two . 100%\ntwo\n",
        ),
        (
            "do sub/b.ini x \"y z\" | echo back",
            "b: y z sub/ b\nback\n",
        ),
        (
            "call s 5 | echo after | exit | :s | echo in %1 | return | echo no",
            "in 5\nafter\n",
        ),
        (
            "set env n=0 | :a | set env -a n=n+1 | if (n < 3) goto a | echo %N%",
            "3\n",
        ),
        ("if \"%1\"==\"one\" echo a; echo b | else echo c", "a\nb\n"),
        ("if -i NOT \"A\" EQU \"a\" echo a | else echo c", "c\n"),
        (
            "d 1000 12 | d r1 5 | if 1000=12 echo a | if (R1 == 5 && PC != 01) echo b",
            "a\nb\n",
        ),
        (
            "if exist sub/b.ini echo a | if not exist c echo b",
            "a\nb\n",
        ),
        (
            "set on | on error goto bad | load none | echo no | :bad | echo yes",
            "yes\n",
        ),
        // A path that we join has the host's separator.
        ("cd sub | do b.ini", &format!("b:  sub{MAIN_SEPARATOR} b\n")),
        (
            "d -m 1000 mov #5,r0 | d 1004 sez sev | e -m 1000 | e 1004",
            "1000:\tMOV #5,R0\n1004:\t000266\n",
        ),
        (
            "d -b 1001 1 | d -d r0 10 | e 1000,r0 | e -h r0",
            "1000:\t000400\nR0:\t000012\nR0:\t000A\n",
        ),
        ("dep system sr 173030 | ex sr", "SR:\t173030\n"),
        ("d psw 17 | reset | e psw", "PSW:\t000340\n"),
        (
            "d 1000 inc r0 | d 1002 br 1000 | break 1002[3]; e r0 | run 1000 | nobreak all | step 2",
            "\nBreakpoint, PC: 001002 (BR 1000)\nR0:\t000003\n\nStep expired, PC: 001002 (BR 1000)\n",
        ),
        (
            "set cpu 11/23+ 256K | show cpu",
            "cpu   11/23, 256 KB, with floating point\n",
        ),
        (
            "set dci en | set dci lines=4 | set dz lines=8 | sh dci | sh dz",
            "dci   DC11 at 174000, vector 300, 4 lines\ndz    DZ11 at 160100, vector 340, 8 lines\n",
        ),
    ] {
        let commands = commands.replace(" | ", "\n");
        let other = b"echo b: %2 %~p0 %~n0";
        let folder = folder(&[("a.ini", commands.as_bytes()), ("sub/b.ini", other)]);
        let run = bc11(folder, "run a.ini one two", "");
        assert_eq!(
            (run.stdout.as_str(), run.status),
            (printed, 0),
            "{commands}: {run:?}"
        );
    }
}

#[test]
fn a_file_of_the_first_releases_commands_has_no_variables() {
    let run = bc11(folder(&[("a.ini", b"echo %1 5%%")]), "run a.ini", "");
    assert_eq!(run.stdout, "%1 5%%\n");
}

#[test]
fn a_harmless_setting_warns_once_and_goes_on() {
    let commands = b"set xq enable\nset xq mac=08-00-2B-AA-BB-CC\natt xq eth0\nset noidle
        set throttle 1M\n! touch made\nset cpu 11/44\nd tti time 100\necho end\nexit 3";
    let folder = folder(&[("a.ini", commands)]);
    let run = bc11(&folder, "run a.ini", "");
    assert_eq!((run.stdout.as_str(), run.status), ("end\n", 3));
    let lines: Vec<_> = run.stderr.lines().collect();
    let parts = [
        "1: bc11 has no DEQNA",
        "5: `set throttle`",
        "6: the host",
        "7: bc11 has no 11/44",
        "8: SIMH",
    ];
    assert_eq!(lines.len(), parts.len(), "{lines:?}");
    for (line, part) in lines.iter().zip(parts) {
        assert!(line.contains(&format!("a.ini, line {part}")), "{line}");
    }
    assert!(!folder.path().join("made").exists());
}

#[test]
fn all_errors_are_reported_at_once_and_loops_are_stopped() {
    for (commands, causes) in [
        (
            "frob\necho a\nboot tc0\nd 1 9",
            &[
                "line 1: unsupported",
                "line 3: bc11 has no TC11",
                "line 4: `9`",
            ][..],
        ),
        (":a\ngoto a", &["round and round"]),
        ("do a.ini", &["nest at most 20"]),
        ("set env a=x\n:a\nset env a=%a%%a%\ngoto a", &["too long"]),
        ("set on\non error load none\nload none", &["none"]),
    ] {
        let run = bc11(folder(&[("a.ini", commands.as_bytes())]), "run a.ini", "");
        causes.iter().for_each(|cause| run.assert_refused(cause));
    }
}

#[test]
fn ports_are_asked_for_as_written_and_not_by_a_snapshot() {
    let commands = "att -am dz 2323,Line=2,4\natt dli line=1,127.0.0.1:5;notelnet\nset console telnet=buffered,telnet=7";
    let mut first = computer(commands);
    let mut second = Computer::restore(&first.save().unwrap(), Arc::new(NoFiles)).unwrap();
    printed(&mut first, 1, "never");
    let requests = first.take_listen_requests();
    let requests: Vec<_> = requests
        .iter()
        .map(|it| (it.device, it.line, it.address.as_str()))
        .collect();
    let (dz, dl) = (Some(DeviceKind::DZ11), Some(DeviceKind::DL11));
    assert_eq!(
        requests,
        [
            (dz, None, "2323"),
            (dz, Some(2), "4"),
            (dl, Some(1), "127.0.0.1:5"),
            (None, None, "7")
        ]
    );
    printed(&mut second, 1, "never");
    assert_eq!(second.take_listen_requests(), []);
}

#[test]
fn a_missing_device_is_named() {
    for (vector, address, words) in [
        (
            0,
            172000,
            "VT11 graphics display at 172000, which bc11 does not",
        ),
        (0, 172522, "`--fit tm`"),
        // Its handler tries again for ever.
        (1000, 172000, "VT11"),
    ] {
        let commands =
            format!("d 4 {vector}\nd 1000 mov #1000,sp\nd 1004 clr @#{address}\ngo 1000");
        bc11(folder(&[("a.ini", commands.as_bytes())]), "run a.ini", "").assert_refused(words);
    }
}

#[test]
fn a_key_is_not_sent_while_the_last_is_being_echoed() {
    // Like 2.11BSD's loader, it throws away a key that it finds when it is about to print.
    let careless = "key: mov #1,@#177560; look: tstb @#177560; bpl look; movb @#177562,r0
        mov #100,r1; slow: dec r1; bne slow
        tstb @#177560; bpl print; tst @#177562
        print: tstb @#177564; bpl print; movb r0,@#177566; br key";
    let commands = with_program(careless, "send \"tm(0,1)\"\ngo 1000");
    assert_eq!(
        printed(&mut computer(&commands), 9999, "tm(0,1)"),
        "tm(0,1)"
    );
}

#[test]
fn mistaken_lines_and_ports_are_named() {
    for (commands, status, said) in [
        ("set dz lines=40", 0, "at most 32 lines"),
        ("set dci lines=4\natt dci line=4,0", 0, "no line 4"),
        ("att dz 99999\nd 1000 0\ngo 1000", 1, "99999"),
    ] {
        let run = bc11(folder(&[("a.ini", commands.as_bytes())]), "run a.ini", "");
        assert!(
            run.status == status && run.stderr.contains(said),
            "{commands}: {run:?}"
        );
    }
}
