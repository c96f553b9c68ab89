//! The recurrence as an automaton that reads one encrypted string. A state is the last lines of
//! the grid, each as long as the clear string.

use super::cap::{Cap, under};
use crate::data::relation::{CODES, Relation};
use crate::data::store::{Padding, Stretch};
use crate::engines::evaluate::{self, uncomputed};
use crate::engines::operand::{UNREAD, clear_input};
use crate::engines::outlet::Resolution;
use crate::engines::task::Setting;
use dp_plan::{INFINITY, Input, Op, Plan, Reach, Shape};

/// A state's words: the real symbols read, the best result so far and its line if that is wanted,
/// the last symbols read, and then the lines, newest first, each place by place and matrix by matrix.
pub const READ: usize = 0;
pub const BEST: usize = 1;
const BEST_LINE: usize = 2;
pub const HISTORY: usize = 3;

/// A clear string, or a window of one.
#[derive(Clone, Copy)]
pub struct Clear<'c> {
    pub codes: &'c [u32],
    /// Paths start only at this many places of the first line. Later windows have the others.
    pub starts: usize,
    pub relation: Option<&'c Relation>,
    pub mirrored: bool,
}

/// How far a read looks back, in the automaton's directions.
struct Reading {
    lines: usize,
    places: usize,
    matrix: usize,
}

pub struct Lines<'a> {
    pub plan: &'a Plan,
    pub stretch: Stretch<'a>,
    transposed: bool,
    /// Any padding comes last.
    pub reversed: bool,
    wants_position: bool,
    /// If the diagram is weighted, the result that its totals count from.
    pub lowest: Option<i64>,
    cap: Option<Cap>,
    pub resolution: Resolution,
    readings: Vec<Reading>,
    /// For each input, how far it looks back in the encrypted string and in the clear one.
    offsets: Vec<(Option<usize>, Option<usize>)>,
    lines: usize,
    /// How far a cell reads back along a line. Further from a live place, none is computed.
    places_back: usize,
    pub history: usize,
    /// Every code, if the plan reads symbols' values; else only equality matters.
    pub codes: Option<Vec<u32>>,
}

/// One clear string's buffers.
pub struct Scratch<'c> {
    pub clear: &'c [u32],
    pub relation: Option<&'c Relation>,
    pub next: Vec<i64>,
    pub values: Vec<i64>,
    /// The clear symbols that the cells of the last step compared with.
    pub consulted: Vec<u32>,
    pub cells_seen: u64,
}

/// A row and a column as a line and a place in it; also the other way round.
fn turn<T>(transposed: bool, (first, second): (T, T)) -> (T, T) {
    if transposed { (second, first) } else { (first, second) }
}

/// Whether any of these lines, each of `size` words, has a value in `count` words from `start`.
#[inline]
fn is_live(lines: &[i64], size: usize, start: usize, count: usize) -> bool {
    let mut at = start;
    while at < lines.len() && lines[at..at + count].iter().all(|&value| value == INFINITY) {
        at += size;
    }
    at < lines.len()
}

impl<'a> Lines<'a> {
    pub fn new(
        setting: &Setting<'a>,
        stretch: Stretch<'a>,
        (transposed, reversed): (bool, bool),
        lowest: Option<i64>,
    ) -> Self {
        let plan = setting.plan;
        let reading = |op: &Op| {
            let &Op::Read { matrix, up, left } = op else { return None };
            let (lines, places) = turn(transposed, (up, left));
            Some(Reading { lines, places, matrix })
        };
        let offsets: Vec<_> =
            plan.inputs.iter().map(|input| turn(transposed, input.offsets())).collect();
        let reads_values = plan.inputs.iter().any(|input| matches!(input, Input::Matrix { .. }));
        Self {
            plan,
            stretch,
            transposed,
            reversed,
            wants_position: setting.wants_position(),
            lowest,
            cap: Cap::of(setting),
            resolution: setting.resolution,
            readings: plan.program.ops.iter().filter_map(reading).collect(),
            lines: turn(transposed, plan.program.depth()).0,
            places_back: turn(transposed, plan.program.depth()).1,
            history: offsets.iter().filter_map(|offsets| offsets.0).max().unwrap_or(0),
            offsets,
            codes: stretch.store.alphabet.all_codes().filter(|_| reads_values),
        }
    }

