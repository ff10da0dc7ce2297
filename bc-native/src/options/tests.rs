use super::*;

fn environment(name: &str, variables: &[(&'static str, &str)]) -> Environment {
    Environment {
        command_name: name.into(),
        variables: variables
            .iter()
            .map(|&(name, value)| (name, value.into()))
            .collect(),
    }
}

fn bc(line: &str, environment: &Environment) -> Result<Job, UsageError> {
    let parsed = EnvironmentArguments::try_parse_from(line.split_whitespace());
    parsed.expect(line).options.job(environment)
}

#[test]
fn the_option_outranks_the_variable_and_the_variable_the_name() {
    for (name, variable, line, dialect) in [
        ("bc-native", "", "", "v7"),
        ("bc", "", "", "gnu"),
        ("bc", "bsd", "", "bsd"),
        ("bc", "bsd", "--dialect Ultrix", "ultrix"),
        ("bc", "nonsense", "--dialect bsd --dialect v7", "v7"),
    ] {
        let job = bc(line, &environment(name, &[("BC_DIALECT", variable)])).unwrap();
        assert_eq!(
            job.dialect.name, dialect,
            "BC_DIALECT={variable} {name} {line}"
        );
    }
}

#[test]
fn the_environments_arguments_come_first() {
    let job = bc(
        "b.bc -e 1 -l -e -2",
        &environment("bc", &[("BC_ENV_ARGS", "-l -w a.bc")]),
    )
    .unwrap();
    assert_eq!(job.settings.extensions, Extensions::Warn);
    let expected = [
        Source::File("a.bc".into()),
        Source::Expressions(b"1\n-2\n".to_vec()),
        Source::File("b.bc".into()),
        Source::StandardInput,
    ];
    assert_eq!(job.sources, expected);
}

#[test]
fn modern_runs_its_sources_in_the_order_given() {
    let (file, lines) = (
        |name: &str| Source::File(name.into()),
        |text: &str| Source::Expressions(text.into()),
    );
    let environment = environment(
        "",
        &[("BC_DIALECT", "modern"), ("BC_ENV_ARGS", "'a b' -I 8")],
    );
    let first = [lines("ibase=8;\n"), file("a b")];
    for (line, sources) in [
        ("c", vec![file("c"), Source::StandardInput]),
        (
            "c -e 1 -e 2 -f d",
            vec![file("c"), lines("1\n2\n"), file("d")],
        ),
        ("-f - -e 1", vec![lines("1\n"), Source::StandardInput]),
    ] {
        let job = bc(line, &environment).unwrap();
        assert_eq!(job.sources, [&first[..], &sources].concat(), "{line}");
    }
}

#[test]
fn line_length_is_read_as_gnu_reads_it() {
    for (text, length) in [
        ("", Some(0)),
        ("wide", Some(0)),
        (" 20 columns", Some(20)),
        ("3", Some(3)),
        ("2", None),
        ("-40", None),
    ] {
        assert_eq!(line_length(text), length, "{text:?}");
    }
}

#[test]
fn senseless_combinations_are_refused_by_name() {
    for (line, variable, named) in [
        ("-c --dialect gnu", ("BC_DIALECT", ""), "-c does not"),
        ("-s", ("BC_DIALECT", ""), "--dialect gnu"),
        ("--v7-rounding", ("BC_DIALECT", "bsd"), "--v7-rounding"),
        ("-g", ("BC_DIALECT", "gnu"), "--dialect modern"),
        ("-E 1", ("BC_DIALECT", ""), "--dialect modern"),
        ("-S x", ("BC_DIALECT", ""), "--scale"),
        ("-r if", ("BC_DIALECT", "modern"), "keyword"),
        ("--dialect modern", ("BC_ENV_ARGS", "-e '1"), "not closed"),
        ("-cl", ("BC_DIALECT", ""), "library"),
        ("", ("BC_DIALECT", "v8"), "v8"),
        ("--dialect gnu", ("BC_ENV_ARGS", "--bogus"), "--bogus"),
    ] {
        let error = bc(line, &environment("", &[variable])).unwrap_err();
        assert!(error.to_string().contains(named), "{line}: {error}");
    }
}
