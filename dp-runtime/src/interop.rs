//! To and from tfhe's own types. Every value crosses the border through a bootstrap, so each side
//! gets the fresh noise that its accounting assumes.

use crate::circuit::{Circuit, Number, Purpose, Wire};
use crate::crypto::{BLOCK_RING, Lwe};
use crate::encoding::{Equality, Form};
use crate::error::{Error, Limit, Result};
use crate::matches::Content;
use crate::score::Digits;
use crate::stats::Meter;
use crate::store::{Padding, Store, Unseeded};
use crate::{Alphabet, EncryptedMatches, EncryptedScore, EncryptedText, KeyId, Options, ServerKey};
use dp_plan::Policy;
use tfhe::integer::ciphertext::{DataKind, Expandable};
use tfhe::integer::{IntegerCiphertext, RadixCiphertext, SignedRadixCiphertext};
use tfhe::prelude::Tagged;
use tfhe::shortint::Ciphertext;
use tfhe::strings::ciphertext::FheString;
use tfhe::{FheAsciiString, FheBool, FheInt, FheIntId, FheUint, FheUint8, FheUintId, Tag};

/// Runs a small circuit on data under `id`, and gives the wires that `build` returns.
fn compute(
    key: &ServerKey,
    id: KeyId,
    build: impl FnOnce(&mut Circuit) -> Result<Vec<Wire>>,
) -> Result<Vec<Wire>> {
    key.refuse_simulated()?;
    key.id().unify(id, "the result")?;
    let options = Options::new();
    let meter = Meter::new(&options);
    let mut circuit = Circuit::new(key, Policy::default().failure_bits, &meter);
    let wires = build(&mut circuit)?;
    circuit.flush();
    Ok(wires)
}

impl EncryptedText {
    /// Takes in one of tfhe's strings, padded or not, as compact ASCII: two bootstraps a character.
    ///
    /// It must be under the same keys as `key`. tfhe's ciphertexts do not say whose they are, so
    /// only their tags can be checked.
    pub fn from_fhe_string(key: &ServerKey, string: &FheAsciiString) -> Result<Self> {
        // tfhe has no accessor for the characters, but they are what it serialises first.
        let inner =
            bincode::serialize(string).and_then(|bytes| bincode::deserialize::<FheString>(&bytes));
        let inner = inner.map_err(|_| Error::Parameters)?;
        let symbols: Vec<&[Ciphertext]> =
            inner.chars().iter().map(|symbol| symbol.ciphertext().blocks()).collect();
        let padding = if inner.is_padded() { Padding::End } else { Padding::None };
        import(key, &symbols, [string.tag()], Alphabet::ascii(), padding)
    }

    /// Takes in encrypted bytes as compact text of [`Alphabet::bytes`]: two bootstraps a byte.
    /// Every byte counts, zeros too. The keys must match as for [`Self::from_fhe_string`].
    pub fn from_fhe_bytes(key: &ServerKey, bytes: &[FheUint8]) -> Result<Self> {
        let integers: Vec<RadixCiphertext> =
            bytes.iter().map(|byte| byte.clone().into_raw_parts().0).collect();
        let symbols: Vec<&[Ciphertext]> = integers.iter().map(IntegerCiphertext::blocks).collect();
        import(key, &symbols, bytes.iter().map(Tagged::tag), Alphabet::bytes(), Padding::None)
    }
}

fn import<'a>(
    key: &ServerKey,
    symbols: &[&[Ciphertext]],
    tags: impl IntoIterator<Item = &'a Tag>,
    alphabet: Alphabet,
    padding: Padding,
) -> Result<EncryptedText> {
    Limit::LENGTH.check(symbols.len() as u64)?;
    let own = key.tag();
    if tags.into_iter().any(|tag| *tag != own) {
        return Err(Error::unsupported(
            "a ciphertext has another tag than the server key",
            "use data and keys of one key pair",
        ));
    }
    let digits = compute(key, KeyId::UNKNOWN, |circuit| {
        let mut digits = Vec::new();
        for blocks in symbols {
            if blocks.len() != 4 {
                return Err(Error::Parameters);
            }
            let blocks =
                blocks.iter().map(|block| clean(circuit, block)).collect::<Result<Vec<_>>>()?;
            for pair in blocks.chunks_exact(2) {
                let joined = circuit.sum(BLOCK_RING, 0, &[(1, &pair[0]), (4, &pair[1])]);
                digits.push(circuit.refresh(&joined)?);
            }
        }
        Ok(digits)
    })?;
    // Both layouts are a digit of the low four bits and one of the rest.
    let method = if alphabet.bits() == 7 { Equality::Chained } else { Equality::Combined };
    Ok(EncryptedText(Store {
        key: key.id(),
        alphabet,
        form: Form::Compact(method),
        padding,
        lengths: vec![symbols.len() as u32],
        seal: [0; 16],
        seeded: Vec::new(),
        unseeded: Unseeded::Digits(digits.iter().map(Wire::lwe).collect()),
        table: None,
    }))
}

