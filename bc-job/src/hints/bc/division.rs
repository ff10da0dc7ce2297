//! Division while `scale` is still 0, which is the first surprise of most newcomers.

use super::{Place, Rules};
use crate::hints::topic::{Finding, Topic};

fn advice() -> Option<Finding> {
    Topic::WholeQuotient
        .advise("division drops the fraction while scale is 0; type scale=20, or start bc with -l")
}

impl Rules {
    fn drops_fractions(&self) -> bool {
        self.keeps_no_places && !self.in_function
    }

    /// Takes account of a `/`.
    pub(super) fn note_division(&mut self, place: &Place) {
        let is_by_or_of_zero = place.before.is("0") || place.after.is("0");
        self.divided |= self.drops_fractions() && !is_by_or_of_zero;
    }

    /// What to say if the last line prints 0.
    pub(in crate::hints) fn take_advice_on_zero(&mut self) -> Option<Finding> {
        std::mem::take(&mut self.divided).then_some(())?;
        advice()
    }

    /// One whole number over another that does not divide it, whether or not the result is printed.
    pub(super) fn whole_quotient(&self, place: &Place) -> Option<Finding> {
        let Place {
            before,
            token,
            after,
            rest,
        } = place;
        (after.is("/") && self.drops_fractions()).then_some(())?;
        let [divisor, next] = rest.peek();
        let is_whole_term = !before.is_any(&["*", "/", "%", "^"]) && !next.is("^");
        let exact = |number| self.constant(number).filter(|value| *value < u64::MAX);
        let remainder = exact(token)?.checked_rem(exact(&divisor)?)?;
        (is_whole_term && remainder != 0).then_some(())?;
        advice()
    }
}
