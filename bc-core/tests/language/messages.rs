//! The wording of messages on standard error, which the recorded cases do not hold.

use bc_core::{Dialect, Extensions, Status};

use crate::engine::Engine;

#[test]
fn messages_give_the_file_and_the_line() {
    const V7: &Dialect = &Dialect::V7;
    const BSD: &Dialect = &Dialect::BSD;
    const GNU: &Dialect = &Dialect::GNU;
    for (dialect, file, input, message) in [
        (V7, "/*\n*/\nf(1)", "", "bc: p.bc:3: function f not defined"),
        (
            BSD,
            "/*\r*/\\\r\"\r\";1/0",
            "",
            "bc: p.bc:4: divide by zero",
        ),
        (V7, "1\n", "\ndi\n", "bc: stdin:2: di is not supported"),
        (&Dialect::ULTRIX, "", "a[2048]\n", "index too big"),
        (
            BSD,
            "",
            "\n1+*2\n",
            "bc: stdin:2: syntax error: * unexpected",
        ),
        (BSD, "\n\n1/0\n", "", "bc: p.bc:3: divide by zero"),
        (BSD, "", "ibase=17\n", "bc: stdin:1: ibase out of range"),
        (BSD, "", "break\n", "bc: stdin:1: break out of place"),
        (GNU, "1+\n", "", "p.bc 1: syntax error: newline unexpected"),
        (GNU, "", "6×7\n", "(standard_in) 1: illegal character: ×"),
        (
            GNU,
            "define half(x){return row[x]}\n",
            "\nhalf(-1)\n",
            "Runtime error (func=half, at=stdin:2): Array row subscript out of bounds",
        ),
        (
            GNU,
            "2^.5\n",
            "",
            "Runtime warning (func=(main), at=p.bc:1): Non-zero scale in exponent",
        ),
        (
            GNU,
            "read()\n",
            "",
            "Runtime error (func=(main), at=p.bc:1): End of file in read()",
        ),
    ] {
        let mut engine = Engine::new(input);
        engine.file = Some(file);
        assert_eq!(engine.run(dialect).errors, format!("{message}\n"));
    }
}

#[test]
fn each_extension_is_named_when_warned_of_and_dropped_when_refused() {
    for (program, extension) in [
        ("ab=1", "ab"),
        ("if(0)0 else x=1", "else"),
        ("x=(1<2)", "comparison outside a condition"),
        ("x=!0", "!"),
        ("x=1+.", "."),
        ("x=G-F", "G"),
        ("for(;x<1;x++){}", "empty part of for"),
        ("if(1)\nx=1", "newline before a body"),
    ] {
        for (extensions, output) in [(Extensions::Warn, "7\n"), (Extensions::Refuse, "0\n")] {
            let mut engine = Engine::new(&format!("y=7;{program}\ny\n"));
            engine.settings.extensions = extensions;
            let ran = engine.run(&Dialect::GNU);
            assert_eq!(ran.output, output, "{program}");
            let ending = format!("not in POSIX: {extension}\n");
            assert!(ran.errors.ends_with(&ending), "{ran:?}");
        }
    }
}

#[test]
fn exit_on_error_stops_at_errors_but_not_at_warnings() {
    for dialect in Dialect::ALL {
        for fault in ["1/0", "*", "f()", "sqrt(-1)", "a[-1]", "$", "x=1+(2%0)"] {
            let mut engine = Engine::new(&format!("\"a\"\n{fault}\n\"!\"\n"));
            engine.settings.exit_on_error = true;
            let ran = engine.run(dialect);
            assert_eq!(ran.status, Status::Failure, "{} {fault}", dialect.name);
            assert!(ran.output.starts_with('a') && !ran.output.contains('!'));
        }
    }
    let mut engine = Engine::new("2^1.5\n");
    engine.settings.exit_on_error = true;
    assert_eq!(engine.run(&Dialect::GNU).status, Status::Success);
}
