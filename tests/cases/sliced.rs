//! The host engine in slices writes what it writes in one piece.

use bc_core::{Dialect, Status, Stream};
use bc_native::{
    Activity, BcOptions, Calculator, DcOptions, Environment, Job, Language, Source, Stopper,
    capture,
};
use clap::Parser;

use crate::command::text;
use crate::recorded::{Case, check_folder};

/// Standard output and standard error.
#[derive(Debug, Default, PartialEq)]
struct Written(Vec<u8>, Vec<u8>);

/// Runs slices until the calculator stops by itself, and adds what it wrote to `written`.
fn settle(calculator: &mut Calculator, steps: u64, written: &mut Written) -> Activity {
    loop {
        let activity = calculator.run(steps);
        for (stream, bytes) in calculator.take_output() {
            match stream {
                Stream::Output => written.0.extend(bytes),
                Stream::Error => written.1.extend(bytes),
            }
        }
        if activity != Activity::Running {
            return activity;
        }
    }
}

/// How a sliced run departs from a whole one, if it does, when fed in pieces of several sizes.
fn difference(job: &Job, input: &str) -> Option<String> {
    let whole = capture(job, input.as_bytes(), None, &Stopper::default());
    let wanted = Written(whole.output, whole.errors);
    [(1, 1), (7, 3), (usize::MAX, 1000)]
        .into_iter()
        .find_map(|(size, steps)| {
            let (mut calculator, mut written) = (Calculator::new(job), Written::default());
            for piece in input.as_bytes().chunks(size) {
                settle(&mut calculator, steps, &mut written);
                calculator.send(piece);
            }
            settle(&mut calculator, steps, &mut written);
            calculator.end_input();
            let end = settle(&mut calculator, steps, &mut written);
            let shown = |written: &Written| (text(&written.0), text(&written.1));
            (written != wanted || end != Activity::Ended(whole.status)).then(|| {
                let (got, wanted) = (shown(&written), shown(&wanted));
                format!("in pieces of {size}: {end:?} and {got:?}, not {wanted:?}")
            })
        })
}

#[derive(Parser)]
struct Command<Options: clap::Args> {
    #[command(flatten)]
    options: Options,
}

/// The job of a case with its files in memory, unless its command line is refused or names a
/// missing file.
fn job_of(case: &Case, dialect: &str, is_dc: bool) -> Option<Job> {
    let environment = (case.env.iter()).fold(Environment::default(), |all, (name, value)| {
        all.with(name.clone().leak(), value)
    });
    let words = ["bc", "--dialect", dialect].into_iter();
    let words = words.chain(case.args.iter().map(String::as_str));
    let mut job = if is_dc {
        (Command::<DcOptions>::try_parse_from(words).ok()?.options).job(&environment)
    } else {
        (Command::<BcOptions>::try_parse_from(words).ok()?.options).job(&environment)
    }
    .ok()?;
    // A run that ends at an error may end before the rest of the line, which a hint needs.
    job.hints &= !job.dialect.stops_at_errors();
    for source in &mut job.sources {
        let name = source.name();
        if let Source::File(_) = source {
            let bytes = case.files.get(&name)?.clone().into_bytes();
            *source = Source::Text { name, bytes };
        }
    }
    Some(job)
}

#[test]
fn every_recorded_case_gives_the_same_bytes() {
    for dialect in Dialect::EVERY {
        // The typed cases go on after errors.
        let (typed, dialect) = (
            (!dialect.stops_at_errors()).then_some("typed"),
            dialect.name,
        );
        for folder in [dialect, &format!("dc-{dialect}")].into_iter().chain(typed) {
            check_folder(folder, |case| {
                match job_of(case, dialect, folder.starts_with("dc-")) {
                    Some(job) => difference(&job, &case.input),
                    None if case.error || matches!(case.status, Some(1 | 4)) => None,
                    None => Some("it makes no job".into()),
                }
            });
        }
    }
}

