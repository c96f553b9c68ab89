//! Random equations, as source text and as a tree that evaluates itself. The evaluator shares
//! nothing with the compiler: it works in floating point, which has infinities of its own.

use fastrand::Rng;
use std::fmt::{self, Display, Formatter};

/// Symbols are the integers below this.
pub const SYMBOLS: u32 = 3;

#[derive(Clone)]
enum Node {
    Number(f64),
    Read {
        matrix: usize,
        up: usize,
        left: usize,
    },
    /// `a[i - up] == b[j - left]`.
    Same {
        up: usize,
        left: usize,
    },
    Score,
    /// `i > 1 && j > 1`.
    Guard,
    Binary(&'static str, Box<[Node; 2]>),
    Call(&'static str, Vec<Node>),
    If(Box<[Node; 3]>),
}

fn binary(x: Node, operator: &'static str, y: Node) -> Node {
    Node::Binary(operator, [x, y].into())
}

/// `start + slope * index`.
#[derive(Clone, Copy)]
struct Line {
    start: f64,
    slope: f64,
}

struct Matrix {
    origin: f64,
    column: Line,
    row: Line,
    cell: Node,
}

#[derive(Clone, Copy)]
enum Cells {
    Corner,
    LastRow(&'static str),
    All(&'static str),
}

/// Each matrix reads only earlier ones in its own cell, and the last holds the result.
pub struct Declaration {
    /// Whether it has one index, and so needs strings of one length.
    pub is_linear: bool,
    /// Whether it reads the values of symbols.
    pub has_scores: bool,
    pub is_wide: bool,
    scores: [[i64; SYMBOLS as usize]; SYMBOLS as usize],
    matrices: Vec<Matrix>,
    result: Cells,
}

/// The choices that the parts of one declaration share.
struct Generator<'a> {
    rng: &'a mut Rng,
    best: &'static str,
    /// Costs are multiples of `unit`, up to `size` of them.
    unit: i64,
    size: i64,
    is_signed: bool,
    is_linear: bool,
    has_scores: bool,
    has_infinities: bool,
    /// Cells only choose among values, and add nothing to them.
    only_chooses: bool,
    matrices: usize,
}

impl Generator<'_> {
    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn amount(&mut self) -> f64 {
        let least = if self.is_signed { -self.size } else { 0 };
        let sign = if self.best == "min" { 1 } else { -1 };
        (sign * self.unit * self.rng.i64(least..=self.size)) as f64
    }

    fn worst(&self) -> f64 {
        if self.best == "min" { f64::INFINITY } else { f64::NEG_INFINITY }
    }

    fn other_extreme(&self) -> &'static str {
        if self.best == "min" { "max" } else { "min" }
    }

    fn read(&self, matrix: usize, up: usize, left: usize) -> Node {
        let (up, left) = if self.is_linear { (up.max(left), up.max(left)) } else { (up, left) };
        Node::Read { matrix, up, left }
    }

    fn any_read(&mut self) -> Node {
        let (up, left) = [(1, 0), (0, 1), (1, 1)][self.rng.usize(..3)];
        let matrix = self.rng.usize(..self.matrices);
        self.read(matrix, up, left)
    }

    fn if_same(&self, yes: Node, no: Node) -> Node {
        Node::If([Node::Same { up: 0, left: 0 }, yes, no].into())
    }

    fn symbol_cost(&mut self) -> Node {
        let same = if self.rng.bool() { 0.0 } else { self.amount() };
        let other = self.amount();
        if self.has_scores {
            Node::Score
        } else {
            self.if_same(Node::Number(same), Node::Number(other))
        }
    }

    fn step(&mut self, from: Node) -> Node {
        if self.only_chooses {
            return from;
        }
        let cost = if self.one_in(8) { self.symbol_cost() } else { Node::Number(self.amount()) };
        binary(from, "+", cost)
    }

    fn line(&mut self, slope: f64) -> Line {
        match self.rng.u8(..8) {
            0..3 if self.has_infinities => Line { start: self.worst(), slope: 0.0 },
            3 if self.has_infinities && self.one_in(4) => Line { start: -self.worst(), slope: 0.0 },
            _ if self.only_chooses => Line { start: self.amount(), slope: 0.0 },
            3 => Line { start: 0.0, slope: 0.0 },
            4 => Line { start: self.amount(), slope: self.amount() },
            5 => Line { start: self.amount(), slope },
            _ => Line { start: 0.0, slope },
        }
    }

    /// A step that only some symbols allow.
    fn optional_step(&mut self, matrix: usize) -> Node {
        let (condition, from) = match self.rng.u8(..3) {
            0 => (Node::Same { up: 0, left: 0 }, self.read(matrix, 1, 1)),
            1 => (Node::Guard, self.read(matrix, 2, 1)),
            _ => {
                let swapped =
                    binary(Node::Same { up: 1, left: 0 }, "&&", Node::Same { up: 0, left: 1 });
                (binary(Node::Guard, "&&", swapped), self.read(matrix, 2, 2))
            }
        };
        Node::If([condition, self.step(from), Node::Number(self.worst())].into())
    }

    /// Something that is no choice among paths.
    fn twist(&mut self, cell: Node) -> Node {
        let (x, y, amount) = (self.any_read(), self.any_read(), Node::Number(self.amount()));
        let comparison = ["<", "<=", "==", "!="][self.rng.usize(..4)];
        let small =
            |node| Node::Call("min", vec![Node::Call("abs", vec![node]), Node::Number(9.0)]);
        match self.rng.u8(..if self.has_infinities { 4 } else { 8 }) {
            0 => Node::Call(self.best, vec![cell, amount]),
            1 => Node::Call(self.other_extreme(), vec![cell, self.symbol_cost()]),
            2 => self.if_same(self.read(self.matrices - 1, 1, 1), cell),
            3 => Node::If([binary(x, comparison, y), cell, amount].into()),
            4 => binary(cell, "+", binary(x, comparison, binary(y, "+", amount))),
            5 => binary(cell, "-", small(binary(x, "-", y))),
            6 => binary(binary(small(x), "*", small(y)), "-", cell),
            _ => binary(binary(small(x), "*", amount), "+", cell),
        }
    }

    fn matrix(&mut self, index: usize, gaps: [f64; 2]) -> Matrix {
        let main = self.matrices - 1;
        let only_chooses = self.only_chooses;
        let gap = |from: Node, cost: f64| {
            if only_chooses { from } else { binary(from, "+", Node::Number(cost)) }
        };
        let mut steps = Vec::new();
        if index < main {
            let (up, left) = if index.is_multiple_of(2) { (1, 0) } else { (0, 1) };
            steps.push(gap(self.read(index, up, left), gaps[index % 2]));
            steps.push(self.step(self.read(main, up, left)));
        } else {
            steps.extend((0..main).map(|other| self.read(other, 0, 0)));
            for (side, (up, left)) in [(1, 0), (0, 1)].into_iter().enumerate() {
                if side >= main && !self.one_in(8) {
                    steps.push(gap(self.read(main, up, left), gaps[side]));
                }
            }
            if steps.is_empty() || !self.one_in(6) {
                let (from, cost) = (self.read(main, 1, 1), self.symbol_cost());
                steps.push(match only_chooses {
                    true => Node::Call(self.other_extreme(), vec![from, cost]),
                    false => binary(from, "+", cost),
                });
            }
        }
        if self.one_in(5) || steps.len() == 1 {
            steps.push(self.optional_step(main));
        }
        self.rng.shuffle(&mut steps);
        let cell = Node::Call(self.best, steps);
        let cell = if self.one_in(3) { self.twist(cell) } else { cell };
        let [mut column, mut row] = gaps.map(|slope| self.line(slope));
        if index < main && self.has_infinities {
            *[&mut row, &mut column][index % 2] = Line { start: self.worst(), slope: 0.0 };
        }
        Matrix { origin: if self.one_in(6) { self.amount() } else { 0.0 }, column, row, cell }
    }
}

impl Declaration {
    pub fn random(rng: &mut Rng) -> Self {
        let mut generator = Generator {
            best: if rng.u8(..3) > 0 { "min" } else { "max" },
            unit: [1, 1, 1, 1, 10][rng.usize(..5)],
            size: [1, 2, 2, 3, 7, 20, 150][rng.usize(..7)],
            is_signed: rng.u8(..3) == 0,
            is_linear: rng.u8(..5) == 0,
            has_scores: rng.u8(..3) == 0,
            has_infinities: rng.u8(..3) == 0,
            only_chooses: rng.u8(..8) == 0,
            matrices: [1, 1, 1, 2, 3][rng.usize(..5)],
            rng,
        };
        if generator.only_chooses {
            (generator.size, generator.has_scores) = (20, true);
        }
        let gaps = [generator.amount(), generator.amount()];
        let extreme = if generator.one_in(5) { generator.other_extreme() } else { generator.best };
        Self {
            is_linear: generator.is_linear,
            has_scores: generator.has_scores,
            is_wide: false,
            scores: [[(); SYMBOLS as usize]; SYMBOLS as usize]
                .map(|row| row.map(|()| generator.amount() as i64)),
            matrices: (0..generator.matrices).map(|index| generator.matrix(index, gaps)).collect(),
            result: match generator.rng.u8(..6) {
                0 if !generator.is_linear => Cells::LastRow(extreme),
                1 => Cells::All(extreme),
                _ => Cells::Corner,
            },
        }
    }

