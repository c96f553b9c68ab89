//! The encrypted strings that steer a diagram.

use crate::data::encoding::Form;
use crate::data::options::Engine;
use crate::data::stats::Decline;
use crate::data::store::{Padding, Place, Stretch};
use crate::engines::operand::{Operand, Pair};
use crate::engines::task::Setting;
use dp_plan::Reach;

/// The expanded selectors of one string take 64 KB each, and a bit has at most 4/3 of them.
const MAX_BITS: usize = 1 << 13;

#[derive(Clone, Copy)]
pub enum Strings<'a> {
    /// Against clear text. It is `transposed` if it is the recurrence's second string.
    One {
        stretch: Stretch<'a>,
        transposed: bool,
        reversed: bool,
    },
    Two([Stretch<'a>; 2]),
}

/// The string, and whether it is read backwards, if it can steer a diagram.
pub fn selectors<'a>(
    setting: &Setting,
    operand: &Operand<'a>,
) -> Result<(Stretch<'a>, bool), Decline> {
    if setting.options.engine == Engine::Grid || setting.options.band.is_some() {
        return Err(Decline::RuledOut);
    }
    let (results, reach) = (&setting.plan.results, setting.plan.program.reach);
    let is_anywhere = setting.wants_position() && matches!(reach, Reach::Everywhere(_));
    if results.trace.is_some() || !results.value || is_anywhere {
        return Err(Decline::NeedsCells);
    }
    match *operand {
        Operand::Stored { stretch, reversed } if stretch.store.form == Form::Selectors => {
            let bits = stretch.length * stretch.store.alphabet.bits() as usize;
            if bits <= MAX_BITS { Ok((stretch, reversed)) } else { Err(Decline::TooLarge) }
        }
        _ => Err(Decline::NeedsSelectors),
    }
}

impl<'a> Strings<'a> {
    pub fn of(setting: &Setting, pair: &Pair<'a>) -> Result<Self, Decline> {
        let one = |own, transposed| {
            let (stretch, reversed) = selectors(setting, own)?;
            Ok(Self::One { stretch, transposed, reversed })
        };
        match (&pair.a, &pair.b) {
            (own, Operand::Clear(_)) => one(own, false),
            (Operand::Clear(_), own) => one(own, true),
            (first, second) => {
                let both = [selectors(setting, first)?.0, selectors(setting, second)?.0];
                let is_padded = both.iter().any(|own| own.store.padding != Padding::None);
                let is_spelled_alike = both[0].store.spelling == both[1].store.spelling;
                let is_as_given = pair.relation.is_none() && !pair.mirrored;
                if is_spelled_alike && is_as_given && !is_padded {
                    Ok(Self::Two(both))
                } else {
                    Err(Decline::BothEncrypted)
                }
            }
        }
    }

    fn stretches(&self) -> &[Stretch<'a>] {
        match self {
            Self::One { stretch, .. } => std::slice::from_ref(stretch),
            Self::Two(both) => both,
        }
    }

    /// The first string's symbols, then any second's.
    pub fn places(&self) -> Vec<Place<'a>> {
        let places = |&Stretch { store, start, length }| {
            (start..start + length).map(move |index| Place { store, index })
        };
        let mut places: Vec<Place> = self.stretches().iter().flat_map(places).collect();
        if let Self::One { reversed: true, .. } = self {
            places.reverse();
        }
        places
    }

    /// Whether both are the same symbols, in the same roles.
    pub fn is(&self, other: &Self) -> bool {
        let role = |strings: &Self| match *strings {
            Self::One { transposed, reversed, .. } => Some((transposed, reversed)),
            Self::Two(_) => None,
        };
        let identity = |own: &Stretch<'a>| (std::ptr::from_ref(own.store), own.start, own.length);
        role(self) == role(other)
            && self.stretches().iter().map(identity).eq(other.stretches().iter().map(identity))
    }
}
