//! The recurrence as an automaton that reads the encrypted string. A state is the last lines of
//! the grid, each as long as the clear string.

use super::Query;
use super::forest::{Forest, Ref};
use crate::alphabet::{PADDING, UNKNOWN};
use crate::engine::geometry::Geometry;
use crate::engine::interval::{self, Interval};
use crate::engine::operand::clear_input;
use crate::engine::survey::all_cells;
use crate::store::Padding;
use dp_plan::{Bounds, INFINITY, Input, Op, Plan, Reach, Shape};
use rustc_hash::FxHashMap;

/// The states at one position. Each may hold a few ciphertexts of 16 KB while it is evaluated.
const MAX_STATES: usize = 1 << 12;
/// The words in the states at one position.
const MAX_WORDS: usize = 1 << 22;
/// Building may look at this many cells for each node allowed: about a fifth of their cost.
const CELLS_A_NODE: usize = 256;
/// Any encrypted symbol that the clear string does not hold.
const OTHER: u32 = UNKNOWN - 1;

/// A state's words: the real symbols read, the best result so far, the last symbols read, and
/// then the lines, newest first, each place by place and matrix by matrix.
const READ: usize = 0;
const BEST: usize = 1;
const HISTORY: usize = 2;

pub struct Automaton<'a> {
    plan: &'a Plan,
    query: &'a Query<'a>,
    /// Values past the cutoff are all alike, where the plan allows that.
    cap: Option<(i64, Bounds)>,
    /// How many lines and places back each read looks, and at which matrix.
    reads: Vec<(usize, usize, usize)>,
    lines: usize,
    history: usize,
    /// Every code, if the plan reads symbols' values; else only equality matters.
    codes: Option<Vec<u32>>,
}

/// Where a state goes on each symbol that it singles out, in order, and on any other.
struct Transitions {
    exceptions: Vec<(u32, usize)>,
    default: usize,
}

/// One clear string's buffers.
struct Run<'r> {
    clear: &'r [u32],
    next: Vec<i64>,
    values: Vec<Interval>,
    /// The clear symbols that the cells of the last step compared with.
    consulted: Vec<u32>,
    work: usize,
}

impl<'a> Automaton<'a> {
    pub fn new(plan: &'a Plan, query: &'a Query<'a>, cutoff: Option<i64>) -> Self {
        let turn = |(x, y)| if query.transposed { (y, x) } else { (x, y) };
        let read = |op: &Op| match *op {
            Op::Read { matrix, up, left } => Some((turn((up, left)).0, turn((up, left)).1, matrix)),
            _ => None,
        };
        let looks_back =
            |input: &Input| if query.transposed { input.offsets().1 } else { input.offsets().0 };
        let reads_values = plan.inputs.iter().any(|input| matches!(input, Input::Matrix { .. }));
        Self {
            plan,
            query,
            cap: cutoff.zip(plan.bounds.filter(|bounds| bounds.cap)),
            reads: plan.program.ops.iter().filter_map(read).collect(),
            lines: turn(plan.program.depth()).0,
            history: plan.inputs.iter().filter_map(looks_back).max().unwrap_or(0),
            codes: query.store.alphabet.all_codes().filter(|_| reads_values),
        }
    }

    /// The cell for a line and a place in it; also the other way round.
    fn turn(&self, line: usize, place: usize) -> (usize, usize) {
        if self.query.transposed { (place, line) } else { (line, place) }
    }

