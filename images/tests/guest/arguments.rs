//! The programs' own command line, which matters when they run under Unix.

use crate::process::{Process, bc};

#[test]
fn options_and_sources_are_taken_in_order() {
    let file = "/tests/guest/double.bc";
    let cases: [(&[&str], _, _, _); 13] = [
        (&[], "x\n", "0\n", ""),
        (
            &["-e", "x=3", file, "-e", "x+=1", "-f", file],
            "x\n",
            "14\n",
            "",
        ),
        (
            &["-e", "define f() {", "-e", "", "-e", "return 7 }"],
            "f()\n",
            "7\n",
            "",
        ),
        (&["-e", "x=4", "-E", file], "x\n", "8\n", ""),
        (&["-", "-e", "x", "-N"], "x=5\n", "5\n", ""),
        (&["-N", "-e", "1"], "2\n", "1\n", ""),
        (&["-e", "scale", "-l"], "", "20\n", ""),
        (&["-z", "-i"], ".5\n", "0.5\n", ""),
        (&["-n", "5"], "12345\n", "123\\\n45\n", ""),
        (
            &["-e", "1", "absent", "-e", "2"],
            "3\n",
            "1\n",
            "cannot open absent\n",
        ),
        (&["-y"], "1\n", "", "unrecognizable argument -y\n"),
        (&["-e"], "1\n", "", "unrecognizable argument -e\n"),
        (&["-n", "five"], "1\n", "", "unrecognizable argument five\n"),
    ];
    for (arguments, input, output, error) in cases {
        let run = Process::start(bc("gnu"), arguments).finish(input);
        let text = |bytes| String::from_utf8(bytes).unwrap();
        assert_eq!(
            (
                text(run.stdout),
                text(run.stderr),
                run.ending.unwrap().status
            ),
            (output.into(), error.into(), u8::from(!error.is_empty())),
            "{arguments:?}"
        );
    }
}
