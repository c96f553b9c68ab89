//! Values that can no longer lead to a result within the cutoff are all alike.

use crate::data::options::Shortcut;
use crate::engines::task::Setting;
use dp_plan::{Bounds, INFINITY, Reach};

#[derive(Clone, Copy)]
pub struct Cap {
    pub cutoff: i64,
    pub bounds: Bounds,
    reach: Reach,
}

impl Cap {
    /// Where the plan allows it, and there is a cutoff.
    pub fn of(setting: &Setting) -> Option<Self> {
        let bounds = setting
            .plan
            .bounds
            .filter(|bounds| bounds.cap && setting.options.takes(Shortcut::EarlyCap))?;
        Some(Self { cutoff: setting.options.cutoff?, bounds, reach: setting.plan.program.reach })
    }

    /// The greatest value that counts in a cell with this many rows and columns still ahead.
    pub fn ceiling(self, rows: usize, columns: usize) -> i64 {
        let excess = rows as i64 - columns as i64;
        let (down, right) =
            (excess.saturating_mul(self.bounds.down), excess.saturating_mul(-self.bounds.right));
        self.cutoff
            - match self.reach {
                Reach::Corner => down.max(right),
                Reach::LastRow(_) => down.max(0),
                Reach::Everywhere(_) => 0,
            }
    }
}

/// `value`, or infinity if it passes the ceiling.
#[inline]
pub fn under(ceiling: i64, value: i64) -> i64 {
    if value > ceiling { INFINITY } else { value }
}
