//! Lines such as `s += 4.25`, which no rule objects to. A long script has millions of them.

use bc_core::Syntax;

use super::Rules;

impl Rules {
    /// Whether `+`, `-`, `*` and assignments join only single letters and decimal constants.
    pub(super) fn is_plain_sum(&self, code: &[u8]) -> bool {
        if self.ibase != Some(10) || self.body_was_left_out {
            return false;
        }
        let mut rest = code;
        while let Some(after) = skip_operand(rest.trim_ascii_start()) {
            rest = match after.trim_ascii_start() {
                [] => return true,
                [b'+' | b'-' | b'*', b'=', rest @ ..] if self.allows(Syntax::NewAssignment) => rest,
                [b'+' | b'-' | b'*' | b'=', rest @ ..] => rest,
                _ => break,
            };
        }
        false
    }
}

fn skip_operand(code: &[u8]) -> Option<&[u8]> {
    match code {
        [b'a'..=b'z', rest @ ..] => Some(rest),
        [b'0'..=b'9', ..] => match skip_digits(code) {
            [b'.', places @ ..] => Some(skip_digits(places)),
            rest => Some(rest),
        },
        _ => None,
    }
}

fn skip_digits(mut code: &[u8]) -> &[u8] {
    while let [b'0'..=b'9', rest @ ..] = code {
        code = rest;
    }
    code
}

#[cfg(test)]
mod tests {
    use bc_core::Dialect;

    use super::*;
    use crate::{Job, Language};

    #[test]
    fn no_rule_objects_to_a_plain_sum() {
        const BYTES: &[u8] = b"ex10.+-*= ";
        for dialect in Dialect::EVERY {
            let mut rules = Rules::new(&Job::new(Language::Bc, dialect));
            let mut plain = 0;
            for number in 0..BYTES.len().pow(5) {
                let line =
                    [0, 1, 2, 3, 4].map(|at| BYTES[number / BYTES.len().pow(at) % BYTES.len()]);
                if rules.is_plain_sum(&line) {
                    plain += 1;
                    let finding = rules.apply_to_tokens(&line);
                    assert!(finding.is_none(), "{}: {finding:?}", line.escape_ascii());
                }
            }
            assert!(plain > 1000);
        }
    }
}
