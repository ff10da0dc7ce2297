//! A one-pass parser, with a function for each rule and no tree.
//!
//! A failure is sticky: the token becomes [`Token::Failed`], which no rule takes, and nothing more
//! is read or emitted until the parser has backed out to where the dialect recovers. That spares
//! the PDP-11 a test after every call.

mod definition;
mod expression;
mod modern;
mod on_demand;
mod statement;

use super::lexer::{Lexer, Token};
use super::names::Name;
use super::problem::{Outcome, Problem};
use super::streams::Severity;
use super::target::{Body, Op, Target};
use crate::dialect::{Feature, Recovery};
use crate::slices::Replay;
use crate::{Buffer, Error, Exit, Extensions, Port, SlicedPort};

/// After a syntax error, yacc kept quiet until it had accepted this many tokens.
const QUIET_TOKENS: u8 = 3;

/// Room for the longest keyword, so that `quit` is understood however full memory is.
const WORD_ROOM: usize = 16;

/// Code runs early only from this near the top of the machine stack, which the library needs.
const SHALLOW: usize = 16;

/// A span of code may be copied if it has no more than this much for each level of nesting allowed.
const COPIES_PER_LEVEL: usize = 1024;

/// A statement and its expression take two levels of recursion, though nothing is nested yet.
const UNNESTED: usize = 2;

/// What came of reading a line, a statement or a definition.
pub(super) enum Unit {
    /// The target has code to run.
    Runnable,
    /// It was defined, or dropped.
    Finished,
    End(Exit),
}

/// Where the parser is within the line, statement or definition at hand.
#[derive(Default)]
struct Position {
    /// Rules in progress that can recurse.
    depth: usize,
    braces: usize,
    /// Rules in progress that remember a position in the code.
    marks: usize,
    /// Bodies open, the function's included.
    bodies: usize,
    /// What `bodies` is directly inside the innermost loop; 0 outside any.
    loop_body: usize,
    in_function: bool,
    /// Whether some of the code has run already.
    ran_early: bool,
    /// Syntax errors recovered from.
    recoveries: usize,
    /// Calls, assignments and steps so far.
    effects: usize,
    /// The variable that was loaded last.
    loaded: Name,
    /// Whether anything has been assigned to a built-in variable.
    sets_global: bool,
}

pub(super) struct Parser<'a, T: Target<'a>> {
    token: Token,
    target: T,
    dialect: T::Dialect,
    lexer: Lexer,
    /// Room to join a constant in, where each digit is a token.
    digits: Buffer<u8>,
    position: Position,
    open_elses: Buffer<statement::OpenElse>,
    /// Why the token is [`Token::Failed`], and what it was before.
    failure: (Problem, Token),
    /// Tokens to accept before another syntax error is reported.
    quiet: u8,
    /// Where the latest assignment made the copy that is its value.
    copy: usize,
}

