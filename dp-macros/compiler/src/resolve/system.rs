//! The equations of a declaration, checked to define every value exactly once.

use crate::diagnostics::{Checked, Diagnostics, Place, all};
use crate::expr::{Expr, Side};
use crate::resolve::guards;
use crate::resolve::inputs::Inputs;
use crate::resolve::results::Wanted;
use crate::resolve::scope::{Meaning, Scope};
use crate::resolve::settings::Settings;
use crate::syntax::{Declaration, Equation, Term, TermKind};
use dp_plan::{Border, Extreme, INFINITY, Input, Interval, Line, Reach, Shape, is_infinite};
use proc_macro2::Ident;

const MAX_MATRICES: usize = 16;
const MAX_INPUTS: usize = 32;

#[derive(Clone)]
pub struct System {
    pub shape: Shape,
    pub inputs: Vec<Input>,
    pub input_names: Vec<String>,
    pub matrices: Vec<Definition>,
    /// The matrices, each after those that it reads in the same cell.
    pub order: Vec<usize>,
    pub result: usize,
    pub reach: Reach,
    /// The result's further values.
    pub others: Vec<(usize, Reach)>,
    /// What a path asks in each cell, over the same inputs and reads as the matrices.
    pub questions: Vec<Expr>,
}

#[derive(Clone)]
pub struct Definition {
    pub name: String,
    pub place: Place,
    /// Over inputs and reads.
    pub cell: Expr,
    pub border: Border,
}

/// What one equation defines.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Cell,
    Origin,
    Column,
    Row,
}

type Parts<'a> = [Option<&'a Equation>; 4];

impl System {
    pub fn read(declaration: &Declaration, wanted: &Wanted, settings: &Settings) -> Checked<Self> {
        let mut scope = settings.scope.clone();
        let errors = scope.errors;
        scope.one_index = declaration.equations[0].indices.len() == 1;
        let shape = match (scope.one_index, declaration.strings.len()) {
            (true, 1) => Shape::Sequence,
            (true, _) => Shape::Pairs,
            (false, 2) => Shape::Grid,
            (false, _) => {
                let place = declaration.equations[0].place();
                let help = "name two strings, or use one index, as in `V[i]`";
                return Err(errors.error(place, "two indices need two strings", help));
            }
        };

        let mut written: Vec<(&Ident, Parts)> = Vec::new();
        all(declaration.equations.iter().map(|equation| {
            let name = &equation.matrix;
            let index = written.iter().position(|own| own.0 == name).unwrap_or(written.len());
            if index == written.len() {
                written.push((name, [None; 4]));
                scope.define(name, Ok(Meaning::Matrix(index)))?;
            }
            match written[index].1[part(equation, &scope)? as usize].replace(equation) {
                None => Ok(()),
                Some(_) => Err(errors.error(
                    equation.place(),
                    "this is defined twice",
                    "keep one equation",
                )),
            }
        }))?;

        let mut inputs = Inputs::default();
        let cells = all(written.iter().map(|(name, parts)| {
            let equation = parts[Part::Cell as usize].ok_or_else(|| {
                let help =
                    format!("add `{name}{} = …;`", if scope.one_index { "[i]" } else { "[i][j]" });
                errors.error(*name, format!("`{name}` has borders but no recurrence"), help)
            })?;
            let mut cell = scope.resolve(&equation.value)?;
            guards::check(&cell, scope.one_index, errors)?;
            guards::check_infinities(&cell, equation.value.place, errors)?;
            inputs.extract(&mut cell, &scope)?;
            guards::check_sizes(&cell, equation.value.place, errors)?;
            cell.find_extremes(wanted.path.is_some());
            Ok((cell, equation.value.place))
        }));
        let results = results(declaration, wanted, written.len(), &scope);
        let (cells, ((result, reach), others)) = (cells?, results?);
        if cells.len() > MAX_MATRICES || inputs.0.len() > MAX_INPUTS {
            let message =
                format!("there are over {MAX_MATRICES} matrices or {MAX_INPUTS} tests of symbols");
            return Err(errors.error(&declaration.name, message, "simplify the recurrence"));
        }

        let reads: Vec<_> =
            cells.iter().flat_map(|cell| cell.0.reads()).map(|read| read.0).collect();
        let matrices =
            all(written.iter().zip(cells).enumerate().map(|(index, ((name, parts), cell))| {
                let is_read = |up: bool, left: bool| {
                    let mut own = reads.iter().filter(|read| read.matrix == index);
                    index == result
                        || others.iter().any(|other| other.0 == index)
                        || own.any(|read| (!up || read.up > 0) && (!left || read.left > 0))
                };
                let needed = [is_read(true, true), is_read(false, true), is_read(true, false)];
                let border = border(name, parts, needed, &scope)?;
                Ok(Definition { name: name.to_string(), place: cell.1, cell: cell.0, border })
            }))?;
        let order = order(&matrices, errors)?;
        let input_names = inputs.names(scope.one_index);
        let system = Self {
            shape,
            inputs: inputs.0,
            input_names,
            matrices,
            order,
            result,
            reach,
            others,
            questions: Vec::new(),
        };
        let ranges = system.ranges_if_small();
        scope.judge_doubts(&|leaf| match leaf {
            Expr::Read(at, _) => ranges[at.matrix],
            _ => Interval::ALL,
        });
        Ok(system)
    }

