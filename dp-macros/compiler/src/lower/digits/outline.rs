//! A form whose style and cost are still open.

use crate::expr::Expr;
use dp_plan::Op;
use dp_plan::digits::{Cost, Form, State, Style};

#[derive(Clone)]
pub struct Outline {
    pub summary: &'static str,
    pub ops: Vec<Op>,
    pub states: Vec<State>,
    pub tallies: bool,
}

impl Outline {
    pub fn in_style(&self, style: Style) -> Form {
        let Self { summary, ops, states, tallies } = self.clone();
        Form { summary: summary.to_owned(), ops, states, tallies, style, cost: Cost::default() }
    }
}

/// Orders the operands of each `min` and `max`: first those that read earlier cells, then all that
/// symbols decide as one operand, which costs nothing, and last those that `is_wide`.
pub fn arrange(expr: &mut Expr, is_wide: &dyn Fn(&Expr) -> bool) {
    expr.children_mut().iter_mut().for_each(|child| arrange(child, is_wide));
    let Expr::Best(extreme, items) = expr else { return };
    let mut flat = Vec::new();
    for item in std::mem::take(items) {
        match item {
            Expr::Best(own, inner) if own == *extreme => flat.extend(inner),
            _ => flat.push(item),
        }
    }
    let is_free = |item: &Expr| item.reads().is_empty() && !item.holds_infinity();
    let (free, read): (Vec<Expr>, Vec<Expr>) = flat.into_iter().partition(is_free);
    let (wide, narrow): (Vec<Expr>, Vec<Expr>) = read.into_iter().partition(is_wide);
    let free = (!free.is_empty()).then_some(Expr::Best(*extreme, free));
    *items = narrow.into_iter().chain(free).chain(wide).collect();
}