    /// The symbols that it reads.
    pub fn length(&self) -> usize {
        self.stretch.length
    }

    pub fn ends_in_padding(&self) -> bool {
        self.reversed && self.stretch.store.padding == Padding::Front
    }

    /// The encrypted symbols that equal any of these clear ones.
    pub fn related(&self, relation: &Relation, clear: &[u32]) -> Vec<u32> {
        let equals_any = |&own: &u32| {
            let mut pairs = clear.iter().map(|&other| turn(self.transposed, (own, other)));
            pairs.any(|(first, second)| relation.holds(first, second))
        };
        (1..CODES).filter(equals_any).collect()
    }

    /// The words of one line.
    fn line_size(&self, clear: &[u32]) -> usize {
        (clear.len() + 1) * self.plan.program.matrices.len()
    }

    /// The greatest value that counts with this many lines and places still ahead.
    fn ceiling(&self, lines: usize, places: usize) -> i64 {
        // Where padding comes last, the lines ahead may be as few as suits the cell.
        let lines = if self.ends_in_padding() { lines.min(places) } else { lines };
        let (rows, columns) = turn(self.transposed, (lines, places));
        self.cap.map_or(INFINITY, |cap| cap.ceiling(rows, columns))
    }

    pub fn start(&self, clear: Clear) -> Vec<i64> {
        let program = &self.plan.program;
        let border = |(place, matrix)| {
            let (i, j) = turn(self.transposed, (0, place));
            let value =
                if place < clear.starts { uncomputed(self.plan, matrix, i, j) } else { INFINITY };
            under(self.ceiling(0, 0), value)
        };
        let line: Vec<i64> = itertools::iproduct!(0..=clear.codes.len(), 0..program.matrices.len())
            .map(border)
            .collect();
        let mut state = [vec![0; HISTORY + self.history], line.repeat(self.lines)].concat();
        if let Reach::LastRow(best) | Reach::Everywhere(best) = program.reach {
            state[BEST] = best.worst();
            self.keep_best(&mut state, clear.codes);
        }
        state
    }

    /// Leaves in `scratch.next` the state after `code`, with `remaining` symbols still to come.
    pub fn step(&self, state: &[i64], code: u32, remaining: usize, scratch: &mut Scratch) {
        let (size, first) = (self.line_size(scratch.clear), HISTORY + self.history);
        let (line, next) = (state[READ] as usize + 1, &mut scratch.next);
        next.clear();
        next.extend([line as i64, state[BEST], state[BEST_LINE]]);
        next.extend([code.into()].iter().chain(&state[HISTORY..]).take(self.history));
        next.resize(first + size, INFINITY);
        next.extend(&state[first..][..(self.lines - 1) * size]);
        scratch.consulted.clear();
        scratch.cells_seen += scratch.clear.len() as u64 / 8 + 1;

        let (program, length) = (&self.plan.program, scratch.clear.len());
        let (i, j) = turn(self.transposed, (line, 0));
        // A recurrence with one index has only the diagonal.
        let is_grid = self.plan.shape == Shape::Grid;
        for (slot, matrix) in
            scratch.next[first..].iter_mut().zip(&program.matrices).filter(|_| is_grid)
        {
            *slot = under(self.ceiling(remaining, length), matrix.border.at(i, j));
        }
        let places = if is_grid { 1..=length } else { line..=line.min(length) };
        let (matrices, mut last_live) = (program.matrices.len(), *places.start() - 1);
        for place in places {
            if self.cap.is_none() || is_live(&state[first..], size, place * matrices, matrices) {
                last_live = place;
            }
            if place <= last_live + self.places_back && self.cell(state, code, place, scratch) {
                let (ceiling, at) = (
                    self.ceiling(remaining, length - place),
                    first + place * program.matrices.len(),
                );
                for (slot, matrix) in scratch.next[at..].iter_mut().zip(&program.matrices) {
                    *slot = under(ceiling, scratch.values[matrix.value]);
                    last_live = if *slot == INFINITY { last_live } else { place };
                }
            }
        }
        self.keep_best(&mut scratch.next, scratch.clear);
    }

