//! One whole number: a total.

use crate::Malformed;
use crate::claims::{self, Quantity};
use crate::scope::Read;
use crate::token::{Token, apply, skip, word};

const TOTAL: Quantity = Quantity {
    names: "total totals totaling totalling sum sums summing summed add adds adding combined",
    is_unit: |after| apply((skip(2, "units in", ""), word("total altogether overall")), after).is_some(),
    phrase: |_| None,
};

pub(crate) fn read(tokens: &[Token]) -> Read<i64> {
    claims::choose(tokens, &TOTAL).ok_or(Malformed::NoAnswer)?.reading()
}
