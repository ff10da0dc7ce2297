//! What the code that rustc writes for `#[test]` expects of the crate `test`.
//!
//! `bc11 build --test` gives this crate that name too. A panic ends the program, so each run does
//! one thing: without an argument it lists the tests, and with a test's number it runs that one.
#![allow(missing_docs)]

pub use self::TestFn::StaticTestFn;
pub use self::TestName::StaticTestName;
use crate::start::Termination;
use crate::{args, exit, print};

pub struct TestDescAndFn {
    pub desc: TestDesc,
    pub testfn: TestFn,
}

pub struct TestDesc {
    pub name: TestName,
    pub ignore: bool,
    pub ignore_message: Option<&'static str>,
    pub source_file: &'static str,
    pub start_line: usize,
    pub start_col: usize,
    pub end_line: usize,
    pub end_col: usize,
    pub compile_fail: bool,
    pub no_run: bool,
    pub should_panic: ShouldPanic,
    pub test_type: TestType,
}

pub enum TestName {
    StaticTestName(&'static str),
}

pub enum TestFn {
    StaticTestFn(fn() -> u8),
}

pub enum ShouldPanic {
    No,
    Yes,
    YesWithMessage(&'static str),
}

pub enum TestType {
    UnitTest,
    IntegrationTest,
    Unknown,
}

pub fn assert_test_result(result: impl Termination) -> u8 {
    result.report()
}

/// Lists each test as its flags, its name and the message that its panic must hold, each ending in
/// a zero byte. The flags are `p` if it should panic, and `i` if it is ignored.
pub fn test_main_static_abort(tests: &[&TestDescAndFn]) {
    if let Some(number) = args().nth(1) {
        let test = number.parse().ok().and_then(|at: usize| tests.get(at));
        let StaticTestFn(run) = test.expect("there is no such test").testfn;
        exit(run());
    }
    for TestDescAndFn { desc, .. } in tests {
        let StaticTestName(name) = desc.name;
        let (panics, message) = match desc.should_panic {
            ShouldPanic::No => ("", ""),
            ShouldPanic::Yes => ("p", ""),
            ShouldPanic::YesWithMessage(message) => ("p", message),
        };
        let ignored = if desc.ignore { "i" } else { "" };
        print!("{panics}{ignored}\0{name}\0{message}\0");
    }
}