    /// Two strings that it accepts.
    pub fn strings(&self, rng: &mut Rng, longest: usize) -> [Vec<u32>; 2] {
        let first = rng.usize(..=longest);
        let second = if self.is_linear { first } else { rng.usize(..=longest) };
        // Long runs of one symbol reach the ends of the ranges.
        let symbols = rng.u32(1..=SYMBOLS);
        let first: Vec<u32> = (0..first).map(|_| rng.u32(..symbols)).collect();
        let shift = rng.u32(..SYMBOLS);
        [first, (0..second).map(|_| (rng.u32(..symbols) + shift) % SYMBOLS).collect()]
    }

    /// The result, which may be infinite.
    pub fn evaluate(&self, a: &[u32], b: &[u32]) -> f64 {
        let mut grid = Grid {
            declaration: self,
            a,
            b,
            values: vec![vec![Vec::new(); b.len() + 1]; a.len() + 1],
        };
        let mut candidates = Vec::new();
        for i in 0..=a.len() {
            for j in (0..=b.len()).filter(|&j| !self.is_linear || j == i) {
                let value = grid.fill(i, j);
                let counts = match self.result {
                    Cells::Corner => (i, j) == (a.len(), b.len()),
                    Cells::LastRow(_) => i == a.len(),
                    Cells::All(_) => true,
                };
                candidates.extend(counts.then_some(value));
            }
        }
        match self.result {
            Cells::Corner => candidates[0],
            Cells::LastRow(extreme) | Cells::All(extreme) => call(extreme, candidates),
        }
    }
}

fn call(function: &str, arguments: Vec<f64>) -> f64 {
    match function {
        "abs" => arguments[0].abs(),
        "min" => arguments.into_iter().fold(f64::INFINITY, f64::min),
        _ => arguments.into_iter().fold(f64::NEG_INFINITY, f64::max),
    }
}

struct Grid<'a> {
    declaration: &'a Declaration,
    a: &'a [u32],
    b: &'a [u32],
    /// By row, column and matrix.
    values: Vec<Vec<Vec<f64>>>,
}

