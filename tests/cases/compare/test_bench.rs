//! What someone who maintains another bc needs.

use std::fs;

use super::{json, shell, text};

/// A bc that prints 8 for 7, and reads nothing after a certain power.
fn faulty() -> String {
    shell("gnu", "sed '/2 ^ 99/q' | bc | sed 's/^7$/8/'")
}

fn folder(files: &[(&str, &str)]) -> (tempfile::TempDir, String) {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }
    let path = folder.path().to_str().unwrap().to_owned();
    (folder, path)
}

#[test]
fn restricted_programs_have_no_error_and_no_extension() {
    let strict = "bc --no-hints 2>&1";
    for (only, dialect, script) in [
        ("error-free", "gnu", strict),
        ("posix", "gnu", "bc --no-hints -s 2>&1"),
        ("posix", "v7", strict),
    ] {
        let witness = shell(dialect, script);
        let arguments = [
            "--random",
            "60",
            "--seed",
            "4",
            "--no-pdp11",
            "--dialect",
            dialect,
            "--against",
            &witness,
        ];
        let (status, report) = text(&[&arguments[..], &["--only", only]].concat(), "");
        assert_eq!(status, 0, "{only} {dialect}\n{report}");
        assert!(!report.contains("PDP-11"), "{report}");
    }
}

#[test]
fn it_goes_on_after_disagreements_and_groups_them() {
    let witness = shell("gnu", "bc; echo done");
    let arguments = [
        "--random",
        "12",
        "--seed",
        "1",
        "--dialect",
        "gnu",
        "--no-pdp11",
        "--only",
        "posix",
    ];
    let report = json(
        &[&arguments[..], &["--keep-going", "--against", &witness]].concat(),
        "",
    );
    assert_eq!(report["counts"]["disagreement"], 12);
    let groups = report["programs"].as_array().unwrap();
    let sizes: Vec<_> = groups
        .iter()
        .map(|group| group["alike"].as_u64().unwrap())
        .collect();
    assert!(
        sizes.len() <= 3 && sizes.iter().sum::<u64>() == 12,
        "{report:#}"
    );
}

#[test]
fn an_accepted_difference_hides_nothing_after_it() {
    let accepted = "# Known.\r\nreason: sevens\r\nours: 7\r\ntheirs: 8\r\n";
    let (_folder, path) = folder(&[("accepted", accepted)]);
    let (file, witness) = (format!("{path}/accepted"), faulty());
    let arguments = ["--dialect", "gnu", "--against", &witness, "--accept", &file];
    for (program, status, shown) in [
        ("1\n3 + 4\n2\n14 / 2\n", 0, "an accepted difference: sevens"),
        ("3 + 4\n2 ^ 99\n55\n", 1, "55"),
    ] {
        let (found, report) = text(&arguments, program);
        assert!(
            found == status && report.contains(shown),
            "{program}{report}"
        );
    }
}

#[test]
fn a_folder_brings_expected_output_and_data() {
    let (_folder, path) = folder(&[
        ("sum.bc", "read() + read()\n"),
        ("sum.in", "40\n2\n"),
        ("sum.out", "42\r\n"),
        ("more/<odd>.txt", "1 < 2\n"),
        ("more/<odd>_results.txt", "yes & no\n"),
        ("notes.txt", "not a program"),
        ("plain.b", "2 ^ 10\n"),
        ("accepted", "reason: a joke\nname: more/<odd>.txt\n"),
    ]);
    let (witness, junit) = (shell("gnu", "bc"), format!("{path}/report.xml"));
    let arguments = [
        "--dialect",
        "gnu",
        "--against",
        &witness,
        "--junit",
        &junit,
        &path,
    ];
    let (status, report) = text(&arguments, "");
    let summary =
        "3 programs: 2 same, 0 documented, 0 accepted, 0 too_large, 0 stopped, 1 disagreement\n";
    assert!(
        status == 1 && report.ends_with(summary) && report.contains("| yes & no"),
        "{report}"
    );
    let xml = fs::read_to_string(&junit).unwrap();
    for part in [
        "tests=\"3\" failures=\"1\"",
        "&lt;odd&gt;.txt\"><failure",
        "yes &amp; no",
    ] {
        assert!(xml.contains(part), "{part}\n{xml}");
    }
    let file = format!("{path}/accepted");
    assert_eq!(
        text(&[&arguments[..], &["--accept", &file]].concat(), "").0,
        0
    );

    let (status, report) = text(&["--junit", &file, "-e", "1"], "");
    assert!(
        status == 2 && report.contains("is not an XML report"),
        "{report}"
    );
    let (status, report) = text(&["--no-pdp11", &path], "");
    assert!(
        status == 2 && report.contains("plain.b: without the PDP-11"),
        "{report}"
    );
}

#[test]
fn shrinking_keeps_to_its_own_fault() {
    let (_folder, path) = folder(&[("accepted", "reason: zeros\nours: . ...\ntheirs: 0. ...\n")]);
    let witness = shell("gnu", "bc -z | sed s/^7.5$/8.5/");
    let file = format!("{path}/accepted");
    let arguments = [
        "--dialect",
        "gnu",
        "--shrink",
        "--against",
        &witness,
        "--accept",
        &file,
    ];
    let (status, report) = text(&arguments, ".25\n.125\n");
    assert!(status == 0 && !report.contains("speaks"), "{report}");
    // Cut down to `.5`, this would show only the accepted difference.
    let (status, report) = text(&arguments, ".25\n.5 + 7\n");
    assert!(status == 1 && report.contains("| 8.5"), "{report}");

    // Nor may a cut bring in what only the other bc refuses.
    let witness = shell("gnu", "bc -s | sed s/^7$/8/");
    let report = json(
        &["--dialect", "gnu", "--shrink", "--against", &witness],
        "define f(x) {\nreturn (x + 4)\n}\nf(3)\n",
    );
    let witness = &report["programs"][0]["witnesses"][2];
    assert!(
        witness["output"].as_str().unwrap().starts_with("8\n") && witness["errors"] == "",
        "{report:#}"
    );
}

#[test]
fn expected_output_is_never_passed_over_in_silence() {
    let (_folder, path) = folder(&[
        ("SUM.BC", "read() + 2\n"),
        ("SUM.IN", "2\n"),
        ("SUM.OUT", "5\n"),
        ("one.bc", "1\n"),
        ("one.out", "1\n"),
    ]);
    let (status, report) = text(&["--dialect", "gnu", &path], "");
    assert!(status == 1 && report.contains("4    | 5"), "{report}");
    let (status, report) = text(&[&format!("{path}/one.bc")], "");
    assert!(
        status == 0 && report.contains("one.out is used only if"),
        "{report}"
    );
}
