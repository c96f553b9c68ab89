//! Decision diagrams: the result as a function of the encrypted symbols alone.
//!
//! The function is built in the clear, as a reduced ordered diagram, and evaluated from the leaves
//! up with CMux. There is no bootstrap, and noise grows only along one path. Running automata on
//! GGSW bits goes back to the TFHE papers of Chillotti, Gama, Georgieva and Izabachène, and to
//! HomFA by Banno and others.

mod cap;
mod cells;
#[cfg(test)]
mod experiment;
mod explore;
mod forest;
mod group;
mod leaves;
mod lines;
mod nodes;
mod offer;
mod run;
mod spell;
mod strings;
mod sums;
mod tally;
mod weights;
mod windows;

use super::engine::{Cost, Engine, Family, Offer};
use super::operand::Operand;
use super::task::{Setting, Task};

pub struct Diagram;

impl Engine for Diagram {
    fn name(&self) -> &'static str {
        "diagram"
    }

    fn family(&self) -> Family {
        Family::Diagram
    }

    fn offer<'a>(
        &self,
        setting: &Setting<'a>,
        tasks: &[Task<'a>],
        rivals: &[Option<Cost>],
    ) -> Offer<'a> {
        let (bids, groups) = offer::draft(setting, tasks, rivals);
        Offer {
            bids,
            work: Box::new(|execution, tasks, taken| run::run(execution, tasks, taken, groups)),
        }
    }

    fn pick_variance(&self, setting: &Setting, operand: &Operand) -> Option<f64> {
        let (stretch, _) = strings::selectors(setting, operand).ok()?;
        Some(stretch.length.max(1) as f64 * spell::variance_a_symbol(&stretch.store.spelling))
    }
}