impl Grid<'_> {
    /// Computes a cell of each matrix, and returns the last.
    fn fill(&mut self, i: usize, j: usize) -> f64 {
        let mut value = f64::NAN;
        for matrix in &self.declaration.matrices {
            value = match (i, j) {
                (0, 0) => matrix.origin,
                (_, 0) => matrix.column.start + matrix.column.slope * i as f64,
                (0, _) => matrix.row.start + matrix.row.slope * j as f64,
                _ => self.value(&matrix.cell, i, j),
            };
            self.values[i][j].push(value);
        }
        value
    }

    fn value(&self, node: &Node, i: usize, j: usize) -> f64 {
        let of = |node: &Node| self.value(node, i, j);
        let value = match *node {
            Node::Number(value) => value,
            Node::Read { matrix, up, left } => self.values[i - up][j - left][matrix],
            Node::Same { up, left } => (self.a[i - up - 1] == self.b[j - left - 1]).into(),
            Node::Score => {
                self.declaration.scores[self.a[i - 1] as usize][self.b[j - 1] as usize] as f64
            }
            Node::Guard => (i > 1 && j > 1).into(),
            Node::Call(function, ref items) => call(function, items.iter().map(of).collect()),
            Node::If(ref parts) => of(&parts[if of(&parts[0]) != 0.0 { 1 } else { 2 }]),
            Node::Binary(operator, ref parts) => match (of(&parts[0]), operator, &parts[1]) {
                (x, "+", y) => x + of(y),
                (x, "-", y) => x - of(y),
                (x, "*", y) => x * of(y),
                (x, "<", y) => (x < of(y)).into(),
                (x, "<=", y) => (x <= of(y)).into(),
                (x, "==", y) => (x == of(y)).into(),
                (x, "!=", y) => (x != of(y)).into(),
                (x, _, y) => (x != 0.0 && of(y) != 0.0).into(),
            },
        };
        assert!(
            !value.is_nan(),
            "the generator writes no arithmetic that is undefined on infinity"
        );
        value
    }
}

