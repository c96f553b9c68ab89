//! The difference form. If adding a constant to every neighbour adds it to the cell, each value
//! can be measured from `D[i-1][j-1]`, where `D` holds the result, and only differences remain.

use super::bounds::Gaps;
use super::spreads::Question;
use crate::expr::{Expr, Neighbour, Operator};
use crate::resolve::inputs::back;
use crate::resolve::system::{Definition, System};
use dp_plan::{Border, Edge, Line, Linear, Reach, Read, Shape, TotalKind, is_infinite};
use indexmap::IndexSet;
use std::collections::BTreeMap;

/// What a state holds, in its own cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    /// `D[i][j] - D[i-1][j]`.
    Vertical,
    /// `D[i][j] - D[i][j-1]`.
    Horizontal,
    /// `D[i][j] - D[i-1][j-1]`.
    Diagonal,
    /// Another matrix minus `D`.
    Excess(usize),
}

pub struct Differences {
    /// The name of each input and read.
    pub names: Vec<String>,
    pub reads: Vec<Read>,
    /// Each matrix in this cell minus `D[i-1][j-1]`, over inputs, reads and earlier matrices.
    pub matrices: Vec<Expr>,
    /// The answer to each of a path's questions, over the same.
    pub questions: Vec<Expr>,
    /// Each earlier value that a cell reads, minus `D[i-1][j-1]`, over the reads.
    pub neighbours: BTreeMap<Neighbour, Linear>,
    pub states: Vec<Difference>,
    /// A cell's term of the result, over the same variables as a state's update.
    pub term: Linear,
    pub total: TotalKind,
    /// Whether the states have values outside a band.
    pub banded: bool,
    /// A matrix whose cell also reads `ORIGIN`, if there is one.
    pub needs_values: Option<usize>,
}

pub struct Difference {
    pub name: String,
    /// The two values that it is the difference of.
    pub meaning: Question,
    /// Over the inputs, the reads and then the matrices.
    pub next: Linear,
    /// It may hold infinities.
    pub edge: Edge,
}

impl Differences {
    /// The variable that stands for `D[i-1][j-1]` itself.
    pub const ORIGIN: usize = usize::MAX;

    /// The form that tables need: differences alone. `gaps` are given where a band is sound.
    pub fn derive(system: &System, gaps: Option<Gaps>) -> Result<Self, String> {
        if matches!(system.reach, Reach::Everywhere(_)) {
            return Err("the result compares the values of all cells".into());
        }
        let depends =
            |matrix: &&Definition| measured(&matrix.cell).variables().contains(&Self::ORIGIN);
        if let Some(matrix) = system.matrices.iter().find(depends) {
            return Err(format!(
                "`{}` depends on its neighbours' values, not just their differences",
                matrix.name
            ));
        }
        let differences = Self::build(system, gaps)?;
        if differences.questions.iter().any(|own| own.variables().contains(&Self::ORIGIN)) {
            return Err("its choices depend on its neighbours' values".into());
        }
        Ok(differences)
    }

    /// For the whole grid, with `ORIGIN` wherever differences do not suffice.
    pub fn with_values(system: &System) -> Result<Self, String> {
        Self::build(system, None)
    }