/// A block as a wire with no more noise than a bootstrap leaves.
fn clean(circuit: &mut Circuit, block: &Ciphertext) -> Result<Wire> {
    let (lwe, variance) = Lwe::from_block(block).ok_or(Error::Parameters)?;
    if block.degree.get() > 3 {
        return Err(Error::unsupported(
            "a ciphertext has carries left in it",
            "propagate them first",
        ));
    }
    let wire = Wire::known(lwe, BLOCK_RING, (0, 3), variance);
    if variance > 1.0 {
        circuit.apply(&wire, BLOCK_RING, Purpose::Refresh, |value| value)
    } else {
        Ok(wire)
    }
}

fn to_bool(
    key: &ServerKey,
    id: KeyId,
    digits: &Digits,
    test: impl FnOnce(&Number, &mut Circuit) -> Result<Wire>,
) -> Result<FheBool> {
    let bit = compute(key, id, |circuit| Ok(vec![test(&digits.resume(circuit)?, circuit)?]))?;
    let mut bit = FheBool::from_expanded_blocks(vec![bit[0].lwe().to_block(1)], DataKind::Boolean)
        .map_err(|_| Error::Parameters)?;
    *bit.tag_mut() = key.tag();
    Ok(bit)
}

impl EncryptedScore {
    /// Whether the score is at most `bound`, for tfhe to go on with.
    pub fn at_most(&self, key: &ServerKey, bound: i64) -> Result<FheBool> {
        to_bool(key, self.origin.key, &self.digits, |number, circuit| {
            number.at_most(circuit, bound)
        })
    }

    /// The score as one of tfhe's unsigned integers, which must hold all of [`Self::range`].
    pub fn to_fhe_uint<Id: FheUintId>(&self, key: &ServerKey) -> Result<FheUint<Id>> {
        let bits = Id::num_bits();
        let radix = self.to_radix(key, bits, 0..1 << bits.min(62))?;
        Ok(FheUint::from_raw_parts(radix, Id::default(), key.tag(), Default::default()))
    }

    /// The score as one of tfhe's signed integers, which must hold all of [`Self::range`].
    pub fn to_fhe_int<Id: FheIntId>(&self, key: &ServerKey) -> Result<FheInt<Id>> {
        let (bits, half) = (Id::num_bits(), 1 << (Id::num_bits() - 1).min(62));
        let radix =
            SignedRadixCiphertext::from(self.to_radix(key, bits, -half..half)?.blocks().to_vec());
        Ok(FheInt::from_raw_parts(radix, Id::default(), key.tag(), Default::default()))
    }

    fn to_radix(
        &self,
        key: &ServerKey,
        bits: usize,
        holds: std::ops::Range<i64>,
    ) -> Result<RadixCiphertext> {
        let range = self.range();
        if !holds.contains(range.start()) || !holds.contains(range.end()) {
            let cause = format!(
                "the score lies in {range:?}, which this type of {bits} bits does not hold"
            );
            return Err(Error::unsupported(
                cause,
                "convert to a wider or a signed type, or set a cutoff",
            ));
        }
        let mut offset = 0;
        let digits = compute(key, self.origin.key, |circuit| {
            let number = self.digits.resume(circuit)?;
            offset = number.offset;
            Ok(number.digits)
        })?;
        // The sum is right modulo the type's size, and the range is inside it.
        let mut blocks: Vec<Ciphertext> =
            digits.iter().map(|wire| wire.lwe().to_block(3)).collect();
        blocks.resize(bits.div_ceil(2), Lwe::clear(0).to_block(0));
        let mut radix = RadixCiphertext::from(blocks);
        if offset != 0 {
            let key: &tfhe::integer::ServerKey = key.as_tfhe()?.as_ref();
            let offset: RadixCiphertext = key.create_trivial_radix(offset, bits.div_ceil(2));
            key.add_assign_parallelized(&mut radix, &offset);
        }
        Ok(radix)
    }
}

impl EncryptedMatches {
    /// The one bit of a whole search under [`Reveal::Any`](crate::Reveal::Any), for tfhe to go on with.
    pub fn to_fhe_bool(&self, key: &ServerKey) -> Result<FheBool> {
        let (Content::Any(digits), None) = (&self.content, self.shard) else {
            return Err(Error::unsupported(
                "this result is not the one bit of a whole search",
                "search with `Reveal::Any`, and merge any shards",
            ));
        };
        to_bool(key, self.origin.key, digits, |bit, circuit| {
            let none = bit.at_most(circuit, 0)?;
            Ok(circuit.sum(BLOCK_RING, 1, &[(-1, &none)]))
        })
    }
}