    /// The same equations, with a further matrix for each question.
    pub fn with_answers(&self) -> Self {
        let mut system = Self { questions: Vec::new(), ..self.clone() };
        for (number, question) in (1..).zip(&self.questions) {
            system.order.push(system.matrices.len());
            system.matrices.push(Definition {
                name: format!("choice {number}"),
                place: self.matrices[self.result].place,
                cell: question.clone(),
                border: Border::default(),
            });
        }
        system
    }

    /// The most rows or columns that a cell looks back.
    pub fn depth(&self) -> usize {
        let reads = self.matrices.iter().flat_map(|matrix| matrix.cell.reads());
        reads.map(|(at, _)| at.up.max(at.left)).fold(1, usize::max)
    }

    fn has_borders_of_bits(&self, matrix: usize) -> bool {
        let Border { origin, column, row } = self.matrices[matrix].border;
        let reads = self.matrices.iter().flat_map(|own| own.cell.reads());
        let mut reads = reads.map(|(at, _)| at).filter(|at| at.matrix == matrix);
        let is_bit = |Line { start, step }| Interval::BIT.contains(start) && step == 0;
        reads.all(|at| match self.shape {
            Shape::Grid => {
                (at.left == 0 || is_bit(column))
                    && (at.up == 0 || is_bit(row))
                    && (at.up == 0 || at.left == 0 || is_bit(Line::flat(origin)))
            }
            _ => at.up == 0 || is_bit(Line::flat(origin)),
        })
    }

    /// A range for each matrix: that of a bit for those that can only hold one.
    fn ranges_if_small(&self) -> Vec<Interval> {
        let mut ranges = vec![Interval::BIT; self.matrices.len()];
        // Each round but the last rules out a matrix.
        for _ in 0..=self.matrices.len() {
            for (index, matrix) in self.matrices.iter().enumerate() {
                let inside = matrix.cell.range(&|leaf| match *leaf {
                    Expr::Read(at, _) => ranges[at.matrix],
                    Expr::Variable(input) => Interval::hull(self.inputs[input].values()),
                    _ => Interval::ALL,
                });
                if !Interval::BIT.covers(inside) || !self.has_borders_of_bits(index) {
                    ranges[index] = Interval::ALL;
                }
            }
        }
        ranges
    }
}

fn part(equation: &Equation, scope: &Scope) -> Checked<Part> {
    let index = |term: &Term, letter| match term.kind {
        TermKind::Integer(0) => Some(false),
        _ => term.is_name(letter).then_some(true),
    };
    let indices: Option<Vec<bool>> =
        equation.indices.iter().zip(["i", "j", ""]).map(|(t, l)| index(t, l)).collect();
    match indices.as_deref().filter(|indices| indices.len() == scope.dimensions()) {
        Some([true] | [true, true]) => Ok(Part::Cell),
        Some([false] | [false, false]) => Ok(Part::Origin),
        Some([true, false]) => Ok(Part::Column),
        Some([false, true]) => Ok(Part::Row),
        _ => {
            let help = match scope.one_index {
                true => "the first equation has one index, so define `[i]` and `[0]`",
                false => "define `[i][j]`, and the borders `[i][0]`, `[0][j]` and `[0][0]`",
            };
            Err(scope.errors.error(
                equation.place(),
                "these indices define no cell or border",
                help,
            ))
        }
    }
}

/// `needed` tells whether the origin, the column and the row are ever read.
fn border(name: &Ident, parts: &Parts, needed: [bool; 3], scope: &Scope) -> Checked<Border> {
    let errors = scope.errors;
    let line = |part: Part, along: Option<Side>| {
        let Some(equation) = parts[part as usize] else { return Ok(None) };
        let expr = scope.resolve(&equation.value)?;
        let form = expr.linear().filter(|form| {
            form.variables().all(|variable| Some(variable) == along.map(|side| side as usize))
        });
        let form = form.ok_or_else(|| {
            let help = "write a constant, `inf`, or a line along the border such as `3 + 2 * i`";
            errors.error(equation.value.place, "this border is not linear in its index", help)
        })?;
        Ok(Some(Line { start: form.constant, step: form.terms.first().map_or(0, |term| term.1) }))
    };
    let lines = [
        line(Part::Origin, None),
        line(Part::Column, Some(Side::A)),
        line(Part::Row, Some(Side::B)),
    ];
    let [origin, column, row] = [lines[0]?, lines[1]?, lines[2]?];

    let missing = |indices: &str| {
        let help = format!("add `{name}{indices} = …;`, which may be `inf`");
        Err(errors.error(name, format!("the border `{name}{indices}` is missing"), help))
    };
    match (origin, column, row) {
        (None, ..) if scope.one_index && needed[0] => return missing("[0]"),
        _ if scope.one_index => {}
        (_, None, _) if needed[1] => return missing("[i][0]"),
        (_, _, None) if needed[2] => return missing("[0][j]"),
        (None, Some(Line { start: x, .. }), Some(Line { start: y, .. })) if needed[0] && x != y => {
            let show =
                |value| if is_infinite(value) { "inf".to_owned() } else { value.to_string() };
            let message =
                format!("the borders disagree at `{name}[0][0]`: {} and {}", show(x), show(y));
            return Err(errors.error(name, message, format!("add `{name}[0][0] = …;`")));
        }
        _ => {}
    }
    let unread = Line::flat(INFINITY);
    let origin = origin.or(column).or(row).unwrap_or(unread).start;
    Ok(Border { origin, column: column.unwrap_or(unread), row: row.unwrap_or(unread) })
}

