//! GNU's library works with too few spare places, so its last digits can be wrong.
//!
//! Three runs prove that this is all. With more places, GNU must print what the host does. Its own
//! value for each call must lie within the error that its spare places allow. And the host, given
//! those values, must print what GNU first did.

use std::fmt::Write;

use crate::syntax::{Tokens, apply};
use crate::witness::Runner;

/// Each function's name, parameters and greatest error before the final cut, at scale `z`. `w` is
/// the scale at which the cosine works, and `bc11_unit(n)` is a unit in the nth place. The terms in
/// `x` are the error of π, taken many times from a large angle.
const FUNCTIONS: [(&str, &str, &str); 6] = [
    (
        "s",
        "x",
        "2 * x * bc11_unit(z + z / A + 2) + 5 * bc11_unit(z + 2)",
    ),
    (
        "c",
        "x",
        "2 * x * bc11_unit(w + w / A + 2) + 3 * bc11_unit(w)",
    ),
    ("a", "x", "bc11_unit(z + 2)"),
    ("l", "x", "bc11_unit(z + 3)"),
    ("e", "x", "bc11_unit(z + 3)"),
    ("j", "n, x", "2 * bc11_unit(z + z / 2) + bc11_unit(z + 2)"),
];

const UNIT: &str = "define bc11_unit(n) {\nauto z, u\nz = scale; scale = n; u = 1 / A ^ n; scale = z\nreturn (u)\n}\n";
const LOG_MARK: &str = "<bc11>";

/// The program with each call of the library going through a function whose statements `body`
/// gives, from the call and its error. Their constants have one digit, to suit any `ibase`.
fn wrap(program: &[u8], prelude: &str, body: impl Fn(&str, &str) -> String) -> Option<Vec<u8>> {
    let tokens = Tokens::new(program);
    let (mut definitions, mut edits) = (prelude.to_owned(), Vec::new());
    for (name, parameters, error) in FUNCTIONS {
        edits.extend(tokens.redirect_calls(name, "bc11_"));
        let body = body(&format!("{name}({parameters})"), error);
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
    let logging = wrap(program, "", |call, _| {
        format!(
            "v = {call}; t = obase; d = last; obase = A\n\
             print \"\\n{LOG_MARK}\", v, \"\\n\"; obase = t; last = d\nreturn (v)"
        )
    });
    let Some(logging) = logging else {
        return Ok(false);
    };
    let log = String::from_utf8_lossy(&original.run(&logging)?.output).replace("\\\n", "");
    let is_numeral = |text: &&str| text.bytes().all(|byte| b"-.0123456789".contains(&byte));
    let values = log.lines().filter_map(|line| line.strip_prefix(LOG_MARK));
    let mut prelude = UNIT.to_owned();
    for (index, value) in values.filter(is_numeral).enumerate() {
        _ = writeln!(prelude, "bc11_values[{index}] = {value}");
    }
    let replay = wrap(program, &prelude, |call, error| {
        format!(
            "v = bc11_values[bc11_calls++]; scale = z + 4 * A; t = {call}\n\
             scale = 0; w = z + z / 5; if (x < 0) x = -x; d = {error}; scale = z\n\
             if (v < (t - d) / 1 || v > (t + d) / 1) print \"{LOG_MARK}\"\nreturn (v / 1)"
        )
    });
    Ok(match replay {
        Some(replay) => host.run(&replay)?.output == output,
        None => false,
    })
}
