//! The clauses that both forms of declaration share.

use crate::diagnostics::{Checked, Diagnostics, Place, all};
use crate::expr::{MAX_CONSTANT, Side};
use crate::resolve::scope::{Meaning, Scope};
use crate::syntax::{self, Declaration, Term};
use dp_plan::{Interval, Lowering, Plan, Policy, Symbols};

pub struct Settings<'a> {
    /// The strings and the constants.
    pub scope: Scope<'a>,
    pub policy: Policy,
    /// Where the `no refresh` clause stands, or else the name.
    pub promise: Place,
    max_bootstraps: Option<(usize, Place)>,
}

impl<'a> Settings<'a> {
    pub fn read(declaration: &Declaration, errors: &'a Diagnostics) -> Checked<Self> {
        let mut scope = Scope::new(errors);
        scope.symbols = declaration.symbols.as_ref().map(|s| symbols(s, &scope)).transpose()?;
        let strings = declaration.strings.iter().zip([Side::A, Side::B]);
        let strings =
            all(strings.map(|(name, side)| scope.define(name, Ok(Meaning::String(side)))));
        // A broken constant is marked in the scope, so that the rest can still be checked.
        for (name, term) in &declaration.constants {
            scope.define(name, scope.constant_meaning(term)).ok();
        }

        let clause = |term: &Option<Term>, low, high, what| {
            let read =
                |term: &Term| Ok((scope.bounded(term, low, high, what)? as usize, term.place));
            term.as_ref().map(read).transpose()
        };
        let most = MAX_CONSTANT as i64;
        let failure =
            clause(&declaration.failure, 20, 256, "the exponent of the failure probability");
        let length = clause(&declaration.max_length, 1, most, "the longest length");
        let max_bootstraps =
            clause(&declaration.max_bootstraps, 0, most, "the number of bootstraps");
        let (_, failure, length, max_bootstraps) = (strings?, failure?, length?, max_bootstraps?);

        let default = Policy::default().failure_bits;
        let policy = Policy {
            failure_bits: failure.map_or(default, |(bits, _)| bits as u32),
            max_length: length.map(|(length, _)| length),
        };
        if let Some((bits, place)) = failure.filter(|_| policy.failure_bits > default) {
            let message =
                format!("tfhe's parameters do not reach a failure probability of 2^-{bits}");
            return Err(errors.error(place, message, "the lowest is the default, 2^-128"));
        }
        let promise = length.map_or((&declaration.name).into(), |(_, place)| place);
        Ok(Self { scope, policy, promise, max_bootstraps })
    }

    /// Whether there is an `at most` or a `no refresh` clause.
    pub fn limits_cost(&self) -> bool {
        self.max_bootstraps.is_some() || self.policy.max_length.is_some()
    }

    /// Whether the `at most` clause, if there is one, admits a cell that takes at most so many.
    pub fn admits(&self, most: Option<usize>) -> bool {
        self.max_bootstraps.is_none_or(|(limit, _)| most.is_some_and(|most| most <= limit))
    }

    /// Holds the plan to its `at most` clause.
    pub fn check_cost(&self, plan: &Plan, errors: &Diagnostics) -> Checked<()> {
        let Some((limit, place)) = self.max_bootstraps else { return Ok(()) };
        let (most, reason) = match &plan.lowering {
            Lowering::Tables(cell) => (Some(cell.lookups.len()), None),
            Lowering::Digits(digits) => (digits.main().cost.most, Some(("digits", &digits.reason))),
            Lowering::Wide { reason } => (None, Some(("wide integers", reason))),
        };
        let (message, help) = match (most, reason) {
            (None, Some((lowering, reason))) => (
                format!(
                    "the cell needs {lowering}, whose cost grows with length, because {reason}"
                ),
                "remove this clause, or change the recurrence".to_owned(),
            ),
            (Some(most), _) if most > limit => (
                format!("the cheapest cell found takes {most} bootstraps"),
                format!("allow {most}, or make the costs smaller"),
            ),
            _ => return Ok(()),
        };
        Err(errors.error(place, message, help))
    }
}

fn symbols((place, symbols): &(Place, syntax::Symbols), scope: &Scope) -> Checked<Symbols> {
    let refuse = |message: String, help| Err(scope.errors.error(*place, message, help));
    let symbols = match symbols {
        syntax::Symbols::Letters(letters) => {
            let twice =
                |&(at, letter): &(usize, char)| letter == '\0' || letters[..at].contains(letter);
            if let Some((_, letter)) = letters.char_indices().take(Symbols::MAX + 1).find(twice) {
                return refuse(
                    format!("{letter:?} cannot stand here"),
                    "list each letter once, and no NUL",
                );
            }
            Symbols::Letters(letters.clone())
        }
        syntax::Symbols::Integers(range) => match scope.range(range)? {
            Interval { low: 0, high } => Symbols::Integers(high as u32),
            _ => {
                return refuse(
                    "integer symbols start at 0".into(),
                    "shift the data, as in `0..=15`",
                );
            }
        },
    };
    if !(1..=Symbols::MAX).contains(&symbols.count()) {
        let message = format!("there are {} symbols, not 1 to {}", symbols.count(), Symbols::MAX);
        return refuse(message, "a recurrence that only tests equality needs no `symbols`");
    }
    Ok(symbols)
}