#[test]
fn input_may_run_dry_anywhere() {
    let callers = "define a(x){\nauto i\nfor(i=0;i<3;i++)scale\nreturn(.8)\n}\ns(1);c(1);scale\n";
    let failing =
        "define s(x){\nreturn(1+c(x))\n}\nc(1);scale\ndefine s(x){\nreturn(q[-1])\n}\nc(1)\n";
    for (language, input) in [
        (Language::Bc, "x=read()+read()\n12 3\\\n4\nx\nread()\n"),
        (
            Language::Bc,
            "define f(x){\nlimit;warranty\n1+*2\n$\n}\nf(1)\n",
        ),
        (Language::Bc, callers),
        (Language::Bc, failing),
        (Language::BcToDc, "if(1){\nwhile(0){\n1\n}\n+*\n2\n}\n3\n"),
        (
            Language::Dc,
            "[?p]x 1p\n2 3+\n[[1]x]x2p [s]xalap 7 3[:]xb 3;bp\n",
        ),
        (Language::Dc, "[1p 1J 2p]x 3p [M]sa M 4p !ls\n1 2<aeb f\n"),
    ] {
        for &dialect in Dialect::EVERY {
            let mut job = Job::new(language, dialect);
            job.is_typed = true;
            job.settings.math_library = language == Language::Bc;
            assert_eq!(difference(&job, input), None, "{} {input:?}", dialect.name);
        }
    }
}

#[test]
fn an_endless_program_returns_after_each_slice_until_it_is_interrupted() {
    for (language, endless, next) in [
        (Language::Bc, "x=7;while(1){}\n", "x\n"),
        (Language::Bc, "x=7;while(.5){}\n", "x\n"),
        (
            Language::Bc,
            "x=7\ndefine a(x){\nwhile(1){}\n}\ns(1)\n",
            "x\n",
        ),
        (Language::Dc, "7[lax]dsax\n", "p\n"),
    ] {
        let mut job = Job::new(language, &Dialect::V7);
        job.settings.math_library = language == Language::Bc;
        let (mut calculator, mut written) = (Calculator::new(&job), Written::default());
        calculator.send(format!("{endless}{next}").as_bytes());
        for _ in 0..100 {
            assert_eq!(calculator.run(10), Activity::Running, "{endless}");
        }
        calculator.interrupt();
        assert_eq!(settle(&mut calculator, 10, &mut written), Activity::Waiting);
        assert_eq!(text(&written.0), "7\n", "{endless}");
        assert_eq!(text(&written.1).matches("interrupted").count(), 1);
    }
}

#[test]
fn an_interrupt_during_a_wait_withdraws_what_is_unfinished() {
    for unfinished in ["", "1+", "{\nx=9\n", "define f(x){\n", "\"a", "x=read()\n"] {
        let mut calculator = Calculator::new(&Job::new(Language::Bc, &Dialect::GNU));
        let mut written = Written::default();
        calculator.send(format!("x=3\n{unfinished}").as_bytes());
        assert_eq!(settle(&mut calculator, 5, &mut written), Activity::Waiting);
        calculator.interrupt();
        calculator.send(b"x\n");
        settle(&mut calculator, 5, &mut written);
        assert_eq!(text(&written.0), "3\n", "{unfinished:?}");
    }
}

#[test]
fn a_file_is_reported_as_missing_in_its_turn() {
    let mut job = Job::new(Language::Bc, &Dialect::GNU);
    job.sources = vec![
        Source::Expressions(b"1\n".to_vec()),
        Source::File("Cargo.toml".into()),
    ];
    let mut written = Written::default();
    let end = settle(&mut Calculator::new(&job), 5, &mut written);
    assert_eq!(end, Activity::Ended(Status::Failure));
    assert_eq!(text(&written.0), "1\n");
    assert!(text(&written.1).contains("Cargo.toml is unavailable"));
}

#[test]
fn the_deepest_nesting_fits_a_small_stack() {
    let deepest = || {
        for opening in ["(", "f(", "a[x=", "{", "for(;;)", "if(1)"] {
            let mut calculator = Calculator::new(&Job::new(Language::Bc, &Dialect::GNU));
            let mut written = Written::default();
            calculator.send(opening.repeat(2000).as_bytes());
            settle(&mut calculator, 5, &mut written);
            assert!(text(&written.1).contains("too deep"), "{opening}");
        }
    };
    let thread = std::thread::Builder::new().stack_size(512 << 10);
    thread.spawn(deepest).unwrap().join().unwrap();
}