    /// Leaves a cell of the next line in `scratch.values`, unless it is past the cap.
    #[inline]
    fn cell(&self, state: &[i64], code: u32, place: usize, scratch: &mut Scratch) -> bool {
        let Scratch { clear, relation, next, values, consulted, cells_seen } = scratch;
        let (program, size) = (&self.plan.program, self.line_size(clear));
        let read = |lines: usize, places: usize, matrix: usize| {
            let at = HISTORY
                + self.history
                + place.saturating_sub(places) * program.matrices.len()
                + matrix;
            if lines == 0 { next[at] } else { state[at + (lines - 1) * size] }
        };
        let is_dead = |own: &Reading| read(own.lines, own.places, own.matrix) == INFINITY;
        if self.cap.is_some() && self.readings.iter().all(is_dead) {
            return false;
        }
        *cells_seen += 1;
        let (i, j) = turn(self.transposed, (next[READ] as usize, place));
        let input = |index: usize| {
            let (input, (own, other)) = (&self.plan.inputs[index], self.offsets[index]);
            input.known_at(i, j).unwrap_or_else(|| {
                let own = own.map_or(UNREAD, |back| {
                    if back == 0 { code } else { state[HISTORY + back - 1] as u32 }
                });
                let other = other.map_or(UNREAD, |back| clear[place - 1 - back]);
                let (first, second) = turn(self.transposed, (own, other));
                match *relation {
                    Some(relation) => relation.holds(first, second).into(),
                    None => clear_input(input, first, second),
                }
            })
        };
        evaluate::cell(&program.ops, values, input, |matrix, up, left| {
            let (lines, places) = turn(self.transposed, (up, left));
            read(lines, places, matrix)
        });
        let looked_at =
            self.offsets.iter().filter_map(|offsets| (place - 1).checked_sub(offsets.1?));
        consulted.extend(looked_at.map(|index| clear[index]));
        true
    }

    /// The result matrix's values in the newest line.
    fn newest<'s>(&self, state: &'s [i64], clear: &[u32]) -> impl Iterator<Item = i64> + use<'s> {
        let program = &self.plan.program;
        let line = &state[HISTORY + self.history..][..self.line_size(clear)];
        line.iter().skip(program.result).step_by(program.matrices.len()).copied()
    }

    /// Takes in the newest line, where earlier lines count towards the result.
    fn keep_best(&self, state: &mut [i64], clear: &[u32]) {
        let line = || self.newest(state, clear);
        let (best, own) = match (self.plan.program.reach, self.plan.shape) {
            (Reach::LastRow(best), _) if self.transposed => (best, line().last()),
            (Reach::Everywhere(best), Shape::Grid) => {
                (best, line().reduce(|own, other| best.of(own, other)))
            }
            (Reach::Everywhere(best), _) => (best, line().nth(state[READ] as usize)),
            _ => return,
        };
        let value = best.of(state[BEST], own.unwrap_or(best.worst()));
        if self.wants_position && value != state[BEST] {
            state[BEST_LINE] = state[READ];
        }
        state[BEST] = value;
    }

    /// If it is wanted, the first column of the last row that has the result.
    pub fn column(&self, state: &[i64], clear: &[u32], result: i64) -> i64 {
        if self.transposed || !self.wants_position {
            return state[BEST_LINE];
        }
        self.newest(state, clear).position(|value| value == result).unwrap_or(0) as i64
    }

    pub fn result(&self, state: &[i64], clear: &[u32]) -> i64 {
        let line = self.newest(state, clear);
        let in_line = match self.plan.program.reach {
            Reach::Corner => line.last(),
            Reach::LastRow(best) if !self.transposed => {
                line.reduce(|own, other| best.of(own, other))
            }
            Reach::LastRow(_) | Reach::Everywhere(_) => None,
        };
        in_line.unwrap_or(state[BEST])
    }
}
