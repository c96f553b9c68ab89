//! Walks a path back under encryption. [`dp_plan::Trace`] has the moves.
//!
//! A token starts in the result's cell. Every cell lets the token that it may hold through to the
//! neighbour that it chose. Only what a token passed leaves the server, so no other cell's choice
//! does.

use super::geometry::Geometry;
use crate::base::error::Result;
use crate::circuit::{Circuit, Noise, Number, Purpose, Wire};
use crate::data::trail::Map;
use dp_plan::{Kernel, Move, Plan, Scale, Switch, TOKEN, Table};
use rustc_hash::FxHashMap;

/// The part of a case's work that goes into walking back, roughly.
pub const SHARE: f64 = 2.0 / 3.0;

type Cell = (usize, usize);

/// What a grid keeps for the way back.
pub struct Choices {
    /// Every best path within the cutoff stays in these cells, or loses a tie where it leaves them.
    pub geometry: Geometry,
    pub ring: u32,
    pub kernel: Kernel,
    /// One for each question.
    pub switches: Vec<Switch>,
    /// Each cell's value for each question, with at most half the ring's budget of noise.
    pub asked: FxHashMap<Cell, Vec<Wire>>,
}

impl Choices {
    /// `None` unless the plan has a path.
    pub fn new(
        plan: &Plan,
        geometry: Geometry,
        (ring, kernel): (u32, Kernel),
        switches: impl Iterator<Item = Switch>,
    ) -> Option<Self> {
        let (switches, asked) = (switches.collect(), FxHashMap::default());
        plan.results.trace.is_some().then_some(Self { geometry, ring, kernel, switches, asked })
    }
}

/// The answers of a task's path. Its cases are walked in turn, and only one holds a token.
pub struct Walker<'w, 'a> {
    circuit: &'w mut Circuit<'a>,
    map: Map,
    ring: u32,
    kernel: Kernel,
    /// Leaves a token or an answer as it is.
    identity: Table,
    /// By cell and matrix.
    tokens: FxHashMap<(Cell, usize), Wire>,
    /// In the order of [`Map::place`].
    pub answers: Vec<Wire>,
}

impl<'w, 'a> Walker<'w, 'a> {
    pub fn new(circuit: &'w mut Circuit<'a>, map: Map, like: &Choices) -> Self {
        let Choices { ring, kernel, .. } = *like;
        let points = [0, 1, TOKEN, 1 + i64::from(ring / 2)].map(|value| (value, value));
        let identity = Table::fit(ring, ring, &points).expect("only two of these are opposite");
        let answers = vec![Wire::constant(0, ring); map.places()];
        Self { circuit, map, ring, kernel, identity, tokens: FxHashMap::default(), answers }
    }

    /// Adds the answers of the path that ends at `position`, if the bit `keep` is 1.
    pub fn walk(
        &mut self,
        mut choices: Choices,
        position: &[Number],
        keep: &Wire,
        share: f64,
    ) -> Result<()> {
        self.start(position, keep)?;
        let (moves, cells) = (self.map.moves.clone(), choices.geometry.cells());
        let fronts = Vec::from_iter(choices.geometry.wavefronts());
        for cell in fronts.iter().rev().flat_map(|front| front.cells()) {
            let asked = choices.asked.remove(&cell).expect("every cell was asked");
            for own in moves.chunk_by(|first, second| first.matrix == second.matrix) {
                if let Some(token) = self.tokens.remove(&(cell, own[0].matrix)) {
                    self.hand_on(token, cell, own, &asked, &choices)?;
                }
            }
            self.circuit.credit(share / cells as f64);
        }
        Ok(())
    }

