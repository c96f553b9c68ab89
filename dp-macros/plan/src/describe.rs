//! Plans in words, for generated rustdoc and for `explain`.

use crate::cell::{Cell, Certificate, Lookup};
use crate::digits::{Cost, Digits, Form};
use crate::noise;
use crate::plan::{Function, Lowering, Plan};
use std::fmt::{self, Display, Formatter};

impl Display for Plan {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match &self.lowering {
            Lowering::Tables(cell) => self.describe(cell, f)?,
            Lowering::Digits(digits) => digits.fmt(f)?,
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
        self.describe_results(f)?;
        writeln!(f, "failure: at most 2^-{} a bootstrap", self.policy.failure_bits)?;
        (2..)
            .zip(&self.others)
            .try_for_each(|(number, other)| write!(f, "\nvalue {number}:\n{other}"))
    }
}

impl Plan {
    fn describe_results(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.results.position {
            writeln!(f, "position: of the first best cell")?;
        }
        if self.results.trace.is_some() {
            let questions = self.results.questions();
            writeln!(f, "path: {questions} more bootstraps a cell, to walk back")?;
        }
        let names = self.cell().map_or(&[][..], |cell| &cell.names);
        self.questions.iter().try_for_each(|own| writeln!(f, "  asks    {}", own.form.show(names)))
    }

    fn describe(&self, cell: &Cell, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "bootstraps a cell: {}", cell.lookups.len())?;
        if cell.total.factor > 1 {
            writeln!(f, "common factor: {}", cell.total.factor)?;
        }
        let first = cell.names.len() - cell.lookups.len();
        for (lookup, name) in cell.lookups.iter().zip(&cell.names[first..]) {
            let budget = noise::budget(lookup.table.ring(), self.policy.failure_bits);
            writeln!(f, "table {name}, noise budget {}", budget.floor())?;
            lookup.describe(&cell.names, f)?;
        }
        for state in &cell.states {
            writeln!(f, "next {}: {} = {}", state.name, state.range, state.next.show(&cell.names))?;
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

impl Display for Digits {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "digits, because {}", self.reason)?;
        if self.factor > 1 {
            writeln!(f, "common factor: {}", self.factor)?;
        }
        self.main().fmt(f)?;
        let others = self.whole[1..].iter().map(|form| ("", form));
        for (place, Form { summary, style, cost, .. }) in
            others.chain(self.banded.iter().map(|form| ("in a band, ", form)))
        {
            let (kernel, base, cost) = (style.kernel, style.base(), cost.total());
            writeln!(
                f,
                "{place}on the {kernel} kernel: {summary} in base {base}, about {cost:.1} in all"
            )?;
        }
        let grows = self.main().handed_on().iter();
        let grows: Vec<&str> =
            grows.filter(|state| !state.range.is_finite()).map(|state| &*state.name).collect();
        write!(f, "cheaper with: smaller costs, or costs with a common factor")?;
        if !grows.is_empty() {
            write!(
                f,
                "; shorter strings, or a `min` or `max` that bounds {}",
                grows.join(" and ")
            )?;
        }
        writeln!(f)
    }
}

impl Display for Form {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { summary, style, cost, .. } = self;
        match cost.most {
            Some(most) => writeln!(f, "bootstraps a cell: {most}")?,
            None => writeln!(
                f,
                "bootstraps a cell: more with each further digit that the lengths call for"
            )?,
        }
        writeln!(
            f,
            "estimate at length {}: {:.1} for the states, {:.1} for refreshes, {:.1} for the result",
            Cost::LENGTH,
            cost.states,
            cost.refreshes,
            cost.result
        )?;
        writeln!(
            f,
            "{summary} in base {} on ring {}, noise budget {}",
            style.base(),
            style.ring,
            style.budget
        )?;
        for state in &self.states {
            let digits = match (state.range.is_finite(), style.digits(state.range).len()) {
                (false, _) => "the digits that its cell needs".to_owned(),
                (_, 1) => "1 digit".to_owned(),
                (_, count) => format!("{count} digits"),
            };
            writeln!(f, "  {}: {}, in {digits}", state.name, state.range)?;
        }
        Ok(())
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
        let names: Vec<String> =
            self.arguments.iter().map(|argument| argument.name.clone()).collect();
        writeln!(f, "table of {}", names.join(", "))?;
        self.lookup.describe(&names, f)
    }
}