    fn build(system: &System, gaps: Option<Gaps>) -> Result<Self, String> {
        let total = match system.reach {
            Reach::Corner | Reach::Everywhere(_) => TotalKind::Diagonal,
            Reach::LastRow(extreme) => TotalKind::LastRow(extreme),
        };
        let main = &system.matrices[system.result];
        let ends = [main.border.origin, main.border.column.start, main.border.row.start];
        if ends[..if system.shape == Shape::Grid { 3 } else { 1 }]
            .iter()
            .any(|&end| is_infinite(end))
        {
            return Err(format!("the border of `{}` is infinite", main.name));
        }

        let mut builder = Builder {
            system,
            kinds: IndexSet::new(),
            reads: IndexSet::new(),
            neighbours: BTreeMap::new(),
        };
        let mut matrices: Vec<Expr> =
            system.matrices.iter().map(|matrix| measured(&matrix.cell)).collect();
        let needs_values =
            matrices.iter().position(|cell| cell.variables().contains(&Self::ORIGIN));
        let mut questions: Vec<Expr> =
            system.questions.iter().map(|question| Measured::of(question).with_degree(0)).collect();
        matrices.iter_mut().chain(&mut questions).for_each(|cell| builder.rewrite(cell));
        // `dv` is made from `dh` and `dh` from `dv`, so asking for one may add the other.
        let horizontal =
            matches!(total, TotalKind::LastRow(_)).then(|| builder.taken(Kind::Horizontal));
        let mut taken = Vec::new();
        while let Some(&kind) = builder.kinds.get_index(taken.len()) {
            taken.push(builder.taken(kind));
        }

        let first_matrix = system.inputs.len() + builder.reads.len();
        let own = |matrix: usize| Linear::variable(first_matrix + matrix);
        let step = own(system.result);
        let mut states = Vec::new();
        for (&kind, taken) in builder.kinds.iter().zip(taken) {
            let next = match kind {
                Kind::Excess(matrix) => own(matrix).plus(-1, &step),
                _ => step.clone().plus(-1, &taken),
            };
            states.push(Difference {
                name: builder.name(kind),
                meaning: builder.meaning(kind),
                next,
                edge: builder.edge(kind, gaps)?,
            });
        }
        let banded =
            gaps.is_some() && builder.reads.iter().all(|r| r.up + r.left == 1 || r.up == r.left);
        let names = builder.reads.iter().map(|read| builder.read_name(read));
        Ok(Self {
            names: system.input_names.iter().cloned().chain(names).collect(),
            term: step.plus(-1, &horizontal.unwrap_or_default()),
            reads: builder.reads.iter().copied().collect(),
            neighbours: builder.neighbours.clone(),
            matrices,
            questions,
            states,
            total,
            banded,
            needs_values,
        })
    }
}

/// A cell less `ORIGIN`, if each of its reads is taken less `ORIGIN` too.
fn measured(cell: &Expr) -> Expr {
    Measured::of(cell).with_degree(1)
}

/// A value as `rest + degree * ORIGIN`. An infinity has no degree, as it fits any.
struct Measured {
    rest: Expr,
    degree: Option<i64>,
}

impl Measured {
    fn of(expr: &Expr) -> Self {
        let mut parts: Vec<Self> = expr.children().iter().map(Self::of).collect();
        let own = |index: usize| parts[index].degree.unwrap_or(0);
        // The degree of the whole, and the one that each part is brought to.
        let (degree, degrees) = match *expr {
            Expr::Constant(value) if is_infinite(value) => (None, Vec::new()),
            Expr::Read(..) => (Some(1), Vec::new()),
            Expr::Best(..) => (shared(&parts), vec![shared(&parts).unwrap_or(0); parts.len()]),
            Expr::If(_) => {
                let branch = shared(&parts[1..]);
                (branch, vec![0, branch.unwrap_or(0), branch.unwrap_or(0)])
            }
            Expr::Binary(Operator::Add, _) => (Some(own(0) + own(1)), vec![own(0), own(1)]),
            Expr::Binary(Operator::Subtract, _) => (Some(own(0) - own(1)), vec![own(0), own(1)]),
            Expr::Binary(operator, _) if operator.compares() => {
                (Some(0), vec![shared(&parts).unwrap_or(0); 2])
            }
            _ => (Some(0), vec![0; parts.len()]),
        };
        let mut rest = expr.clone();
        for ((child, part), degree) in
            rest.children_mut().iter_mut().zip(parts.drain(..)).zip(degrees)
        {
            *child = part.with_degree(degree);
        }
        Self { rest, degree }
    }

    fn with_degree(self, wanted: i64) -> Expr {
        let weight = self.degree.map_or(0, |degree| degree - wanted);
        if weight == 0 {
            return self.rest;
        }
        let origin = Linear::default().plus(weight, &Linear::variable(Differences::ORIGIN));
        match self.rest {
            // An absent branch must stay a bare infinity.
            Expr::If(parts) if parts[1..].iter().any(Expr::holds_infinity) => {
                let [condition, yes, no] = *parts;
                let [yes, no] = [yes, no].map(|rest| {
                    let degree = self
                        .degree
                        .filter(|_| !matches!(rest, Expr::Constant(value) if is_infinite(value)));
                    Self { rest, degree }.with_degree(wanted)
                });
                Expr::If([condition, yes, no].into())
            }
            rest => Expr::binary(Operator::Add, rest, Expr::from_linear(&origin)),
        }
    }
}

/// The degree that values are compared at: their own if they agree, and else that of a matrix.
fn shared(parts: &[Measured]) -> Option<i64> {
    parts.iter().filter_map(|part| part.degree).reduce(|x, y| if x == y { x } else { 1 })
}

struct Builder<'a> {
    system: &'a System,
    kinds: IndexSet<Kind>,
    reads: IndexSet<Read>,
    neighbours: BTreeMap<Neighbour, Linear>,
}