impl<'a, T: Target<'a>> Parser<'a, T> {
    pub(super) fn new(mut target: T) -> Self {
        Self {
            token: Token::Newline,
            dialect: target.streams().dialect,
            target,
            lexer: Lexer::new(),
            digits: Buffer::new(),
            position: Position::default(),
            open_elses: Buffer::new(),
            failure: (Problem::Reported, Token::End),
            quiet: 0,
            copy: 0,
        }
    }

    /// Compiles and runs all the input.
    pub(super) fn program(&mut self) -> Exit {
        loop {
            match self.unit() {
                Unit::Runnable => self.target.run(),
                Unit::Finished => {}
                Unit::End(status) => return status,
            }
        }
    }

    /// Compiles the next line, statement or definition.
    #[inline(always)]
    fn unit(&mut self) -> Unit {
        self.position = Position::default();
        if !(self.has(Feature::DISTANT_ELSE) && self.lexer.held.is_some()) {
            self.lexer.text.shed(WORD_ROOM);
        }
        if self.has(Feature::EXTENSIONS) {
            self.open_elses.shed(0);
        }
        self.target.reset();
        if let Some(status) = self.target.streams().status {
            return Unit::End(status);
        }
        // A terminator is passed only now, so that its statement has run before more is read.
        if matches!(self.token, Token::Newline | Token::Semicolon) {
            self.advance();
        }
        if self.dialect.recovery == Recovery::Block && self.quiet > 0 {
            self.resume_quietly();
        }
        match self.token {
            Token::End => return Unit::End(Exit::Success),
            Token::Define => self.definition(),
            _ => {
                self.line();
                if self.token != Token::Failed {
                    return Unit::Runnable;
                }
            }
        }
        if self.token == Token::Failed {
            if self.recovers_in_place() {
                self.target.reset();
                self.skip_statement(false);
                return Unit::Runnable;
            }
            self.recover();
        }
        Unit::Finished
    }

    fn line(&mut self) {
        let by_statement = matches!(self.dialect.recovery, Recovery::Statement | Recovery::Reset);
        loop {
            self.statement();
            if by_statement || !self.accept(Token::Semicolon) {
                break;
            }
            self.run_if_long();
        }
        if !matches!(self.token, Token::Newline | Token::Semicolon) {
            self.unexpected();
        }
    }

    /// Runs the first part of a line whose code would outgrow the engine.
    fn run_if_long(&mut self) {
        if !T::VERBATIM
            && !self.has(Feature::COMPILES_ON_DEMAND)
            && self.target.here() > self.target.streams().port.limits().line
            && self.position.marks == 0
            && self.position.depth < SHALLOW
            && self.token != Token::Failed
        {
            self.position.ran_early = true;
            self.target.run();
            if self.target.streams().status.is_some() {
                self.fail(Problem::Reported);
            }
        }
    }

    /// Skips the rest of whatever failed, at the top level.
    fn recover(&mut self) {
        let (problem, token) = self.failure;
        self.token = token;
        let by_line = self.dialect.recovery == Recovery::Reset
            || self.dialect.recovery == Recovery::Line && !matches!(problem, Problem::Engine(_));
        // So many braces are more likely a flood than a block that will be closed.
        let flood = self.position.braces > self.target.streams().port.limits().nesting / 2;
        let mut braces = self.position.braces;
        // Tokens that yacc would have accepted since it found the start of a statement again.
        let mut accepted = if problem == Problem::Syntax {
            0
        } else {
            QUIET_TOKENS
        };
        loop {
            if accepted < QUIET_TOKENS && (accepted > 0 || self.can_begin_statement()) {
                accepted += 1;
            }
            match self.token {
                Token::End => return,
                Token::Newline if braces == 0 || by_line || flood => {
                    if self.dialect.recovery == Recovery::Block && accepted > 0 {
                        self.quiet = QUIET_TOKENS - accepted;
                    }
                    return;
                }
                Token::OpenBrace => braces = braces.saturating_add(1),
                Token::CloseBrace => braces = braces.saturating_sub(1),
                _ => {}
            }
            if !self.skip_token() {
                return;
            }
        }
    }

    fn can_begin_statement(&self) -> bool {
        self.token.begins_statement()
            || (self.token, self.lexer.op) == (Token::Binary, Op::Subtract)
    }

    /// An error so soon after the last does not spoil its line, whose first statement still runs.
    fn resume_quietly(&mut self) {
        self.quiet = 0;
        while !(self.can_begin_statement()
            || matches!(
                self.token,
                Token::Newline | Token::Semicolon | Token::End | Token::Failed | Token::Define
            ))
        {
            self.report(Severity::Error, Problem::Syntax);
            self.advance();
        }
    }

    #[inline(always)]
    fn recovers_in_place(&self) -> bool {
        self.dialect.recovery == Recovery::Statement && self.failure.0 == Problem::Syntax
    }

    /// Skips to the end of the statement that failed, as yacc did.
    fn skip_statement(&mut self, in_block: bool) {
        self.token = self.failure.1;
        self.position.recoveries = self.position.recoveries.wrapping_add(1);
        self.target.dropped();
        while !(matches!(self.token, Token::Newline | Token::Semicolon | Token::End)
            || (in_block && self.token == Token::CloseBrace))
        {
            if !self.skip_token() {
                self.failure = (Problem::Reported, Token::Newline);
                self.token = if in_block {
                    Token::Failed
                } else {
                    Token::Newline
                };
                self.position.braces = 0;
                return;
            }
        }
    }

    /// Reads a token for no purpose but to find the end. False if there is no point in going on.
    fn skip_token(&mut self) -> bool {
        if self.target.streams().status.is_none() {
            match self.next_token() {
                Ok(token) => self.token = token,
                Err(problem @ (Problem::Quit | Problem::OpenEnd | Problem::Engine(Error::Io))) => {
                    self.report(Severity::Error, problem);
                    self.token = Token::Illegal;
                }
                Err(Problem::Engine(Error::Interrupted)) => {
                    self.token = Token::Newline;
                    return false;
                }
                Err(_) => self.token = Token::Illegal,
            }
            return true;
        }
        false
    }

    /// Accepts the token and reads the next.
    fn advance(&mut self) {
        if self.token == Token::Failed {
            return;
        }
        if self.dialect.recovery == Recovery::Statement {
            self.quiet = self.quiet.saturating_sub(1);
        }
        loop {
            self.token = Token::Illegal;
            match self.next_token() {
                Ok(token) => self.token = token,
                Err(Problem::IllegalCharacter) if self.dialect.recovery == Recovery::Line => {
                    self.report(Severity::Error, Problem::IllegalCharacter);
                    if self.target.streams().status.is_none() {
                        continue;
                    }
                    return self.fail(Problem::Reported);
                }
                Err(Problem::Engine(Error::Interrupted)) => {
                    // Ctrl-C at the keyboard withdraws whatever is unfinished.
                    (self.token, self.position.braces) = (Token::Newline, 0);
                    return self.fail(Problem::Reported);
                }
                Err(problem) => {
                    if problem == Problem::OpenEnd {
                        self.position.braces = 0;
                    }
                    return self.fail(problem);
                }
            }
            break;
        }
        if self.has(Feature::POSIX_MODES) && self.lexer.is_extension {
            self.extension("");
        }
        if self.has(Feature::EXTENSIONS) && self.token == Token::LongName {
            match self.target.names().intern(&self.lexer.text) {
                Ok(name) => (self.token, self.lexer.name) = (Token::Name, name),
                Err(error) => self.fail(error.into()),
            }
        }
    }

    fn accept(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, token: Token) {
        if !self.accept(token) {
            self.unexpected();
        }
    }

    #[inline(always)]
    fn has(&self, feature: Feature) -> bool {
        self.dialect.has(feature)
    }

    /// Applies `-s` and `-w` to `what`, or to the token if that is empty.
    fn extension(&mut self, what: &str) {
        if !self.has(Feature::POSIX_MODES) || self.token == Token::Failed {
            return;
        }
        let severity = match self.target.streams().settings.extensions {
            Extensions::Allow => return,
            Extensions::Warn => Severity::Warning,
            Extensions::Refuse => Severity::Error,
        };
        let subject = if what.is_empty() {
            &self.lexer.text
        } else {
            what.as_bytes()
        };
        self.target.report(severity, Problem::Extension, subject);
        if severity == Severity::Error {
            self.fail(Problem::Reported);
        }
    }

    fn unexpected(&mut self) {
        self.fail(if self.token == Token::End {
            Problem::OpenBlock
        } else {
            Problem::Syntax
        });
    }

    #[inline(never)]
    fn fail(&mut self, problem: Problem) {
        if self.token == Token::Failed {
            return;
        }
        if problem != Problem::Syntax || self.quiet == 0 {
            self.report(Severity::Error, problem);
        }
        self.failure = (problem, self.token);
        self.token = Token::Failed;
        if self.recovers_in_place() {
            self.quiet = QUIET_TOKENS;
        }
    }

    fn report(&mut self, severity: Severity, problem: Problem) {
        let subject: &[u8] = match self.token {
            Token::Newline => b"newline",
            Token::String => b"string",
            _ => &self.lexer.text,
        };
        self.target.report(severity, problem, subject);
    }

    #[inline]
    fn check(&mut self, outcome: Outcome) {
        if let Err(problem) = outcome {
            self.fail(problem);
        }
    }

    /// Counts a level of recursion, which the caller ends by lowering `depth`.
    fn descend(&mut self) {
        self.position.depth += 1;
        let nesting = self.target.streams().port.limits().nesting;
        if self.position.depth > nesting.saturating_add(UNNESTED) {
            self.fail(Error::NestedTooDeep.into());
        }
    }

    fn emit(&mut self, op: Op, argument: usize) {
        if self.token != Token::Failed {
            let outcome = self.target.emit(op, argument);
            self.check(outcome);
        }
    }

    /// Emits the token's text, and accepts it.
    fn literal(&mut self, op: Op) {
        let outcome = self.target.literal(op, &self.lexer.text);
        self.check(outcome);
        self.advance();
    }

    fn repeat(&mut self, from: usize, to: usize) {
        // Subscripts that are copied within subscripts double the code at each level.
        if to.wrapping_sub(from) / COPIES_PER_LEVEL > self.target.streams().port.limits().nesting {
            self.fail(Error::NestedTooDeep.into());
        }
        if self.token != Token::Failed {
            let outcome = self.target.repeat(from, to);
            self.check(outcome);
        }
    }

    /// Moves a span of code to the end.
    fn postpone(&mut self, from: usize, to: usize) {
        self.repeat(from, to);
        self.remove(from, to);
    }

    fn remove(&mut self, from: usize, to: usize) {
        if self.token != Token::Failed {
            self.target.remove(from, to);
        }
    }

    fn label(&mut self) -> usize {
        self.target.label().unwrap_or_else(|problem| {
            self.fail(problem);
            0
        })
    }

    fn close(&mut self, body: Body, start: usize, label: usize) {
        if self.token != Token::Failed {
            let outcome = self.target.close(body, start, label);
            self.check(outcome);
        }
    }

    pub(super) fn target(&mut self) -> &mut T {
        &mut self.target
    }
}

impl<'a, P: SlicedPort + 'a, T: Target<'a, Port = Replay<P>>> Parser<'a, T> {
    /// Compiles the next unit, and starts it again each time that input runs dry within it.
    /// What compiling does to the target, such as making names, comes out the same when repeated.
    pub(super) async fn unit_in_slices(&mut self) -> Unit {
        self.target.streams().port.count_step().await;
        loop {
            let reading = match self.lexer.bookmark() {
                Ok(lexer) => (self.token, lexer, self.quiet, self.failure),
                Err(problem) => {
                    self.report(Severity::Error, problem);
                    return Unit::End(self.dialect.fatal_exit());
                }
            };
            let bookmark = self.target.streams().bookmark();
            let unit = self.unit();
            if self.target.streams().port.was_fed().await {
                return unit;
            }
            (self.token, self.lexer, self.quiet, self.failure) = reading;
            self.target.streams().go_back(bookmark);
        }
    }
}
