//! GNU's library works with too few spare places, so its last digits can be wrong.
//!
//! Three runs prove that this is all. With more places, GNU must print what the host does. Its own
//! value for each call must lie within the error that its spare places allow. And the host, given
//! those values, must print what GNU first did.

use std::fmt::Write;

use super::imitate::exchange_notices;
use crate::syntax::{Tokens, apply};
use crate::witness::Runner;

struct Function {
    name: &'static str,
    parameters: &'static str,
    /// What GNU would print if its series were exact, where that is not the true value.
    aim: Option<&'static str>,
    /// How far it may be from that before the final cut.
    error: &'static str,
}

/// In these, `z` is the scale, and `w` is the scale at which the cosine works.
const FUNCTIONS: [Function; 6] = [
    Function {
        name: "s",
        parameters: "x",
        aim: Some("bc11_sine(x, z)"),
        error: "bc11_slip(x, z) + 5 * bc11_unit(z + 2)",
    },
    Function {
        name: "c",
        parameters: "x",
        aim: Some("bc11_sine(x + 2 * bc11_eighth(w), w)"),
        error: "bc11_slip(x, w) + 3 * bc11_unit(w)",
    },
    Function {
        name: "a",
        parameters: "x",
        aim: None,
        error: "bc11_unit(z + 2)",
    },
    Function {
        name: "l",
        parameters: "x",
        aim: None,
        error: "bc11_unit(z + 3)",
    },
    Function {
        name: "e",
        parameters: "x",
        aim: None,
        error: "bc11_unit(z + 3)",
    },
    Function {
        name: "j",
        parameters: "n, x",
        aim: None,
        error: "2 * bc11_unit(z + z / 2) + bc11_unit(z + 2)",
    },
];

/// `unit` is a unit in the nth place, and `eighth` is an eighth of a turn to n places. `sine` takes
/// the half turns from its angle with as short a π as GNU does at scale n. Past 60 places the last
/// digit of that π may be off, and `slip` allows for it, while that still leaves a test.
const HELPERS: &str = "\
define bc11_unit(n) {
auto z, u
z = scale; scale = n; u = 1 / A ^ n; scale = z
return (u)
}
define bc11_eighth(n) {
auto z, u
z = scale; scale = n; u = a(1); scale = z
return (u)
}
define bc11_sine(x, n) {
auto z, u, k
if (x < 0) return (-bc11_sine(-x, n))
z = scale; scale = 0; u = bc11_eighth(n + n / A + 2); k = (x / u + 2) / 4
x = (x - 4 * k * u) * (1 - k % 2 * 2); scale = z
return (s(x))
}
define bc11_slip(x, n) {
auto u
if (x < 0) x = -x
n = n + n / A + 2; u = 2 * x * bc11_unit(n)
if (n <= 6 * A || u * A ^ 3 > 1) return (0)
return (u)
}
";
const LOG_MARK: &str = "<bc11>";

/// The program with each call of the library going through a function whose statements `body`
/// gives, from the call and the function. Their constants have one digit, to suit any `ibase`.
fn wrap(
    program: &[u8],
    prelude: &str,
    body: impl Fn(&str, &Function) -> String,
) -> Option<Vec<u8>> {
    let tokens = Tokens::new(program);
    let (mut definitions, mut edits) = (prelude.to_owned(), Vec::new());
    for function in &FUNCTIONS {
        let Function {
            name, parameters, ..
        } = function;
        edits.extend(tokens.redirect_calls(name, "bc11_"));
        let body = body(&format!("{name}({parameters})"), function);
        _ = writeln!(
            definitions,
            "define bc11_{name}({parameters}) {{\nauto z, w, v, t, d\nz = scale\n{body}\n}}"
        );
    }
    Some([definitions.into_bytes(), apply(program, edits)?].concat())
}

/// The program with 40 places to spare in each call.
pub(super) fn precise(program: &[u8]) -> Option<Vec<u8>> {
    wrap(program, "", |call, _| {
        format!("scale = z + 4 * A; v = {call}; scale = z\nreturn (v / 1)")
    })
}

/// Whether `output` follows from values of the library that are no more wrong than GNU's can be.
pub(super) fn predicts(
    host: Runner,
    original: Runner,
    program: &[u8],
    output: &[u8],
) -> anyhow::Result<bool> {
    // The blank keeps a backslash that the program printed from passing for a wrapped line.
    let logging = wrap(program, "", |call, _| {
        format!(
            "v = {call}; t = obase; d = last; obase = A\n\
             print \" \\n{LOG_MARK}\", v, \"\\n\"; obase = t; last = d\nreturn (v)"
        )
    });
    let Some(logging) = logging else {
        return Ok(false);
    };
    let log = String::from_utf8_lossy(&original.run(&logging)?.output).replace("\\\n", "");
    let is_numeral = |text: &&str| text.bytes().all(|byte| b"-.0123456789".contains(&byte));
    let values = log.lines().filter_map(|line| line.strip_prefix(LOG_MARK));
    let mut prelude = HELPERS.to_owned();
    for (index, value) in values.filter(is_numeral).enumerate() {
        _ = writeln!(prelude, "bc11_values[{index}] = {value}");
    }
    let replay = wrap(program, &prelude, |call, function| {
        let (aim, error) = (function.aim.unwrap_or(call), function.error);
        format!(
            "v = bc11_values[bc11_calls++]; scale = 0; w = z + z / 5; d = {error}\n\
             scale = z + 4 * A; t = {aim}; scale = z\n\
             if (v < (t - d) / 1 || v > (t + d) / 1) print \"{LOG_MARK}\"\nreturn (v / 1)"
        )
    });
    let Some(replay) = replay else {
        return Ok(false);
    };
    let mut replayed = host.run(&replay)?;
    exchange_notices(host, original, program, &mut replayed)?;
    Ok(replayed.output == output)
}