    /// Adds the diagram for one clear string, unless it takes more than `most` nodes.
    pub fn build(&self, clear: &[u32], most: usize, forest: &mut Forest) -> Option<Ref> {
        let mut run = Run {
            clear,
            next: Vec::new(),
            values: vec![(0, 0); self.plan.program.ops.len()],
            consulted: Vec::new(),
            work: 0,
        };
        let mut letters: Vec<u32> = clear.iter().copied().filter(|&code| code != UNKNOWN).collect();
        letters.sort_unstable();
        letters.dedup();

        let mut states = vec![self.start(clear)];
        let mut layers: Vec<Vec<Transitions>> = Vec::new();
        for position in 0..self.query.length {
            let mut found = FxHashMap::<Vec<i64>, usize>::default();
            let mut number = |state: &Vec<i64>| {
                let count = found.len();
                found
                    .get(state)
                    .copied()
                    .unwrap_or_else(|| *found.entry(state.clone()).or_insert(count))
            };
            let mut layer = Vec::with_capacity(states.len());
            for state in &states {
                let remaining = self.query.length - position - 1;
                self.step(
                    state,
                    self.codes.as_ref().map_or(OTHER, |codes| codes[0]),
                    remaining,
                    &mut run,
                );
                let default = number(&run.next);
                // With no memory of symbols, one that no live cell looks at acts like any other.
                let mut singled = match &self.codes {
                    Some(codes) => codes[1..].to_vec(),
                    None if self.history > 0 => letters.clone(),
                    None => std::mem::take(&mut run.consulted),
                };
                singled.sort_unstable();
                singled.dedup();
                let mut exceptions = Vec::new();
                if self.query.store.padding == Padding::Front && state[READ] == 0 {
                    exceptions.push((PADDING, number(state)));
                }
                for code in singled.into_iter().filter(|&code| code != UNKNOWN) {
                    self.step(state, code, remaining, &mut run);
                    exceptions.push((code, number(&run.next)));
                }
                let widest =
                    exceptions.iter().map(|exception| exception.1).fold(default, usize::max);
                if widest >= MAX_STATES
                    || widest * state.len() > MAX_WORDS
                    || run.work > most * CELLS_A_NODE
                {
                    return None;
                }
                layer.push(Transitions { exceptions, default });
            }
            layers.push(layer);
            states = vec![Vec::new(); found.len()];
            found.into_iter().for_each(|(state, number)| states[number] = state);
        }

        let limit = forest.len() + most;
        let mut targets: Vec<Ref> =
            states.iter().map(|state| forest.leaf(self.result(state, clear))).collect();
        for (position, layer) in layers.iter().enumerate().rev() {
            let choose = |Transitions { exceptions, default }: &Transitions| {
                let exceptions = exceptions.iter().map(|&(code, state)| (code, targets[state]));
                let exceptions: Vec<_> =
                    exceptions.filter(|exception| exception.1 != targets[*default]).collect();
                Some(forest.choose(position, &exceptions, targets[*default]))
                    .filter(|_| forest.len() <= limit)
            };
            targets = layer.iter().map(choose).collect::<Option<_>>()?;
        }
        Some(targets[0])
    }

    fn line_size(&self, clear: &[u32]) -> usize {
        (clear.len() + 1) * self.plan.program.matrices.len()
    }

    fn start(&self, clear: &[u32]) -> Vec<i64> {
        let program = &self.plan.program;
        let mut state = vec![0; HISTORY + self.history];
        for _ in 0..self.lines {
            for (place, matrix) in (0..=clear.len())
                .flat_map(|place| (0..program.matrices.len()).map(move |m| (place, m)))
            {
                let (i, j) = self.turn(0, place);
                state.push(self.capped(interval::beyond(self.plan, matrix, i, j), 0));
            }
        }
        if let Reach::LastRow(best) | Reach::Everywhere(best) = program.reach {
            state[BEST] = best.worst();
            self.keep_best(&mut state, clear);
        }
        state
    }

    /// `value`, or infinity if it and the gaps still to come pass the cutoff.
    fn capped(&self, value: i64, gaps: i64) -> i64 {
        if self.cap.is_some_and(|(cutoff, _)| value + gaps > cutoff) { INFINITY } else { value }
    }

    /// The least cost from a cell with this many rows and columns still ahead of it.
    fn gaps(&self, (rows, columns): (usize, usize)) -> i64 {
        let Some((_, Bounds { down, right, .. })) = self.cap else { return 0 };
        let excess = rows as i64 - columns as i64;
        match self.plan.program.reach {
            Reach::Corner => (excess * down).max(-excess * right),
            Reach::LastRow(_) => (excess * down).max(0),
            Reach::Everywhere(_) => 0,
        }
    }

