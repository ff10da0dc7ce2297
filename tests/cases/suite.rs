//! gavinhoward/bc's own tests, in the modern dialect. `docs/media.md` says where to get them.

use std::fs;
use std::path::PathBuf;

use crate::command::{Engine, run, text};

/// The tests whose expected last digits are not the true ones, and how many lines of each differ.
const INEXACT: [(&str, usize); 8] = [
    ("lib2_p", 1),
    ("lib2_tan", 2),
    ("lib2_r2d", 4),
    ("exponent", 1),
    ("log", 1),
    ("arctangent", 1),
    ("sine", 178),
    ("cosine", 6),
];

/// It nests 351 subscripts, and the PDP-11 allows 100.
const TOO_DEEP: &str = "recursive_arrays";

/// Runs each listed test that comes with its results, as the original's `test.sh` does.
fn check(engine: Engine, language: &str, expected_count: usize) {
    let media = std::env::var_os("BC11_MEDIA").expect("BC11_MEDIA names the media");
    let folder = PathBuf::from(media)
        .join("gavinhoward-bc/tests")
        .join(language);
    let (mut count, mut differing) = (0, Vec::new());
    for name in fs::read_to_string(folder.join("all.txt")).unwrap().lines() {
        let Ok(expected) = fs::read(folder.join(format!("{name}_results.txt"))) else {
            continue;
        };
        let (mut command, options, last_line) = match language {
            "bc" => (engine.bc("modern"), "-lqc", "halt\n"),
            _ => (engine.dc("modern"), "-xc", "q\n"),
        };
        let result = run(
            command.arg(options).arg(folder.join(format!("{name}.txt"))),
            last_line,
        );
        if engine == Engine::Pdp11 && name == TOO_DEEP {
            assert!(text(&result.stderr).contains("nested too deeply"));
            continue;
        }
        assert!(result.status.success(), "{name}: {}", text(&result.stderr));
        let [ours, theirs] =
            [&result.stdout, &expected].map(|bytes| text(bytes).replace("\\\n", ""));
        if result.stdout != expected {
            assert_eq!(ours.lines().count(), theirs.lines().count(), "{name}");
            let pairs = ours.lines().zip(theirs.lines());
            differing.push((
                name.to_owned(),
                pairs.filter(|(ours, theirs)| ours != theirs).count(),
            ));
        }
        count += 1;
    }
    let inexact = INEXACT.iter().filter(|_| language == "bc");
    let inexact: Vec<_> = inexact
        .map(|&(name, lines)| (name.to_owned(), lines))
        .collect();
    assert_eq!((count, differing), (expected_count, inexact));
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn media_the_originals_tests_pass_on_the_host() {
    check(Engine::Host, "bc", 74);
    check(Engine::Host, "dc", 28);
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn media_the_originals_tests_pass_on_the_pdp11() {
    check(Engine::Pdp11, "bc", 73);
    check(Engine::Pdp11, "dc", 28);
}
