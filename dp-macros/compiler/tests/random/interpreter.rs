//! Runs each part of a plan in the clear, as its documentation defines it.

use dp_plan::{Cell, INFINITY, Input, Op, Plan, Reach, Shape, TotalKind, add, multiply};
use std::collections::HashMap;

/// Two strings, and the diagonals `j - i` that are computed.
#[derive(Clone, Copy)]
pub struct Grid<'a> {
    pub plan: &'a Plan,
    pub a: &'a [u32],
    pub b: &'a [u32],
    /// The diagonals kept on each side of those from the origin's to the corner's.
    pub band: Option<i64>,
}

impl Grid<'_> {
    pub fn corner(self) -> i64 {
        self.b.len() as i64 - self.a.len() as i64
    }

    /// The cells that are computed, row by row.
    pub fn cells(self) -> Vec<(usize, usize)> {
        let spare = if self.plan.shape == Shape::Grid { self.band.unwrap_or(1 << 20) } else { 0 };
        let diagonals = self.corner().min(0) - spare..=self.corner().max(0) + spare;
        let all = itertools::iproduct!(1..=self.a.len(), 1..=self.b.len());
        all.filter(|&(i, j)| diagonals.contains(&(j as i64 - i as i64))).collect()
    }

    pub fn input(self, index: usize, i: usize, j: usize) -> i64 {
        let input = &self.plan.inputs[index];
        input.known_at(i, j).unwrap_or_else(|| {
            let (up, left) = input.offsets();
            let x = up.map_or(0, |back| self.a[i - back - 1]) as usize;
            let y = left.map_or(0, |back| self.b[j - back - 1]) as usize;
            if let Input::Matrix { values, .. } = input { values[x][y] } else { (x == y).into() }
        })
    }

    pub fn border(self, i: usize, j: usize) -> i64 {
        self.plan.program.matrices[self.plan.program.result].border.at(i, j)
    }

    /// The cells that the result comes from, borders included.
    pub fn result_cells(self) -> Vec<(usize, usize)> {
        let (m, n) = (self.a.len(), self.b.len());
        let counts = |&(i, j): &(usize, usize)| match self.plan.program.reach {
            _ if self.plan.shape != Shape::Grid && i != j => false,
            Reach::Corner => (i, j) == (m, n),
            Reach::LastRow(_) => i == m,
            Reach::Everywhere(_) => true,
        };
        itertools::iproduct!(0..=m, 0..=n).filter(counts).collect()
    }

    pub fn best(self, values: impl Iterator<Item = i64>) -> i64 {
        let better = |x, y| match self.plan.program.reach {
            Reach::Corner => y,
            Reach::LastRow(extreme) | Reach::Everywhere(extreme) => extreme.of(x, y),
        };
        values.reduce(better).unwrap()
    }

    /// The program over absolute values. Any value past `cap` is dropped at once.
    pub fn by_program(self, cap: Option<i64>) -> i64 {
        let program = &self.plan.program;
        let mut computed = HashMap::<(usize, usize), Vec<i64>>::new();
        let read = |computed: &HashMap<_, Vec<i64>>, matrix: usize, i: usize, j: usize| {
            let value = match computed.get(&(i, j)) {
                Some(cell) => cell[matrix],
                None if i == 0 || j == 0 => program.matrices[matrix].border.at(i, j),
                None => INFINITY,
            };
            if cap.is_some_and(|cap| value > cap) { INFINITY } else { value }
        };
        for (i, j) in self.cells() {
            let mut values: Vec<i64> = Vec::new();
            for op in &program.ops {
                values.push(match *op {
                    Op::Constant(value) => value,
                    Op::Input(index) => self.input(index, i, j),
                    Op::Read { matrix, up, left } => {
                        read(&computed, matrix, i.saturating_sub(up), j.saturating_sub(left))
                    }
                    Op::Add(x, y) => add(values[x], values[y]),
                    Op::Subtract(x, y) => add(values[x], -values[y]),
                    Op::Multiply(x, y) => multiply(values[x], values[y]),
                    Op::Best(extreme, x, y) => extreme.of(values[x], values[y]),
                    Op::Less(x, y) => (values[x] < values[y]).into(),
                    Op::Equal(x, y) => (values[x] == values[y]).into(),
                    Op::Select(test, yes, no) => values[if values[test] != 0 { yes } else { no }],
                    Op::Lookup(..) | Op::Within(..) => panic!("equations need no {op:?}"),
                });
            }
            computed.insert((i, j), program.matrices.iter().map(|own| values[own.value]).collect());
        }
        self.best(
            self.result_cells().into_iter().map(|(i, j)| read(&computed, program.result, i, j)),
        )
    }

    /// The cell of tables. Every state and term must stay in its range.
    pub fn by_tables(self, cell: &Cell) -> i64 {
        let mut states = HashMap::<(usize, usize), Vec<i64>>::new();
        let mut terms = HashMap::new();
        for (i, j) in self.cells() {
            let mut values: Vec<i64> =
                (0..cell.inputs.len()).map(|k| self.input(k, i, j)).collect();
            for read in &cell.reads {
                let (i, j) = (i.saturating_sub(read.up), j.saturating_sub(read.left));
                let edge = cell.states[read.state].edge;
                let absent = if i == 0 || j == 0 { edge.at(i, j) } else { edge.outside };
                values.push(states.get(&(i, j)).map_or(absent, |own| own[read.state]));
            }
            for lookup in &cell.lookups {
                values.push(lookup.table.at(lookup.key.evaluate(|variable| values[variable])));
            }
            let within = |form: &dp_plan::Linear, range: dp_plan::Interval| {
                let value = form.evaluate(|variable| values[variable]);
                assert!(range.contains(value), "{value} is outside {range}");
                value
            };
            let next = cell.states.iter().map(|state| within(&state.next, state.range));
            states.insert((i, j), next.collect());
            terms.insert((i, j), within(&cell.total.term, cell.total.range));
        }
        let value = |(mut i, mut j): (usize, usize)| {
            let mut sum = 0;
            while i > 0 && j > 0 {
                sum += terms[&(i, j)];
                (i, j) = (i - usize::from(cell.total.kind == TotalKind::Diagonal), j - 1);
            }
            self.border(i, j) + cell.total.factor * sum
        };
        self.best(self.result_cells().into_iter().map(value))
    }
}
