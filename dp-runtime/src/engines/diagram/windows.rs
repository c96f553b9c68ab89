//! Cuts a long clear text into windows, where the least of their results is the whole text's.

use super::cap::Cap;
use super::strings::Strings;
use crate::circuit::Flag;
use crate::data::options::Shortcut;
use crate::data::store::Padding;
use crate::engines::evaluate::uncomputed;
use crate::engines::ranges::{self, Possible};
use crate::engines::task::Setting;
use dp_plan::{Extreme, INFINITY, Input, Interval, Plan, Reach};
use std::ops::Range;

/// Each result up to the cutoff is tallied on its own, and their count must be one digit.
const MAX_CUTOFF: i64 = 14;

/// A stretch of a clear text, and the number of places in it at which a match may start.
#[derive(Clone)]
pub struct Window {
    pub range: Range<usize>,
    pub starts: usize,
    /// Its place among the text's windows, their number, and how far apart they start.
    pub index: usize,
    pub count: usize,
    pub stride: usize,
}

impl Window {
    pub fn whole(length: usize) -> Self {
        Self { range: 0..length, starts: length + 1, index: 0, count: 1, stride: length }
    }
}

/// How long a stretch of the clear text a match within the cutoff can cover, if the result is the
/// best match that starts and ends anywhere.
pub fn longest_match(setting: &Setting, query_length: usize) -> Option<usize> {
    let (plan, cap) = (setting.plan, Cap::of(setting)?);
    let is_best_match = plan.program.reach == Reach::LastRow(Extreme::Min) && cap.bounds.right > 0;
    // To find an end, that count shares a key with a flag.
    let most = if setting.wants_position() { Flag::SET - 2 } else { MAX_CUTOFF };
    let is_wanted = setting.options.takes(Shortcut::Windows) && cap.cutoff <= most;
    (is_best_match
        && is_wanted
        && is_the_same_everywhere(plan)
        && first_column_is_no_shortcut(plan, query_length))
    .then(|| query_length + (cap.cutoff / cap.bounds.right) as usize)
}

/// The results that windows are tallied at.
pub fn thresholds(setting: &Setting) -> Interval {
    let cutoff = setting.resolution.cutoff.expect("only a cutoff allows windows");
    Interval::new(setting.resolution.class(0), cutoff)
}

/// The columns of a window of this length in which a match within the cutoff can end.
pub fn ends(setting: &Setting, strings: Strings, length: usize) -> Interval {
    let shortest = match (strings, Cap::of(setting)) {
        (Strings::One { stretch, .. }, Some(cap)) if stretch.store.padding == Padding::None => {
            cap.cutoff.checked_div(cap.bounds.down).map_or(0, |gaps| stretch.length as i64 - gaps)
        }
        _ => 0,
    };
    Interval::new(shortest.max(0), shortest.max(length as i64))
}

/// Windows must not see where they start: no lookback, and one value all along the first row.
fn is_the_same_everywhere(plan: &Plan) -> bool {
    let program = &plan.program;
    let is_local =
        |input: &Input| input.known_at(1, 1).is_none() && !matches!(input, Input::Past { .. });
    matches!(&program.matrices[..], [only] if only.border.row == dp_plan::Line::flat(only.border.origin))
        && program.depth() == (1, 1)
        && plan.inputs.iter().all(is_local)
}

/// Each window has the first column, so going straight down elsewhere must cost no more.
fn first_column_is_no_shortcut(plan: &Plan, rows: usize) -> bool {
    let (program, input) = (&plan.program, ranges::any_input(plan));
    let mut values = vec![Possible::default(); program.ops.len()];
    (1..=rows).all(|i| {
        let read = |_, _, left| {
            Possible::point(if left == 0 { uncomputed(plan, 0, i - 1, 0) } else { INFINITY })
        };
        ranges::cell(&program.ops, &mut values, |index| input(index, i, 1), read);
        values[program.matrices[0].value].hull().high <= uncomputed(plan, 0, i, 0)
    })
}

/// Windows that start `stride` apart. Every match starts in just one of them.
pub fn cut(length: usize, stride: usize, longest_match: usize) -> Vec<Window> {
    let count = length.saturating_sub(longest_match).div_ceil(stride).max(1);
    let window = |index| {
        let start = index * stride;
        let range = start..length.min(start + stride + longest_match);
        let starts = if index + 1 < count { stride } else { range.len() + 1 };
        Window { range, starts, index, count, stride }
    };
    (0..count).map(window).collect()
}
