//! Recognises a shortest path in what a cell computes, however it is written: on every row that
//! can occur, the cell must give the least of its neighbours plus costs that only the inputs set.

use super::bounds::{Gaps, Step};
use crate::diagnostics::Place;
use crate::domain::Points;
use crate::expr::{Expr, Neighbour, Operator};
use dp_plan::{Extreme, INFINITY, Linear};
use std::collections::BTreeMap;

/// One row that can occur. Values are measured from the diagonal neighbour.
pub struct Sample {
    pub inputs: Vec<i64>,
    pub above: i64,
    pub left: i64,
    /// The neighbours that lie further away, or `None` where one may be outside the grid.
    pub far: Vec<Option<i64>>,
    pub cell: i64,
}

/// A cost for each combination of inputs; infinite where there is no such step.
pub type Costs = BTreeMap<Vec<i64>, i64>;

pub struct ShortestPath {
    pub gaps: Gaps,
    pub diagonal: Costs,
    pub far: Vec<(Neighbour, Costs)>,
}

/// A sample on which the cell is no shortest path, and what one would give.
pub struct Counterexample {
    pub sample: usize,
    pub shortest: i64,
}

pub fn recognise(samples: &[Sample], far: &[Neighbour]) -> Result<ShortestPath, Counterexample> {
    let most = |value: fn(&Sample) -> i64| samples.iter().map(value).max().unwrap_or(0);
    // A gap costs the most that a cell ever adds to that neighbour. Borders may add more.
    let (down, right) = (most(|own| own.cell - own.above), most(|own| own.cell - own.left));
    let (border_down, border_right) = (most(|own| own.left), most(|own| own.above));
    let mut path = ShortestPath {
        gaps: Gaps { down: down.max(border_down), right: right.max(border_right) },
        diagonal: least_costs(samples, |_| Some(0)),
        far: (far.iter().enumerate())
            .map(|(index, &from)| (from, least_costs(samples, |sample| sample.far[index])))
            .collect(),
    };
    if let Some(counterexample) = path.counterexample(samples.iter()) {
        let mut gaps = itertools::iproduct!([path.gaps.down, down], [path.gaps.right, right]);
        let holds = gaps.any(|(down, right)| {
            path.gaps = Gaps { down, right };
            path.counterexample(samples.iter()).is_none()
        });
        if !holds {
            return Err(counterexample);
        }
    }
    path.drop_needless_steps(samples);
    Ok(path)
}

/// The least costs with which a step from this neighbour never undercuts the cell.
fn least_costs(samples: &[Sample], neighbour: impl Fn(&Sample) -> Option<i64>) -> Costs {
    let mut costs = Costs::new();
    for sample in samples {
        let needed = neighbour(sample).map_or(INFINITY, |value| sample.cell - value);
        let cost = costs.entry(sample.inputs.clone()).or_insert(needed);
        *cost = needed.max(*cost);
    }
    costs
}

fn near(up: usize, left: usize) -> Neighbour {
    Neighbour { matrix: 0, up, left }
}

impl ShortestPath {
    fn value(&self, sample: &Sample) -> i64 {
        let gap = (sample.above + self.gaps.down).min(sample.left + self.gaps.right);
        let far = self.far.iter().zip(&sample.far);
        far.filter_map(|((_, costs), value)| Some(dp_plan::add(costs[&sample.inputs], (*value)?)))
            .fold(gap.min(self.diagonal[&sample.inputs]), i64::min)
    }

    fn counterexample<'s>(
        &self,
        samples: impl Iterator<Item = &'s Sample>,
    ) -> Option<Counterexample> {
        let (index, wrong) = samples.enumerate().find(|(_, own)| self.value(own) != own.cell)?;
        Some(Counterexample { sample: index, shortest: self.value(wrong) })
    }

    fn drop_needless_steps(&mut self, samples: &[Sample]) {
        for index in 0..self.far.len() {
            for (inputs, cost) in self.far[index].1.clone() {
                self.far[index].1.insert(inputs.clone(), INFINITY);
                if self.counterexample(samples.iter().filter(|own| own.inputs == inputs)).is_some()
                {
                    self.far[index].1.insert(inputs, cost);
                }
            }
        }
    }

    /// Each step with its least cost.
    pub fn steps(&self) -> Vec<Step> {
        let least = |costs: &Costs| costs.values().copied().min().unwrap_or(0);
        let mut steps = vec![
            Step { from: near(1, 0), cost: self.gaps.down },
            Step { from: near(0, 1), cost: self.gaps.right },
            Step { from: near(1, 1), cost: least(&self.diagonal) },
        ];
        steps.extend(self.far.iter().map(|(from, costs)| Step { from: *from, cost: least(costs) }));
        steps
    }

    /// The cell of matrix 0 as a textbook writes it. For a maximum, every cost is negated.
    pub fn cell(&self, best: Extreme, place: Place) -> Expr {
        let sign = if best == Extreme::Min { 1 } else { -1 };
        let step = |from: Neighbour, cost: Expr| {
            Expr::binary(Operator::Add, Expr::Read(from, place), cost)
        };
        let constant = |cost: i64| Expr::Constant(sign * cost);
        let diagonal = Cases::of(&self.diagonal);
        let diagonal = match diagonal.line() {
            Some(line) => Expr::from_linear(&Linear::default().plus(sign, &line)),
            None => diagonal.choose(constant),
        };
        let mut items = vec![
            step(near(1, 0), constant(self.gaps.down)),
            step(near(0, 1), constant(self.gaps.right)),
            step(near(1, 1), diagonal),
        ];
        for (from, costs) in &self.far {
            items.push(Cases::of(costs).choose(|cost| match cost {
                INFINITY => constant(cost),
                _ => step(Neighbour { matrix: 0, ..*from }, constant(cost)),
            }));
        }
        Expr::Best(best, items)
    }
}

/// Costs over just the inputs that they depend on.
struct Cases {
    inputs: Vec<usize>,
    points: Points,
}

impl Cases {
    fn of(costs: &Costs) -> Self {
        let mut inputs = (0..costs.keys().next().map_or(0, Vec::len)).collect();
        let points = Points(costs.clone().into_iter().collect()).reduce(&mut inputs);
        Self { inputs, points }
    }

    /// The cost as a line in one input, if it is one.
    fn line(&self) -> Option<Linear> {
        let ([input], [first, second, ..]) = (&self.inputs[..], &self.points.0[..]) else {
            return None;
        };
        let slope = (second.1 - first.1) / (second.0[0] - first.0[0]);
        let line = Linear::constant(first.1 - slope * first.0[0]);
        let line = line.plus(slope, &Linear::variable(*input));
        self.points.0.iter().all(|(at, cost)| line.evaluate(|_| at[0]) == *cost).then_some(line)
    }

    /// A chain of tests on the inputs. The greatest cost needs none.
    fn choose(&self, branch: impl Fn(i64) -> Expr) -> Expr {
        let greatest = self.points.range().high;
        let mut chain = branch(greatest);
        for (values, cost) in self.points.0.iter().filter(|point| point.1 != greatest) {
            let tests = self.inputs.iter().zip(values).map(|(&input, &value)| {
                Expr::binary(Operator::Equal, Expr::Variable(input), Expr::Constant(value))
            });
            let all = tests.reduce(|all, test| Expr::binary(Operator::And, all, test));
            chain = Expr::If([all.unwrap_or(Expr::Constant(1)), branch(*cost), chain].into());
        }
        chain
    }
}
