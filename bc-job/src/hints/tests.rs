use bc_core::Dialect;

use super::*;

const OLD: &[&Dialect] = &[&Dialect::V7, &Dialect::ULTRIX];
const NEW: &[&Dialect] = &[&Dialect::BSD, &Dialect::GNU];
const GNU: &[&Dialect] = &[&Dialect::GNU];
const MODERN: &[&Dialect] = &[&Dialect::MODERN];
const ALL: &[&Dialect] = &Dialect::ALL;
const BEFORE_GNU: &[&Dialect] = &[&Dialect::V7, &Dialect::ULTRIX, &Dialect::BSD];

/// The hints for `text`, which must not depend on how it is cut.
fn hints(language: Language, dialect: &'static Dialect, text: &[u8]) -> Vec<String> {
    let [whole, bytewise] = [text.len().max(1), 1].map(|piece| {
        let mut hints = Hints::new(&Job::new(language, dialect));
        hints.begin(&Source::StandardInput);
        let mut given: Vec<_> = text
            .chunks(piece)
            .flat_map(|text| hints.watch(text))
            .collect();
        given.extend(hints.end());
        given
    });
    assert_eq!(whole, bytewise);
    whole.iter().map(Hint::to_string).collect()
}

/// Each row must give one hint with the words in it, or none if they are empty.
fn check(language: Language, rows: &[(&[&'static Dialect], &str, &str)]) {
    for &(dialects, text, words) in rows {
        for dialect in dialects {
            let given = hints(language, dialect, text.as_bytes());
            let is_right = match &given[..] {
                [] => words.is_empty(),
                [hint] => !words.is_empty() && hint.contains(words),
                _ => false,
            };
            assert!(
                is_right,
                "{text:?} in {}: wanted {words:?}, got {given:?}",
                dialect.name
            );
        }
    }
}

#[test]
fn slips_are_named_with_their_cure() {
    check(
        Language::Bc,
        &[
            (ALL, "2.5e-3*4", "exponent notation"),
            (ALL, "1\n/*\n*/ 1e6", "stdin:3: hint: bc has no exponent"),
            (ALL, "2.5E+3", "exponent notation"),
            (ALL, "x=1E5\r\n", "exponent notation"),
            (ALL, "ibase=16\nibase=A\n1E5", "exponent notation"),
            (ALL, "sin(1)", "with -l, type s(x)"),
            (NEW, "log(100)", "or log(x,base) with --dialect modern"),
            (NEW, "define log(x) {\n}\nlog(2)", ""),
            (ALL, "5!", "no factorial"),
            (NEW, "5 != !1", ""),
            (ALL, "2,5*2", "comma"),
            (ALL, "f((1,000+2))", "comma"),
            (ALL, "sqrt(2,5)", "comma"),
            (ALL, "1.000.000", "thousands"),
            (ALL, "1'000", "thousands"),
            (NEW, "1 000", "thousands"),
            (ALL, "6×7", "× is not understood; type *"),
            (ALL, "6 − 7", "− is not"),
            (ALL, "1\u{A0}000", "U+00A0"),
            (ALL, "+5", "unary plus"),
            (ALL, "2*(+5)", "unary plus"),
            (ALL, "if (x) +5", "unary plus"),
            (ALL, "x= +5", "unary plus"),
            (NEW, "x=+5", "x+=5"),
            (ALL, "ibase=2\nobase=16", "before ibase"),
            (ALL, "ibase=16; obase=10; FF", "read in ibase 16"),
            (ALL, "ibase=8; ibase=10", "ibase=A"),
            (ALL, "ibase=16; ff", "capitals"),
            (ALL, "ibase=16; 1e5", "capitals"),
            (ALL, "0xFF", "0x"),
            (ALL, "2^0.5", "e(y*l(x))"),
            (ALL, "8^(1/3)", "integer"),
            (ALL, "2^(-1.5)", "integer"),
            (ALL, "2**8", "type ^"),
            (ALL, "6 x 7", "type *"),
            (ALL, "80*15%", "percentage"),
            (ALL, "A=5", "lower case"),
            (ALL, "4*a(1)", "-l"),
            (OLD, "x=-5", "x= -5"),
            (ALL, "help", "quit to leave"),
            (ALL, "help sqrt", "quit to leave"),
            (ALL, "?", "quit to leave"),
            (ALL, "exit", "no exit; type quit"),
            (ALL, "exit()", "type quit"),
            (ALL, "if (x) exit(1)", "type quit"),
            (ALL, "QUIT", "type quit"),
            (
                GNU,
                "1700000005.N",
                "the N in 1700000005.N is read as a digit",
            ),
            (GNU, "12G*2", "the G in 12G"),
            (GNU, "define f() {\n}\n2*PI", "lower case"),
            (GNU, "ibase=16; 1G", "ibase 16"),
            (ALL, "FF+1", "ibase=16"),
            (ALL, "ibase=8; 19", "ibase=A"),
            (ALL, "1\r/*\r\n*/\r+2\r", "stdin:4: hint: bc has no unary"),
            (NEW, "# note\r2,5\r", "stdin:2: hint: a comma"),
        ],
    );
}

#[test]
fn newer_syntax_names_the_dialect() {
    check(
        Language::Bc,
        &[
            (&[&Dialect::V7], "x+=1", "+=; use --dialect ultrix"),
            (OLD, "total=1", "total; use --dialect bsd"),
            (OLD, "result=1", "long names"),
            (OLD, "x1=1", "long names"),
            (OLD, "scale=1000", "99"),
            (OLD, "2^10000", "9999"),
            (OLD, "if (x) 1 else 2", "else"),
            (OLD, "print 1,2", "print"),
            (OLD, "1 # it's \"one\n2", "#"),
            (OLD, "if (a && b) 1", "&&"),
            (OLD, "3>2", "comparisons"),
            (OLD, "for (;;) break", "left out"),
            (OLD, "define f(x) {\nreturn x\n}", "return"),
            (OLD, "define f(x)\n{\n}", "same line"),
            (BEFORE_GNU, "define f(x) { return (x); }", "--dialect gnu"),
            (BEFORE_GNU, "define void f() {\n}", "void"),
            (BEFORE_GNU, "define f(*a[]) {\n}", "reference"),
            (BEFORE_GNU, "x=read()", "read()"),
            (BEFORE_GNU, "halt", "halt"),
            (BEFORE_GNU, "a[5000]=1", "subscript"),
            (BEFORE_GNU, "if (x)\n\t1", "empty body"),
            (&[&Dialect::BSD], "ibase=36", "16"),
        ],
    );
}

#[test]
fn modern_is_named_where_it_is_the_cure() {
    check(
        Language::Bc,
        &[
            (ALL, "1e12", "--dialect modern"),
            (ALL, "abs(-3)", "no abs(); use --dialect modern"),
            (ALL, "r(2/3,2)", "--dialect modern with -l"),
            (ALL, "sin(1)", "--dialect modern"),
            (ALL, "7.9$", "no $ operator; use --dialect modern"),
            (ALL, "x@2", "no @ operator"),
            (ALL, "1<<2", "no << operator"),
            (NEW, "if (x) 1\nelse 2", "--dialect modern"),
            (NEW, "define abs(x) {\n}\nabs(1)", ""),
            (
                MODERN,
                "1e12; 2.5e-3; x$ + 1; x@2; 1<<2; abs(1); stream 1,2",
                "",
            ),
            (MODERN, "if (x) 1\nelse 2", ""),
            (MODERN, "1e+3", "takes no +"),
            (MODERN, "1E+3", "type 2.5e3"),
            (MODERN, "sin(1)", "start bc with -l"),
            (MODERN, "ln(2)", "type l(x)"),
            (MODERN, "2^.5", "p(x,y)"),
            (MODERN, "5!", "f(n)"),
            (MODERN, "define abs(x) {\n}", "-r abs"),
            (MODERN, "define f(x, seed) {\n}", "-r seed"),
            (MODERN, "define f() {\nauto a, rand\n}", "-r rand"),
            (MODERN, "stream = 1", "-r stream"),
            (MODERN, "seed = 1; stream (65); abs (rand())", ""),
            (MODERN, "define f(x) { return abs(x) + seed }", ""),
            (GNU, "abs = 1; stream = 2", ""),
        ],
    );
    check(
        Language::Dc,
        &[(MODERN, "1e3 2e_3", ""), (MODERN, "2e-3", "2.5e_3")],
    );
}

#[test]
fn correct_programs_get_no_hint() {
    check(
        Language::Bc,
        &[
            (ALL, "\"2,5 × 1e6\n+3\"; /* x+=1,5 \n ** */ 1", ""),
            (ALL, "f(1,000); g(a[1],2,f(3,4))", ""),
            (ALL, "x++ + ++y; (1)+2; a[1]+2; 1+\\\n2; 1\\\r\n+2; .+1", ""),
            (ALL, "ibase=16; 1E+3; 2E5; obase=A", ""),
            (ALL, "obase=16; ibase=2; obase=1010", ""),
            (ALL, "if (x) ibase=16\n1E5", ""),
            (
                ALL,
                "2^(4/2); 2^(0.5*4); 2^3*1.5; 7%2; scale=99; 2^9999",
                "",
            ),
            (
                ALL,
                "define e(x,y) {\nauto a,b\nreturn (s(x))\n}\ne(1,2)",
                "",
            ),
            (ALL, "for (i=0; i<3; i++) if (i!=1) x= -1", ""),
            (ALL, "quit\n2,5", ""),
            (ALL, "1\r2\r3\\\r4\r5\\\r+6\r1/3", ""),
            (ALL, "A; F.5; define f() {\nreturn (FF)\n}", ""),
            (GNU, "ibase=Z; YES; EXIT", ""),
            (NEW, "help=1; help; define exit(x) {\n}\nexit(1)", ""),
            (NEW, "define f() {\nhelp\n}", ""),
            (OLD, "x=+1; x=-1; sc=2; 1 000; _5", ""),
            (OLD, "x =- 1", ""),
            (
                NEW,
                "print 1,2,\"é\" # 2,5\nx=-5; scale=1000; if (x) 1else 2",
                "",
            ),
            (ALL, "12\\\n   345", ""),
            (NEW, "face=1; ibase=16; face", ""),
            (&[&Dialect::GNU], "x=read()\n+7", ""),
        ],
    );
}

#[test]
fn dc_has_hints_of_its_own() {
    check(
        Language::Dc,
        &[
            (ALL, "2,5 2*p", "comma"),
            (ALL, "6 7×p", "×"),
            (ALL, "2.5e-3p", "exponent"),
            (ALL, "-5p", "_5"),
            (ALL, "!true\n!echo 2,5 [\n!", ""),
            (ALL, "!true\n1 2!<r 2,5", "stdin:2: hint: a comma"),
            (NEW, "# note\r2,5", "stdin:2: hint: a comma"),
            (ALL, "help", "q to leave"),
            (ALL, "exit\r\n", "type q"),
            (OLD, "1 2rp", "--dialect bsd"),
            (ALL, "[2,5 [×] r]P 1sa 2s,3 la 16i 1E5p", ""),
            (NEW, "1 2>1e2 [\\]2,5]P # 2,5", ""),
        ],
    );
}

#[test]
fn a_script_gets_each_hint_once() {
    let script = "2,5\n+1\n".repeat(1000);
    assert_eq!(
        hints(Language::Bc, &Dialect::GNU, script.as_bytes()).len(),
        2
    );
}

#[test]
fn windows_1252_signs_are_recognised() {
    assert!(hints(Language::Bc, &Dialect::V7, b"6\xD77")[0].contains('×'));
}

#[test]
fn a_computed_excess_is_explained_once() {
    let mut hints = Hints::new(&Job::new(Language::Bc, &Dialect::V7));
    assert_eq!(hints.watch(b"scale=100\n").len(), 1);
    let output = b"scale too big\n1\nexp too big\nexp too big\n";
    let given: Vec<_> = output
        .chunks(5)
        .flat_map(|piece| hints.watch_output(piece))
        .collect();
    let expected = "hint: an exponent stops at 9999 in v7; use --dialect bsd, gnu or modern";
    assert_eq!(
        given.iter().map(Hint::to_string).collect::<Vec<_>>(),
        [expected]
    );
}

#[test]
fn someone_typing_is_told_of_scale_once() {
    for (language, line, answer, count) in [
        (Language::Bc, "1/3", "0", 1),
        (Language::Bc, "x=7/2", "", 1),
        (Language::Bc, "x/(y+1)", "\r\n0\r", 1),
        (Language::Bc, "x/y", "10", 0),
        (Language::Bc, "6/3; 2*1/2; 0/3; 1/0", "2", 0),
        (Language::Bc, "0/3", "0", 0),
        (Language::Bc, "scale=0; 1/3", "0", 0),
        (Language::BcToDc, "1/3", " 1 3/ps.", 0),
        (Language::Dc, "1 3/p", "0", 1),
        (Language::Dc, "0k 1 3/p", "0", 0),
    ] {
        let mut hints = Hints::new(&Job::new(language, &Dialect::V7));
        hints.repeat();
        hints.begin(&Source::StandardInput);
        let mut given = Vec::new();
        for _ in 0..2 {
            given.extend(hints.watch(format!("{line}\n").as_bytes()));
            given.extend(hints.watch_output(format!("{answer}\n").as_bytes()));
        }
        assert_eq!(given.len(), count, "{line}: {given:?}");
    }
}

#[test]
fn a_late_watcher_assumes_nothing_of_ibase_or_scale() {
    let mut hints = Hints::new(&Job::new(Language::Bc, &Dialect::GNU));
    hints.repeat();
    hints.assume_earlier_input();
    hints.begin(&Source::StandardInput);
    assert_eq!(hints.watch(b"FF; 1E5; 1/3\n"), []);
}