/// A matrix, and the cells of it that a value comes from.
type Cells = (usize, Reach);

/// The cells of the result's first item, and of its further values.
fn results(
    declaration: &Declaration,
    wanted: &Wanted,
    matrices: usize,
    scope: &Scope,
) -> Checked<(Cells, Vec<Cells>)> {
    let first = match &wanted.cells {
        Some(term) => cells_of(term, scope)?,
        None if matrices == 1 => (0, Reach::Corner),
        None => {
            let message = "which matrix holds the result?";
            return Err(scope.errors.error(&declaration.name, message, result_help(scope)));
        }
    };
    wanted.check_position(first.1, scope.errors)?;
    for term in &wanted.repeated {
        if cells_of(term, scope)? != first {
            let help = "a position and a path are those of the first item; name its cells, or none";
            return Err(scope.errors.error(term.place, "these are other cells", help));
        }
    }
    Ok((first, all(wanted.others.iter().map(|term| cells_of(term, scope)))?))
}

fn result_help(scope: &Scope) -> &'static str {
    match scope.one_index {
        true => "write `result V[m];` for the last value, or `result max(V[..]);` for the best",
        false => "write `result D[m][n];`, `result min(D[m][..]);` or `result max(D[..][..]);`",
    }
}

fn cells_of(term: &Term, scope: &Scope) -> Checked<Cells> {
    let (extreme, cells) = match &term.kind {
        TermKind::Call(name, arguments)
            if arguments.len() == 1 && (name == "min" || name == "max") =>
        {
            (Some(if name == "min" { Extreme::Min } else { Extreme::Max }), &arguments[0])
        }
        _ => (None, term),
    };
    if let TermKind::Index(name, indices) = &cells.kind
        && let Meaning::Matrix(matrix) = scope.meaning(name)?
        && indices.len() == scope.dimensions()
    {
        for index in indices {
            if ["m", "n"].iter().any(|name| index.is_name(name) && scope.defines(name)) {
                let message = "in a result this is a string's length, not what was declared so";
                scope.errors.warn(index.place, message, "give the declared one another name");
            }
        }
        let is_all = |term: &Term| matches!(term.kind, TermKind::All);
        let is_last = |(term, letter): (&Term, &str)| term.is_name(letter);
        match (extreme, &indices[..]) {
            (None, _) if indices.iter().zip(["m", "n"]).all(is_last) => {
                return Ok((*matrix, Reach::Corner));
            }
            (Some(best), _) if indices.iter().all(is_all) => {
                return Ok((*matrix, Reach::Everywhere(best)));
            }
            (Some(best), [row, all]) if row.is_name("m") && is_all(all) => {
                return Ok((*matrix, Reach::LastRow(best)));
            }
            _ => {}
        }
    }
    Err(scope.errors.error(term.place, "this is not a result", result_help(scope)))
}

/// Sorts the matrices so that none reads a later one in the same cell.
fn order(matrices: &[Definition], errors: &Diagnostics) -> Checked<Vec<usize>> {
    let waits_for = |index: usize, done: &[usize]| {
        let mut reads = matrices[index].cell.reads().into_iter();
        reads.find(|(at, _)| (at.up, at.left) == (0, 0) && !done.contains(&at.matrix))
    };
    let mut done = Vec::new();
    while let Some(start) = (0..matrices.len()).find(|index| !done.contains(index)) {
        let mut path = vec![start];
        while let Some((at, place)) = waits_for(path[path.len() - 1], &done) {
            if let Some(first) = path.iter().position(|&matrix| matrix == at.matrix) {
                let names = path[first..].iter().chain([&at.matrix]);
                let names: Vec<_> =
                    names.map(|&index| format!("`{}`", matrices[index].name)).collect();
                let message = format!("a cell depends on itself: {}", names.join(" needs "));
                return Err(errors.error(place, message, "one of these must read an earlier cell"));
            }
            path.push(at.matrix);
        }
        done.extend(path.pop());
    }
    Ok(done)
}
