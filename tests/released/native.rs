//! `bc-native`, as released.

use bc_core::number::Integer;
use bc_core::{Dialect, Settings, Status};
use bc_native::{
    BcCommand, BcOptions, BigInt, Captured, DcCommand, DcOptions, Decoded, Decoder, Environment,
    Hint, Hints, Job, Language, MAX_DIGITS, Source, Stopper, UsageError, capture, parse_arguments,
    unavailable,
};
use std::fmt::{Debug, Display};
use std::io::BufRead;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

const _: fn(Captured) -> Vec<u8> = |it| it.output;
const _: fn(Captured) -> Vec<u8> = |it| it.errors;
const _: fn(Captured) -> Status = |it| it.status;
const _: fn(Captured) -> bool = |it| it.stopped;
implements!(Captured: Clone + Eq + PartialEq + Send + Sync + Debug);

const _: fn(&Stopper) = Stopper::stop;
const _: fn(&Stopper) -> bool = Stopper::is_stopped;
implements!(Stopper: Clone + Default + Send + Sync + Debug);

const _: fn(&Job, &[u8], Option<Duration>, &Stopper) -> Captured = capture;

const _: fn() -> ExitCode = BcCommand::main;
implements!(BcCommand: Send + Sync + clap::Args + clap::CommandFactory + clap::FromArgMatches + clap::Parser + Debug);

const _: fn() -> ExitCode = DcCommand::main;
implements!(DcCommand: Send + Sync + clap::Args + clap::CommandFactory + clap::FromArgMatches + clap::Parser + Debug);

fn call_parse_arguments<P: clap::Parser>() -> Result<P, ExitCode> {
    parse_arguments::<P>()
}

fn decoded_new<R: BufRead>(reader: R) -> Decoded<R> {
    Decoded::new(reader)
}
fn decoded_read_piece<R: BufRead>(
    this: &mut Decoded<R>,
    text: &mut Vec<u8>,
) -> std::io::Result<()> {
    Decoded::read_piece(this, text)
}

const _: fn() -> Decoder = Decoder::new;
const _: fn(&mut Decoder, &[u8], &mut Vec<u8>) = Decoder::push;
const _: fn(&mut Decoder, &mut Vec<u8>) = Decoder::finish;
implements!(Decoder: Default + Send + Sync + Debug);

const _: fn(&Path, &std::io::Error) -> String = unavailable;

implements!(Hint: Clone + Eq + PartialEq + Send + Sync + Debug + Display);

const _: fn(&Job) -> Hints = Hints::new;
const _: fn(&mut Hints) = Hints::repeat;
const _: fn(&mut Hints, &Source) = Hints::begin;
const _: fn(&mut Hints, &[u8]) -> Vec<Hint> = Hints::watch;
const _: fn(&mut Hints, &[u8]) -> Vec<Hint> = Hints::watch_output;
const _: fn(&mut Hints) -> Vec<Hint> = Hints::end;
implements!(Hints: Send + Sync + Debug);

implements!(BigInt: Clone + Eq + PartialEq + Send + Sync + Integer + Debug);

const _: usize = MAX_DIGITS;

const _: fn(Job) -> Language = |it| it.language;
const _: fn(Job) -> &'static Dialect = |it| it.dialect;
const _: fn(Job) -> Settings = |it| it.settings;
const _: fn(Job) -> Vec<Source> = |it| it.sources;
const _: fn(Job) -> bool = |it| it.interactive;
const _: fn(Job) -> bool = |it| it.quiet;
const _: fn(Job) -> bool = |it| it.hints;
const _: fn(Language, &'static Dialect) -> Job = Job::new;
implements!(Job: Clone + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Language) = |it| match it {
    Language::Bc | Language::BcToDc | Language::Dc => {}
};
implements!(Language: Clone + Copy + Eq + PartialEq + Send + Sync + Debug);

const _: fn(Vec<u8>) -> Source = Source::Expressions;
const _: fn(PathBuf) -> Source = Source::File;
const _: fn(String, Vec<u8>) -> Source = |name, bytes| Source::Text { name, bytes };
const _: fn(Source) = |it| match it {
    Source::Expressions(..) | Source::File(..) | Source::Text { .. } | Source::StandardInput => {}
};
const _: fn(&Source) -> String = Source::name;
implements!(Source: Clone + Eq + PartialEq + Send + Sync + Debug);

const _: fn(&BcOptions, &Environment) -> Result<Job, UsageError> = BcOptions::job;
implements!(BcOptions: Clone + Default + Send + Sync + clap::Args + clap::FromArgMatches + Debug);

const _: fn(&DcOptions, &Environment) -> Result<Job, UsageError> = DcOptions::job;
implements!(DcOptions: Clone + Default + Send + Sync + clap::Args + clap::FromArgMatches + Debug);

const _: fn() -> Environment = Environment::of_process;
const _: fn(Environment, &str) -> Environment = Environment::without;
implements!(Environment: Clone + Default + Send + Sync + Debug);

const _: fn(String) -> UsageError = UsageError::UnknownDialect;
const _: fn(&'static str, &'static str, &'static str) -> UsageError =
    |option, dialect, cure| UsageError::WrongDialect {
        option,
        dialect,
        cure,
    };
const _: fn(String) -> UsageError = UsageError::EnvironmentArguments;
const _: &[UsageError] = &[UsageError::CompiledLibrary];
implements!(UsageError: Eq + PartialEq + Send + Sync + std::error::Error + Debug + Display);