    /// Leaves in `run.next` the state after `code`, with `remaining` symbols still to come.
    fn step(&self, state: &[i64], code: u32, remaining: usize, run: &mut Run) {
        let Run { clear, next, values, consulted, work } = run;
        let (program, size) = (&self.plan.program, self.line_size(clear));
        let (matrices, first) = (program.matrices.len(), HISTORY + self.history);
        let line = state[READ] as usize + 1;
        next.clear();
        next.extend([line as i64, state[BEST]]);
        next.extend([code.into()].iter().chain(&state[HISTORY..]).take(self.history));
        next.resize(first + size, INFINITY);
        next.extend(&state[first..][..(self.lines - 1) * size]);
        consulted.clear();
        *work += clear.len() / 8 + 1;

        let (i, j) = self.turn(line + remaining, clear.len());
        let geometry: Geometry = all_cells(self.plan, i, j);
        for place in 0..=clear.len() {
            let (i, j) = self.turn(line, place);
            let read = |lines: usize, places: usize, matrix: usize| {
                let at = first + place.saturating_sub(places) * matrices + matrix;
                if lines == 0 { next[at] } else { state[at + (lines - 1) * size] }
            };
            if place > 0 {
                let is_dead = self.cap.is_some()
                    && self
                        .reads
                        .iter()
                        .all(|&(lines, places, m)| read(lines, places, m) == INFINITY);
                if is_dead || !geometry.contains(i, j) {
                    continue;
                }
                *work += 1;
                let input = |index: usize| {
                    let input = &self.plan.inputs[index];
                    let value = input.known_at(i, j).unwrap_or_else(|| {
                        let (own, other) = if self.query.transposed {
                            (input.offsets().1, input.offsets().0)
                        } else {
                            input.offsets()
                        };
                        let own = own.map_or(1, |back| {
                            if back == 0 { code } else { state[HISTORY + back - 1] as u32 }
                        });
                        let other = other.map_or(1, |back| clear[place - 1 - back]);
                        if self.query.transposed {
                            clear_input(input, other, own)
                        } else {
                            clear_input(input, own, other)
                        }
                    });
                    (value, value)
                };
                let neighbour = |matrix, up, left| {
                    let (lines, places) = self.turn(up, left);
                    [read(lines, places, matrix); 2].into()
                };
                interval::evaluate(&program.ops, values, input, neighbour);
                let offsets = self.plan.inputs.iter().filter_map(|input| {
                    if self.query.transposed { input.offsets().0 } else { input.offsets().1 }
                });
                consulted
                    .extend(offsets.filter_map(|back| clear.get((place - 1).checked_sub(back)?)));
            }
            let gaps = self.gaps(self.turn(remaining, clear.len() - place));
            for (index, matrix) in program.matrices.iter().enumerate() {
                let value = if place > 0 { values[matrix.value].0 } else { matrix.border.at(i, j) };
                next[first + place * matrices + index] = self.capped(value, gaps);
            }
        }
        self.keep_best(next, clear);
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
            (Reach::LastRow(best), _) if self.query.transposed => (best, line().last()),
            (Reach::Everywhere(best), Shape::Grid) => (best, line().reduce(|x, y| best.of(x, y))),
            (Reach::Everywhere(best), _) => (best, line().nth(state[READ] as usize)),
            _ => return,
        };
        state[BEST] = best.of(state[BEST], own.unwrap_or(best.worst()));
    }

    fn result(&self, state: &[i64], clear: &[u32]) -> i64 {
        let line = self.newest(state, clear);
        match self.plan.program.reach {
            Reach::Corner => line.last(),
            Reach::LastRow(best) if !self.query.transposed => line.reduce(|x, y| best.of(x, y)),
            Reach::LastRow(_) | Reach::Everywhere(_) => None,
        }
        .unwrap_or(state[BEST])
    }
}
