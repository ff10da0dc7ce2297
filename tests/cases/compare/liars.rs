//! Our own bc, wrapped in small lies. Most stand just where an original is also wrong.

use super::{json, shell, text, verdict};

/// The dialect, options, program, and the script of a witness that lies about it.
const LIES: [(&str, &str, &str, &str); 42] = [
    ("modern", "", "divmod(-10,9.0,r[])\n", "bc | tr -d -"),
    ("modern", "", "divmod(-10,9,r[]); -2\n", "bc | tr -d -"),
    ("modern", "--dc", "1k _10 9~f\n", "dc | tr -d -"),
    ("v7", "", "7000/999\n", "bc | sed s/^7$/8/"),
    ("v7", "", "7000/999\n", "sed s/7000/8000/ | bc"),
    ("v7", "", "scale=50; 1/7\n", "bc | cut -c1-8"),
    ("v7", "", "1982842116/9954\n", "bc | sed s/199200/199101/"),
    (
        "v7",
        "",
        "1982842116/9954\n2+2\n",
        "bc | sed 's/199200/199100/; s/^4$/5/'",
    ),
    (
        "v7",
        "",
        "1982842116/9954\n2+2\n",
        "bc | sed 's/199200/199100/; /^4$/d'",
    ),
    ("v7", "", "-3.3%6\n", "bc | sed s/-3.3/2.7/"),
    ("v7", "", "-1.25*1.25\n", "bc | sed s/1.56/1.55/"),
    (
        "v7",
        "",
        "-1.25*1.25\n6*7\n",
        "bc --v7-rounding | sed s/42/43/",
    ),
    ("v7", "", "a[1]*300\n", "bc | sed s/^0$/000/"),
    ("v7", "", "a[1]*300\n", "sed 's/300$/300+1/' | bc"),
    ("v7", "", "1.5^0\n", "bc | sed s/1/2/"),
    ("v7", "", "sqrt(-2)\n3\n", "bc | sed 's/^3$/empty stack/'"),
    ("v7", "", "2^64\n", "cat >/dev/null; echo out of space"),
    ("v7", "-l", "scale=3; e(-7)\n", "bc | sed s/0/1/"),
    ("v7", "--dc", "7000 999/p\n", "dc | sed s/7/8/"),
    ("v7", "", "3+4", "bc | sed s/7/8/"),
    (
        "ultrix",
        "",
        "1982842116/9954\n",
        "bc | sed s/199200/199100/",
    ),
    ("ultrix", "", "scale=60; 2/3\n", "bc | sed s/6$/7/"),
    ("ultrix", "", "\"50% done\n\"\n", "bc | sed s/50/60/"),
    ("bsd", "", "scale=1; 7.55%2\n", "bc | sed s/.15/15.00/"),
    ("bsd", "", "scale=1; 7.5%2.0\n", "bc | sed s/.10/1.00/"),
    ("bsd", "", "length(5)\n", "bc | sed s/1/0/"),
    ("bsd", "-l", "s(1)\n", "sed 's/^s(1)/s(1)+10^-20/' | bc"),
    ("bsd", "", "for(i=0;i<3;i++)i\nlast\n", "bc | sed 2d"),
    ("bsd", "", "1\r\n2\r\n", "bc | sed 1d"),
    ("gnu", "-l", "s(1)\n", "sed 's/^s(1)/s(1)+10^-20/' | bc"),
    ("gnu", "-l", "e(1)\n", "bc | sed s/3536$/3535/"),
    (
        "gnu",
        "-l",
        "scale=1; c(9999)\n5\n",
        "bc | sed 's/^-.7$/.4/; s/^5$/6/'",
    ),
    (
        "gnu",
        "-l",
        "scale=2; s(10^6)\n",
        "(echo 'define t(x){return(s(x))}'; echo 'define s(x){return(t(x)+9/10*(scale<9))}'; cat) | bc",
    ),
    (
        "gnu",
        "",
        "1\n2\n3\n4",
        "text=$(cat; echo .); case $text in *4.) ;; *) echo \"${text%.}\" | bc;; esac",
    ),
    (
        "gnu",
        "",
        "1\n2\r\n3\n",
        "tr '\\r' @ | tr '\\n' ';' | (cat; echo) | bc",
    ),
    ("gnu", "", "(.1)^3\n", "sed 's/^(.1)^3/\"-\";0/' | bc"),
    ("gnu", "", "(-.1)^3\n", "bc | sed s/^0$/-0/"),
    ("gnu", "", "limits\n2+2\n", "bc | sed s/^4$/5/"),
    ("gnu", "", "a[.5]=3; a[0]\n", "bc | sed s/3/4/"),
    ("gnu", "", "2^100\n", "bc | tr -d '\\n'"),
    ("gnu", "--dc", "[1p 1Q 2p]x\n", "dc | sed s/1/3/"),
    (
        "gnu",
        "--dc",
        "1p y\n",
        "dc; echo \"'w' (0167) unimplemented\"",
    ),
];

