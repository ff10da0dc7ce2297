//! The proofs, against the real originals.

use super::{assert_all_agree, json, text, verdict};

fn assert_proved(arguments: &[&str], cases: &[(&str, &str)]) {
    for (program, difference) in cases {
        let report = json(arguments, program);
        let found = report["programs"][0]["difference"].as_str();
        assert!(
            found.is_some_and(|found| found.contains(difference)),
            "{report:#}"
        );
    }
}

#[test]
#[ignore = "needs GNU bc"]
fn generated_programs_agree_with_gnu_bc_and_dc() {
    let gnu = ["--seed", "1", "--dialect", "gnu", "--against"];
    assert_all_agree(&[&gnu[..], &["bc", "--random", "1000"]].concat());
    assert_all_agree(&[&gnu[..], &["dc", "--random", "300", "--dc"]].concat());
}

#[test]
#[ignore = "needs GNU bc"]
fn the_defects_of_gnu_bc_are_proved() {
    assert_proved(
        &["--dialect", "gnu", "-l", "--against", "bc"],
        &[
            ("scale = 1; x = c(9999); x * 3; s(401)\n", "library"),
            (
                "scale = 2; s(10^9); c(-(10^7)); s(-123456.789)\n",
                "library",
            ),
            ("scale = 70; s(10^20); c(10^30)\n", "library"),
            ("scale = 5; s(1000)\nlimits\n", "library"),
            ("\"\\\"; scale = 9; c(1)\n", "library"),
            ("scale = 1; j(0, .5421)\n", "library"),
            ("scale = 0; (-.1)^3; 2\n", "sign of a power"),
            ("scale = 0; (-.1)^3; c(1)\n", "sign of a power"),
            ("1\nlimits\nwarranty\n2\n", "limits"),
            ("for (i = 0; i < 3; i++) ;\ni\n", "empty loop"),
            ("1\n2\r\n3", "CR LF"),
        ],
    );
    let (_, report) = text(&["--against", "bc", "-e", "length(.01)"], "");
    assert!(
        report.contains("the outputs differ") && !report.contains("V7"),
        "{report}"
    );
}

#[test]
#[ignore = "needs BC11_MEDIA"]
fn media_shows_the_seventh_editions_own_defects() {
    let media = std::env::var("BC11_MEDIA").expect("BC11_MEDIA names the media");
    let root = ["--v7-root", &format!("{media}/v7")];
    assert_proved(
        &root,
        &[
            ("1982842116 / 9954\n", "quotient"),
            (
                "249914943073043099110732069924 / 99961189248070\n",
                "quotient",
            ),
            ("-3.3 % 6\n", "remainder"),
            ("-1.25 * 1.25\n", "--v7-rounding"),
            ("a[1] * 300\n1982842116 / 9954\n", "padded"),
            ("sqrt(-2)\n3\n", "garbage"),
            ("1\n2", "newline"),
        ],
    );
    // This wrong quotient has no proof: it is garbage that the imitation does not follow.
    assert_eq!(
        verdict(&root, "7122493 * 10 ^ 14 / 26687999182\n"),
        "disagreement"
    );
    assert_eq!(verdict(&root, "1\nx = 10 ^ 9000\n2\n"), "too_large");
    assert_all_agree(&[&root[..], &["--random", "300", "--seed", "1"]].concat());
    assert_all_agree(&[&root[..], &["--random", "200", "--seed", "7", "--dc"]].concat());
}
