//! Equality under a relation, for the forms that give a symbol as one digit.

use super::digits::{MAX_REMEMBERED, whole_code};
use crate::base::error::Result;
use crate::circuit::{Circuit, Purpose, Wire};
use crate::crypto::BLOCK_RING;
use crate::data::alphabet::PADDING;
use crate::data::relation::{CODES, Relation, contains};
use crate::data::store::{Padding, Place, Store, Symbol};
use dp_plan::Scale;
use rustc_hash::FxHashMap;

/// A stored symbol, a function's values and their ring.
type Key = (*const Store, usize, [i64; CODES as usize], u32);

pub struct Relater {
    remembered: Option<FxHashMap<Key, Wire>>,
}

impl Relater {
    pub fn new(remembers: bool) -> Self {
        Self { remembered: remembers.then(FxHashMap::default) }
    }

    /// `scale.unit` if the relation holds from `own` to `other`, else 0.
    pub fn relate<'a>(
        &mut self,
        circuit: &mut Circuit<'a>,
        relation: &Relation,
        (own, other): (Place<'a>, Symbol<'a>),
        scale: Scale,
    ) -> Result<Wire> {
        let scaled = |holds: bool| scale.unit * i64::from(holds);
        match (other, relation.partners()) {
            (Symbol::Clear(other), _) => {
                self.function(circuit, own, scale.ring, |code| scaled(relation.holds(code, other)))
            }
            (Symbol::Stored(other), Some(partners)) => {
                let partner = |code: u32| partners[code as usize].into();
                let own = self.function(circuit, own, BLOCK_RING, partner)?;
                let other = whole_code(circuit, other);
                let key = circuit.sum(BLOCK_RING, 0, &[(1, &own), (-1, &other)]);
                circuit.apply(&key, scale.ring, Purpose::Equality, |key| scaled(key == 0))
            }
            (Symbol::Stored(other), None) => {
                let count = self.shared_blocks(circuit, relation, [own, other])?;
                circuit.apply(&count, scale.ring, Purpose::Equality, |count| scaled(count > 0))
            }
        }
    }

    /// Not 0 if both symbols lie in one of the relation's blocks. A bootstrap tests two blocks.
    fn shared_blocks<'a>(
        &mut self,
        circuit: &mut Circuit<'a>,
        relation: &Relation,
        places: [Place<'a>; 2],
    ) -> Result<Wire> {
        let is_used = |place: &Place, set: u16| {
            let is_padded = place.store.padding != Padding::None;
            let occurs = |code| place.store.alphabet.has_code(code) || is_padded && code == PADDING;
            (0..CODES).any(|code| contains(set, code) && occurs(code))
        };
        let mut blocks = relation.blocks();
        blocks.retain(|block| is_used(&places[0], block[0]) && is_used(&places[1], block[1]));
        let mut count = Wire::constant(0, BLOCK_RING);
        for two in blocks.chunks(2) {
            let mut bits = |side: usize| {
                let bit = |bits, block: &[u16; 2], code| {
                    2 * bits + i64::from(contains(block[side], code))
                };
                let bits = |code| two.iter().fold(0, |bits, block| bit(bits, block, code));
                self.function(circuit, places[side], BLOCK_RING, bits)
            };
            let (own, other) = (bits(0)?, bits(1)?);
            let key = circuit.sum(BLOCK_RING, 0, &[(4, &own), (1, &other)]);
            let share = |key: i64| i64::from(key >> 2 & key != 0);
            let shared = circuit.apply(&key, BLOCK_RING, Purpose::Equality, share)?;
            count = circuit.sum(BLOCK_RING, 0, &[(1, &count), (1, &shared)]);
        }
        Ok(count)
    }

    /// A function of one symbol, at one bootstrap however many cells read it.
    fn function<'a>(
        &mut self,
        circuit: &mut Circuit<'a>,
        place: Place<'a>,
        ring: u32,
        function: impl Fn(u32) -> i64,
    ) -> Result<Wire> {
        let values = std::array::from_fn(|code| function(code as u32));
        let key: Key = (place.store, place.index, values, ring);
        if let Some(known) = self.remembered.as_ref().and_then(|known| known.get(&key)) {
            return Ok(known.clone());
        }
        let code = whole_code(circuit, place);
        let wire = circuit.apply(&code, ring, Purpose::Equality, |code| values[code as usize])?;
        if let Some(remembered) = &mut self.remembered {
            if remembered.len() >= MAX_REMEMBERED {
                remembered.clear();
            }
            remembered.insert(key, wire.clone());
        }
        Ok(wire)
    }
}
