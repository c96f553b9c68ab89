//! Plans in words, for generated rustdoc and for `explain`.

use crate::{Cell, Certificate, Function, Lookup, Lowering, Plan, noise};
use std::fmt::{self, Display, Formatter};

impl Display for Plan {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.lowering {
            Lowering::Tables(cell) => self.describe(cell, f)?,
            Lowering::Wide { reason } => writeln!(f, "wide integers, because {reason}")?,
        }
        let allowed = [
            ("band", self.bounds.is_some_and(|bounds| bounds.band)),
            ("early cap", self.bounds.is_some_and(|bounds| bounds.cap)),
            ("padding", self.grid_takes_padding()),
        ];
        let allowed: Vec<_> = allowed.iter().filter(|a| a.1).map(|a| a.0).collect();
        if !allowed.is_empty() {
            writeln!(f, "proved sound: {}", allowed.join(", "))?;
        }
        writeln!(f, "failure: at most 2^-{} a bootstrap", self.policy.failure_bits)
    }
}

impl Plan {
    fn describe(&self, cell: &Cell, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "bootstraps a cell: {}", cell.lookups.len())?;
        let first = cell.names.len() - cell.lookups.len();
        for (lookup, name) in cell.lookups.iter().zip(&cell.names[first..]) {
            let budget = noise::budget(lookup.table.ring(), self.policy.failure_bits);
            writeln!(f, "table {name}, noise budget {}", budget.floor())?;
            lookup.describe(&cell.names, f)?;
        }
        for state in &cell.states {
            let (low, high) = state.range;
            writeln!(f, "next {}: {low}..={high} = {}", state.name, state.next.show(&cell.names))?;
        }
        for (index, certificate) in cell.kernels.iter().enumerate() {
            match index {
                0 => write!(f, "refreshes: ")?,
                _ => write!(f, "refreshes on the {} kernel: ", certificate.kernel)?,
            }
            self.describe_refreshes(certificate, f)?;
        }
        let kernels: Vec<&str> = cell.kernels.iter().map(|own| own.kernel.name()).collect();
        writeln!(f, "kernels it can afford: {}", kernels.join(", "))
    }

    fn describe_refreshes(&self, certificate: &Certificate, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.policy.max_length, certificate.refresh_period) {
            (Some(limit), _) => writeln!(f, "none, for strings of up to {limit}"),
            (None, None) => writeln!(f, "none, at any length"),
            (None, Some(period)) => writeln!(
                f,
                "none up to length {period}, then about {:.3} a cell",
                certificate.refreshes_per_cell
            ),
        }
    }
}

impl Lookup {
    fn describe(&self, names: &[String], f: &mut Formatter<'_>) -> fmt::Result {
        let table = &self.table;
        writeln!(f, "  key     {}", self.key.show(names))?;
        writeln!(f, "  ring    {} in, {} out", table.ring(), table.output_ring)?;
        writeln!(f, "  entries {:?}", table.entries)?;
        writeln!(f, "  opposite slots add up to {}", table.offset)
    }
}

impl Display for Function {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let names: Vec<String> = self.arguments.iter().map(|a| a.0.clone()).collect();
        writeln!(f, "table of {}", names.join(", "))?;
        self.lookup.describe(&names, f)
    }
}
