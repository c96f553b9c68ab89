//! The encrypted strings that steer a diagram.

use crate::data::encoding::Form;
use crate::data::options::Engine;
use crate::data::stats::Decline;
use crate::data::store::{Padding, Place, Stretch};
use crate::engines::operand::{Operand, Pair};
use crate::engines::task::Setting;

/// The expanded selectors of one string take at most 512 MB.
const MAX_SELECTORS: usize = 1 << 13;

#[derive(Clone, Copy)]
pub enum Strings<'a> {
    /// Against clear text. It is `transposed` if it is the recurrence's second string.
    One {
        stretch: Stretch<'a>,
        transposed: bool,
    },
    Two([Stretch<'a>; 2]),
}

/// The string, if it can steer a diagram.
pub fn selectors<'a>(setting: &Setting, operand: &Operand<'a>) -> Result<Stretch<'a>, Decline> {
    if setting.options.engine == Engine::Grid || setting.options.band.is_some() {
        return Err(Decline::RuledOut);
    }
    match *operand {
        Operand::Stored { stretch, reversed: false } if stretch.store.form == Form::Selectors => {
            let count = stretch.length * stretch.store.spelling.selectors() as usize;
            if count <= MAX_SELECTORS { Ok(stretch) } else { Err(Decline::TooLarge) }
        }
        _ => Err(Decline::NeedsSelectors),
    }
}

impl<'a> Strings<'a> {
    pub fn of(setting: &Setting, pair: &Pair<'a>) -> Result<Self, Decline> {
        match (&pair.a, &pair.b) {
            (own, Operand::Clear(_)) => {
                Ok(Self::One { stretch: selectors(setting, own)?, transposed: false })
            }
            (Operand::Clear(_), own) => {
                Ok(Self::One { stretch: selectors(setting, own)?, transposed: true })
            }
            (first, second) => {
                let both = [selectors(setting, first)?, selectors(setting, second)?];
                let is_padded = both.iter().any(|own| own.store.padding != Padding::None);
                let is_spelled_alike = both[0].store.spelling == both[1].store.spelling;
                if is_spelled_alike && !is_padded {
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
        self.stretches().iter().flat_map(places).collect()
    }

    /// Whether both are the same symbols, in the same roles.
    pub fn is(&self, other: &Self) -> bool {
        let is_transposed = |strings: &Self| matches!(strings, Self::One { transposed: true, .. });
        let identity = |own: &Stretch<'a>| (std::ptr::from_ref(own.store), own.start, own.length);
        is_transposed(self) == is_transposed(other)
            && self.stretches().iter().map(identity).eq(other.stretches().iter().map(identity))
    }
}
