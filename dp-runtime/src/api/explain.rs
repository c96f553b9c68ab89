//! A plan as data.

use dp_plan::{Lookup, Lowering, noise};
use serde::Serialize;

/// What the compiler made of a declaration. For the cost at given lengths, run the
/// [`simulator`](crate::simulator) and read its [`Stats`](crate::Stats).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// The declared name.
    pub name: String,
    /// The bootstraps of one cell, without equality, refreshes and the result. `None` if they
    /// grow with the lengths.
    pub bootstraps_per_cell: Option<usize>,
    /// Why the plan uses digits or wide integers in place of tables, if it does.
    pub wide_because: Option<String>,
    /// The tables of one cell, in order.
    pub tables: Vec<TableInfo>,
    /// The longest strings that need no refresh, or `None` if no length needs one.
    pub refresh_period: Option<usize>,
    /// An estimate of the refreshes a cell on long strings.
    pub refreshes_per_cell: f64,
    /// The longest strings allowed, if the declaration rules out refreshes.
    pub max_length: Option<usize>,
    /// A bound on the chance that any one bootstrap or decryption fails, as a power of 2.
    pub log2_failure: f64,
    /// Whether cells far from the diagonal may be skipped.
    pub band: bool,
    /// Whether values past a cutoff may be dropped early.
    pub cap: bool,
    /// Whether the grid takes padded strings.
    pub padding: bool,
}

/// One lookup table.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TableInfo {
    /// Its name.
    pub name: String,
    /// Its key, as it could be declared.
    pub key: String,
    /// The number of slots.
    pub ring: u32,
    /// The ring of its values.
    pub output_ring: u32,
    /// The value of each slot.
    pub entries: Vec<i64>,
    /// What opposite slots add up to.
    pub offset: i64,
    /// The greatest variance that its key may have, in bootstrap outputs.
    pub budget: f64,
}

impl TableInfo {
    pub(crate) fn of(
        name: &str,
        Lookup { key, table }: &Lookup,
        names: &[String],
        failure_bits: u32,
    ) -> Self {
        Self {
            name: name.to_owned(),
            key: key.show(names),
            ring: table.ring(),
            output_ring: table.output_ring,
            entries: table.entries.clone(),
            offset: table.offset,
            budget: noise::budget(table.ring(), failure_bits),
        }
    }
}

impl Explanation {
    pub(crate) fn of(plan: &dp_plan::Plan) -> Self {
        let (cell, bits) = (plan.cell(), plan.policy.failure_bits);
        let tables = cell.into_iter().flat_map(|cell| {
            let names = &cell.names[cell.names.len() - cell.lookups.len()..];
            names
                .iter()
                .zip(&cell.lookups)
                .map(|(name, lookup)| TableInfo::of(name, lookup, &cell.names, bits))
        });
        let (bootstraps_per_cell, wide_because, refreshes_per_cell) = match &plan.lowering {
            Lowering::Tables(cell) => (Some(cell.lookups.len()), None, cell.refreshes_per_cell),
            Lowering::Digits(digits) => {
                let cost = digits.main().cost;
                (cost.most, Some(&digits.reason), cost.refreshes)
            }
            Lowering::Wide { reason } => (None, Some(reason), 0.0),
        };
        // Digits are refreshed as their noise asks, and nothing is proved of when that starts.
        let digits_refresh =
            matches!(plan.lowering, Lowering::Digits(_)) && plan.policy.max_length.is_none();
        Self {
            name: plan.name.clone(),
            bootstraps_per_cell,
            wide_because: wide_because.cloned(),
            tables: tables.collect(),
            refresh_period: cell.map_or(digits_refresh.then_some(0), |cell| cell.refresh_period),
            refreshes_per_cell,
            max_length: plan.policy.max_length,
            log2_failure: -f64::from(bits),
            band: plan.bounds.is_some_and(|bounds| bounds.band),
            cap: plan.bounds.is_some_and(|bounds| bounds.cap),
            padding: plan.grid_takes_padding(),
        }
    }
}
