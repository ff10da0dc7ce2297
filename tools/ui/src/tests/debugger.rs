use bc11_debugger::{Debuggee, Script};
use bc11_host::{Console, decode_text, run_captured};

use crate::batch::Batch;
use crate::piped_input::PipedInput;

/// What a script prints, then its error, then the profile if that is asked for.
fn transcript(script: impl AsRef<[u8]>, profile: bool) -> String {
    let mut session = super::program(Console::Pipe);
    let mut debuggee = Debuggee::borrowing(&mut session);
    debuggee.set_script(Script::parse("script", &decode_text(script.as_ref())).unwrap());
    if profile {
        debuggee.start_profile();
    }
    let captured = run_captured(
        &mut Batch::new(&mut debuggee, Console::Pipe, None, PipedInput::new()),
        b"",
        10_000,
    );
    let error = captured.ending.unwrap().explanation.unwrap_or_default();
    String::from_utf8(captured.stdout).unwrap()
        + &error
        + &debuggee.profile_report().unwrap_or_default()
}

#[test]
fn each_way_of_running_stops_where_it_should() {
    // The last place reported, and the calls counted by then.
    for (script, place, count) in [
        ("s", "000004  start+4: jsr pc,_down", 0),
        ("s 3", "000032  _down+4: dec r0", 1),
        ("s\nn", "000010  start+10: mov #1,r0", 3),
        ("b 14\nc\nn", "000022  start+22: clr r0", 3), // past a system call's arguments
        ("b down\nc\nc", "000026  _down: inc _count", 1),
        ("b down\ns 2\nc", "000026  _down: inc _count", 1), // off a breakpoint reached by stepping
        ("b down\ns\nn", "000026  _down: inc _count", 0),
        ("b k:26\nb 22\nc", "000022  start+22: clr r0", 3),
        ("b down\nb 22\ndelete 1\nc", "000022  start+22: clr r0", 3),
        ("w count\nc\nc", "000032  _down+4: dec r0", 2),
        ("s\nd r0 12.\nn", "000010  start+10: mov #1,r0", 12),
        ("d count 5\ns 3", "000032  _down+4: dec r0", 6),
    ] {
        let text = transcript(format!("{script}\nx count 1\nq"), false);
        let last_place = text
            .lines()
            .filter_map(|line| line.strip_prefix("at "))
            .next_back();
        assert_eq!(last_place, Some(place), "{text}");
        assert!(text.contains(&format!("000044  {count:06o}")), "{text}");
    }
}

#[test]
fn next_waits_for_its_own_call_in_a_recursion() {
    let text = transcript("s 5\nx sp 1\nn\nx sp 1\nq", false);
    let stacks: Vec<_> = text.lines().filter(|line| line.starts_with('1')).collect();
    assert_eq!(stacks[0], stacks[1], "{text}");
    assert!(text.contains("at 000042"), "{text}");
}

#[test]
fn the_answers_read_well() {
    let script = "l 0 8\nt 4\nr\nw any count\nb down+6\nb\nc\nc\nx text 2\nmmu\nfloat\nsymbols t\nhelp\ndelete\nc\nbt";
    insta::assert_snapshot!(transcript(script, false));
}

#[test]
fn a_mistake_is_named_with_its_line() {
    for (command, cause) in [
        ("jump", "`jump` is not a command"),
        ("b 9", "`9` is not octal"),
        ("b 1", "odd address"),
        ("b 200000", "does not fit in 16 bits"),
        ("b nowhere", "no symbol is called `nowhere`"),
        ("x z:0", "`z:` is no mode or space"),
        ("x", "an address is needed"),
        ("s 0", "`0` is not a count"),
        ("d p:17760000 1", "there is nothing at 17760000"),
        ("d r0", "needs an address or register, and a value"),
        ("delete 4", "nothing has the number 4"),
        ("c 2", "takes no arguments"),
        ("finish", "the caller is not known"),
    ] {
        let text = transcript(format!("# a comment\n\n{command}\nc"), false);
        assert!(
            text.contains("script, line 3: ") && text.contains(cause),
            "{text}"
        );
        assert!(!text.contains("ok\n"), "{text}");
    }
}

#[test]
fn a_script_may_come_from_any_editor() {
    let utf16: Vec<u8> = "\u{feff}s\r\nr\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for script in [&b"\xef\xbb\xbfs\r\nr"[..], b"\ts # caf\xe9\rr \r", &utf16] {
        assert_eq!(transcript(script, false), transcript("s\nr\n", false));
    }
}

#[test]
fn the_profile_counts_every_instruction() {
    let text = transcript("", true);
    let rows = text
        .lines()
        .skip(2)
        .map(|line| line.split_whitespace().collect::<Vec<_>>());
    let mut counts: Vec<_> = rows.map(|row| (row[4], row[0])).collect();
    counts.sort_unstable();
    assert_eq!(counts, [("_down", "14"), ("start", "6"), ("total,", "20")]);
}
