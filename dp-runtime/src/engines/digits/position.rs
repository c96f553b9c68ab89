//! The first best cell, by rows and then by columns.

use super::machine::Wires;
use crate::base::error::Result;
use crate::circuit::{Flag, Number, Wire};
use crate::data::score::Field;
use crate::engines::evaluate::is_in_result;
use crate::engines::geometry::Geometry;
use crate::engines::task::Setting;
use dp_plan::digits::{Cells, Form, Stored};
use dp_plan::{Extreme, Plan, Reach, Shape};
use std::collections::BTreeMap;

/// A value, and the cell that has it.
struct Leader {
    value: Stored<Wire>,
    cell: [Number; 2],
}

/// The best cell of each row so far. Rows do not wait for each other.
pub struct Leaders<'a> {
    plan: &'a Plan,
    cells: Cells<'a>,
    geometry: Geometry,
    extreme: Extreme,
    rows: BTreeMap<usize, Leader>,
}

impl<'a> Leaders<'a> {
    /// `None` unless the plan has a position. It starts with the borders.
    pub fn new(
        wires: &mut Wires,
        setting: &Setting<'a>,
        form: &'a Form,
        geometry: Geometry,
    ) -> Result<Option<Self>> {
        let plan = setting.plan;
        let (Reach::LastRow(extreme) | Reach::Everywhere(extreme), true) =
            (plan.program.reach, setting.wants_position())
        else {
            return Ok(None);
        };
        let cells = Cells::new(form, &plan.inputs);
        let mut leaders = Self { plan, cells, geometry, extreme, rows: BTreeMap::new() };
        for (i, j) in geometry.borders(plan.shape) {
            leaders.offer(wires, (i, j), &leaders.cells.absent(form.states.len() - 1, i, j))?;
        }
        Ok(Some(leaders))
    }

    /// A row's cells must come in order.
    pub fn offer(
        &mut self,
        wires: &mut Wires,
        (i, j): (usize, usize),
        value: &Stored<Wire>,
    ) -> Result<()> {
        if !is_in_result(self.plan.program.reach, self.geometry, i, j) {
            return Ok(());
        }
        // With one index the cells are one row.
        let row = if self.plan.shape == Shape::Grid { i } else { 0 };
        let cell = [row, j].map(|index| Number::constant(index as i64));
        let mut leader = Leader { value: value.clone(), cell };
        if let Some(earlier) = self.rows.remove(&row) {
            leader = self.better(wires, earlier, leader)?;
        }
        self.rows.insert(row, leader);
        Ok(())
    }

    /// The best value, and its cell's row where that is open, and its column.
    pub fn finish(mut self, wires: &mut Wires) -> Result<(Stored<Wire>, Vec<Number>)> {
        let mut rows = std::mem::take(&mut self.rows).into_values();
        let first = rows.next().expect("a border takes part");
        let best = rows.try_fold(first, |earlier, later| self.better(wires, earlier, later))?;
        let has_row = wires.execution.setting.fields.contains(&Field::Row);
        Ok((best.value, best.cell[usize::from(!has_row)..].to_vec()))
    }

    fn better(&mut self, wires: &mut Wires, earlier: Leader, later: Leader) -> Result<Leader> {
        let [value, wins] =
            self.cells.duel(wires, self.extreme, &mut [earlier.value, later.value])?;
        let wins = wires.narrow(&wins);
        let circuit = &mut *wires.execution.circuit;
        let wins = Flag::test(circuit, &wins, |bit| bit == 1)?;
        let mut select =
            |index: usize| Number::select(circuit, &wins, &later.cell[index], &earlier.cell[index]);
        Ok(Leader { value, cell: [select(0)?, select(1)?] })
    }
}