    fn start(&mut self, position: &[Number], keep: &Wire) -> Result<()> {
        let corner = Number::constant(self.map.columns as i64);
        let (column, row) = (position.last().unwrap_or(&corner), position.iter().rev().nth(1));
        let mut rows = vec![(None, keep.clone())];
        if let Some(row) = row {
            let marks = row.marks(self.circuit, keep, Scale { ring: keep.ring, unit: 1 })?;
            rows = row.range.values().map(|i| Some(i as usize)).zip(marks).collect();
        }
        for (i, keep) in rows {
            let marks =
                column.marks(self.circuit, &keep, Scale { ring: self.ring, unit: TOKEN })?;
            for (j, token) in column.range.values().zip(marks) {
                self.give(self.map.end(i, Some(j as usize)), self.map.result, token)?;
            }
        }
        Ok(())
    }

    /// A token that reaches a border has arrived.
    fn give(&mut self, cell: Cell, matrix: usize, token: Wire) -> Result<()> {
        if cell.0 > 0 && cell.1 > 0 && token.range.known() != Some(0) {
            let token = match self.tokens.remove(&(cell, matrix)) {
                Some(other) => self.sum(other, 1, token)?,
                None => token,
            };
            self.tokens.insert((cell, matrix), token);
        }
        Ok(())
    }

    /// A move that leaves the band is never taken, so the last that stays needs no asking.
    fn hand_on(
        &mut self,
        mut token: Wire,
        (i, j): Cell,
        moves: &[Move],
        asked: &[Wire],
        choices: &Choices,
    ) -> Result<()> {
        let source = |own: &Move| match own.from {
            None => Some(((0, 0), 0)),
            Some(from) => {
                let (i, j) = (i.checked_sub(from.up)?, j.checked_sub(from.left)?);
                let is_there = i == 0 || j == 0 || choices.geometry.diagonal_of(i, j).is_some();
                is_there.then_some(((i, j), from.state))
            }
        };
        let mut open = moves.iter().filter_map(|own| Some((own, source(own)?))).peekable();
        while let Some((own, (cell, matrix))) = open.next() {
            let is_left = open.peek().is_some();
            let (mut answer, mut passed) = (token.clone(), token.clone());
            if let Some(question) = own.question.filter(|_| is_left || own.is_pair) {
                answer = self.switch(&mut token, &asked[question], &choices.switches[question])?;
                let weight = if own.is_pair { TOKEN } else { 1 };
                passed = self.circuit.sum(self.ring, 0, &[(weight, &answer)]).within((0, TOKEN));
            }
            if is_left {
                token = self.sum(token, -1, passed.clone())?;
            }
            if let Some(place) = own.question.map(|question| self.map.place((i, j), question)) {
                self.answers[place] = self.sum(self.answers[place].clone(), 1, answer)?;
            }
            self.give(cell, matrix, passed)?;
        }
        Ok(())
    }

    fn switch(&mut self, token: &mut Wire, value: &Wire, switch: &Switch) -> Result<Wire> {
        if !self.fits(value, switch.weight, token) {
            *token = self.refresh(token)?;
        }
        let key = self.circuit.sum(self.ring, 0, &[(1, value), (switch.weight, token)]);
        self.circuit.bootstrap(&key, &switch.table, Purpose::Cell(self.kernel))
    }

    /// `first + weight * second`, for tokens or for answers. It can be released as it is.
    fn sum(&mut self, first: Wire, weight: i64, second: Wire) -> Result<Wire> {
        let mut terms = [first, second];
        let noisier = usize::from(terms[1].variance() > terms[0].variance());
        for index in [noisier, 1 - noisier] {
            if !self.fits(&terms[0], weight, &terms[1]) {
                terms[index] = self.refresh(&terms[index])?;
            }
        }
        let sum = self.circuit.sum(self.ring, 0, &[(1, &terms[0]), (weight, &terms[1])]);
        Ok(sum.within((0, TOKEN)))
    }

    fn fits(&mut self, first: &Wire, weight: i64, second: &Wire) -> bool {
        let sum = Noise::sum([(1, first.noise()), (weight, second.noise())]);
        sum.variance() + 1.0 <= self.circuit.budget(self.ring)
    }

    fn refresh(&mut self, wire: &Wire) -> Result<Wire> {
        self.circuit.bootstrap(wire, &self.identity, Purpose::Refresh(self.kernel))
    }
}