impl Declaration {
    fn show(&self, node: &Node) -> String {
        let j = if self.is_linear { "i" } else { "j" };
        match node {
            Node::Number(value) => format!("({value})"),
            Node::Read { matrix, up, .. } if self.is_linear => format!("M{matrix}[i-{up}]"),
            Node::Read { matrix, up, left } => format!("M{matrix}[i-{up}][j-{left}]"),
            Node::Same { up, left } => format!("(a[i-{up}] == b[{j}-{left}])"),
            Node::Score => format!("S[a[i]][b[{j}]]"),
            Node::Guard => format!("(i > 1 && {j} > 1)"),
            Node::Binary(operator, parts) => {
                format!("({} {operator} {})", self.show(&parts[0]), self.show(&parts[1]))
            }
            Node::Call(function, items) => {
                let items: Vec<String> = items.iter().map(|item| self.show(item)).collect();
                format!("{function}({})", items.join(", "))
            }
            Node::If(parts) => {
                let [condition, yes, no] = parts.each_ref().map(|part| self.show(part));
                format!("(if {condition} {{ {yes} }} else {{ {no} }})")
            }
        }
    }
}

impl Display for Declaration {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "Random(a, b) {{ {}", if self.is_wide { "wide;" } else { "" })?;
        if self.has_scores {
            writeln!(f, "symbols 0..={}; const S = {:?};", SYMBOLS - 1, self.scores)?;
        }
        for (index, Matrix { origin, column, row, cell }) in self.matrices.iter().enumerate() {
            let line = |line: &Line, letter: &str| match line.slope {
                0.0 => line.start.to_string(),
                slope => format!("{} + {slope} * {letter}", line.start),
            };
            let (name, cell) = (format!("M{index}"), self.show(cell));
            if self.is_linear {
                writeln!(f, "{name}[0] = {origin}; {name}[i] = {cell};")?;
            } else {
                let (column, row) = (line(column, "i"), line(row, "j"));
                writeln!(
                    f,
                    "{name}[0][0] = {origin}; {name}[i][0] = {column}; {name}[0][j] = {row};"
                )?;
                writeln!(f, "{name}[i][j] = {cell};")?;
            }
        }
        let name = format!("M{}", self.matrices.len() - 1);
        match (self.result, self.is_linear) {
            (Cells::Corner, true) => write!(f, "result {name}[m]; }}"),
            (Cells::Corner, false) => write!(f, "result {name}[m][n]; }}"),
            (Cells::LastRow(extreme), _) => write!(f, "result {extreme}({name}[m][..]); }}"),
            (Cells::All(extreme), true) => write!(f, "result {extreme}({name}[..]); }}"),
            (Cells::All(extreme), false) => write!(f, "result {extreme}({name}[..][..]); }}"),
        }
    }
}