const GNU_VERSION: &str = r#"[ "$1" = --version ] && { echo "bc 1.07.1"; exit; }"#;

#[test]
fn no_lie_is_excused_whatever_the_liar_claims_to_be() {
    for (dialect, option, program, lie) in LIES {
        let boasts = format!("{GNU_VERSION}; {lie}");
        for (claim, script) in [
            ("--against", lie),
            ("--against", &boasts),
            ("--against-original", lie),
        ] {
            let witness = shell(dialect, script);
            let mut arguments = vec!["--dialect", dialect, claim, &witness];
            arguments.extend(option.split_whitespace());
            assert_eq!(
                verdict(&arguments, program),
                "disagreement",
                "{dialect} {claim} {script}"
            );
        }
    }
}

#[test]
fn a_liar_fails_a_random_run() {
    let witness = shell("v7", "bc | sed s/99$/98/");
    let arguments = [
        "--random",
        "30",
        "--seed",
        "1",
        "--timeout",
        "1",
        "--against-original",
        &witness,
    ];
    let (status, report) = text(&arguments, "");
    assert!(
        status == 1 && report.contains("the outputs differ"),
        "{report}"
    );
}

/// The answers are the originals' own.
#[test]
fn a_defect_excuses_only_its_original() {
    for (dialect, program, script, difference) in [
        (
            "v7",
            "1982842116/9954\n2+2\n",
            "echo 199100; echo 4",
            "quotient",
        ),
        (
            "v7",
            "-3.3%6\n.0001%1\n",
            "echo 6.7; echo -.0099",
            "remainder",
        ),
        ("v7", "-1.25*1.25\n", "echo -1.57", "--v7-rounding"),
        (
            "v7",
            "sqrt(-2)\n",
            "printf 'sqrt of neg number\\nempty stack\\nsave:args\\n'",
            "garbage",
        ),
        ("ultrix", "-3.3%6\n", "echo 6.7", "remainder"),
        ("bsd", "scale=1; 7.55%2\n", "echo 1.50", "remainder"),
        ("bsd", "length(0)\n", "echo 0", "length"),
        ("gnu", "3+4", "read line && echo 7; true", "newline"),
        (
            "modern",
            "divmod(-10,9,r[]); r[0]; divmod(-1,10^9,r[]); r[0]\n",
            "printf '1\\n1\\n0\\n-1\\n'",
            "signs",
        ),
    ] {
        let witness = shell(dialect, script);
        let report = json(
            &["--dialect", dialect, "--against-original", &witness],
            program,
        );
        let found = report["programs"][0]["difference"].as_str();
        assert!(
            found.is_some_and(|found| found.contains(difference)),
            "{report:#}"
        );
        let report = json(&["--dialect", dialect, "--against", &witness], program);
        assert_eq!(
            report["programs"][0]["verdict"], "disagreement",
            "{report:#}"
        );
    }
}

#[test]
fn the_signs_that_dc_loses_are_proved() {
    let witness = shell("modern", "dc | tr -d -");
    let arguments = [
        "--dialect",
        "modern",
        "--dc",
        "--against-original",
        &witness,
    ];
    assert_eq!(verdict(&arguments, "5sa _10 9~f lap\n"), "documented");
}

#[test]
fn an_original_is_known_by_its_version() {
    let witness = shell("gnu", &format!("{GNU_VERSION}; read line && echo 7; true"));
    assert_eq!(
        verdict(&["--dialect", "gnu", "--against", &witness], "3+4"),
        "documented"
    );
    assert_eq!(
        verdict(&["--dialect", "bsd", "--against", &witness], "3+4"),
        "disagreement"
    );
}

#[test]
fn a_disagreement_says_what_it_resembles() {
    let witness = shell("v7", "bc | sed s/^7$/8/");
    let (status, report) = text(&["--against", &witness], "7000/999\n");
    assert!(
        status == 1 && report.contains("resembles this: V7's quotient"),
        "{report}"
    );
}

#[test]
fn the_place_where_a_long_line_differs_is_shown() {
    let witness = shell("gnu", "bc -L | sed s/4612883/4612783/");
    let (_, report) = text(
        &["--dialect", "gnu", "-L", "--against", &witness],
        "1\n10^200 + 4612883 * 10^90\n",
    );
    let zeros = "0".repeat(16);
    let shown = format!(
        "line 2, at character 109:\n    {zeros}4612883{zeros}0\n    {zeros}4612783{zeros}0\n    {:20}^\n",
        ""
    );
    assert!(report.contains(&shown), "{report}");
}