impl Builder<'_> {
    fn read(&mut self, kind: Kind, up: usize, left: usize) -> Linear {
        let read = Read { state: self.kinds.insert_full(kind).0, up, left };
        Linear::variable(self.system.inputs.len() + self.reads.insert_full(read).0)
    }

    /// What a state takes from the diagonal step: `dv' = step - dh`, and `dh' = step - dv`.
    fn taken(&mut self, kind: Kind) -> Linear {
        match kind {
            Kind::Vertical => self.relative(1, 0),
            Kind::Horizontal => self.relative(0, 1),
            Kind::Diagonal | Kind::Excess(_) => Linear::default(),
        }
    }

    /// `D[i - up][j - left] - D[i-1][j-1]`, by a walk that stays inside the grid if its end does.
    fn relative(&mut self, up: usize, left: usize) -> Linear {
        let (kind, up, left) = match (up, left) {
            (1, 1) => return Linear::default(),
            (0, 1) => return self.read(Kind::Vertical, 0, 1),
            (1, 0) => return self.read(Kind::Horizontal, 1, 0),
            (2.., 2..) => (Kind::Diagonal, up - 1, left - 1),
            (2.., _) => (Kind::Vertical, up - 1, left),
            _ => (Kind::Horizontal, up, left - 1),
        };
        self.relative(up, left).plus(-1, &self.read(kind, up, left))
    }

    fn rewrite(&mut self, expr: &mut Expr) {
        match *expr {
            Expr::Read(Neighbour { up: 0, left: 0, .. }, _) => {}
            Expr::Read(from @ Neighbour { matrix, up, left }, _) => {
                let mut form = self.relative(up, left);
                if matrix != self.system.result {
                    form = form.plus(1, &self.read(Kind::Excess(matrix), up, left));
                }
                *expr = Expr::from_linear(&form);
                self.neighbours.insert(from, form);
            }
            _ => expr.children_mut().iter_mut().for_each(|child| self.rewrite(child)),
        }
    }

    /// A difference that does not exist on a border is read there only under a false guard.
    fn edge(&self, kind: Kind, gaps: Option<Gaps>) -> Result<Edge, String> {
        let main = self.system.matrices[self.system.result].border;
        let Gaps { down, right } = gaps.unwrap_or_default();
        let none = Edge::constant(0);
        Ok(match kind {
            Kind::Vertical => Edge {
                column: [main.at(1, 0) - main.origin, main.column.step],
                outside: down,
                ..none
            },
            Kind::Horizontal => {
                Edge { row: [main.at(0, 1) - main.origin, main.row.step], outside: right, ..none }
            }
            Kind::Diagonal => none,
            Kind::Excess(matrix) => {
                let matrix = &self.system.matrices[matrix];
                let Border { origin, column, row } = matrix.border;
                let excess = |own: Line, main: Line| match is_infinite(own.start) {
                    false if own.step != main.step => {
                        Err(format!("the border of `{}` drifts from the result's", matrix.name))
                    }
                    _ => Ok([dp_plan::add(own.start, -main.start); 2]),
                };
                let (column, row) = (excess(column, main.column)?, excess(row, main.row)?);
                Edge { origin: dp_plan::add(origin, -main.origin), column, row, outside: 0 }
            }
        })
    }

    fn meaning(&self, kind: Kind) -> Question {
        let main = |up, left| Neighbour { matrix: self.system.result, up, left };
        let (value, less) = match kind {
            Kind::Vertical => (main(0, 0), main(1, 0)),
            Kind::Horizontal => (main(0, 0), main(0, 1)),
            Kind::Diagonal => (main(0, 0), main(1, 1)),
            Kind::Excess(matrix) => (Neighbour { matrix, up: 0, left: 0 }, main(0, 0)),
        };
        Question { value, less: Some(less) }
    }

    fn name(&self, kind: Kind) -> String {
        match kind {
            Kind::Vertical => "dv".to_owned(),
            Kind::Horizontal => "dh".to_owned(),
            Kind::Diagonal => "dd".to_owned(),
            Kind::Excess(matrix) => format!("d{}", self.system.matrices[matrix].name),
        }
    }

    /// A state read from one neighbour only goes by its bare name.
    fn read_name(&self, read: &Read) -> String {
        let name = self.name(self.kinds[read.state]);
        match (self.reads.iter().filter(|own| own.state == read.state).count(), self.system.shape) {
            (1, _) => name,
            (_, Shape::Grid) => format!("{name}[{}][{}]", back("i", read.up), back("j", read.left)),
            _ => format!("{name}[{}]", back("i", read.up)),
        }
    }
}
