//! To and from tfhe's own types. Every value crosses the border through a bootstrap, so each side
//! gets the fresh noise that its accounting assumes.

use crate::base::error::{Error, Result, same_key};
use crate::base::identity::KeyId;
use crate::base::limit::Limit;
use crate::base::meter::Meter;
use crate::base::refusal::Refusal;
use crate::circuit::{Circuit, QUIET, Wire};
use crate::crypto::{BLOCK_RING, Lwe};
use crate::data::alphabet::Alphabet;
use crate::data::encoding::{Equality, Form};
use crate::data::keys::ServerKey;
use crate::data::matches::{Content, EncryptedMatches};
use crate::data::score::{EncryptedScore, finite};
use crate::data::spelling::Spelling;
use crate::data::store::{Contents, Padding, Store};
use crate::data::text::EncryptedText;
use crate::output::pending::resume;
use dp_plan::{Interval, Policy};
use tfhe::integer::ciphertext::{DataKind, Expandable};
use tfhe::integer::{IntegerCiphertext, RadixCiphertext, SignedRadixCiphertext};
use tfhe::prelude::Tagged;
use tfhe::shortint::Ciphertext;
use tfhe::strings::ciphertext::FheString;
use tfhe::{FheAsciiString, FheBool, FheInt, FheIntId, FheUint, FheUint8, FheUintId, Tag};

/// Runs a small circuit on data under `id`, and gives what `build` returns.
pub fn compute<T>(
    key: &ServerKey,
    id: KeyId,
    build: impl FnOnce(&mut Circuit) -> Result<T>,
) -> Result<T> {
    key.real()?;
    same_key(key.id(), id, "the result")?;
    let meter = Meter::default();
    let mut circuit = Circuit::new(key, Policy::default().failure_bits, &meter);
    let wires = build(&mut circuit)?;
    circuit.flush().map(|()| wires)
}

/// A block of tfhe's, with the bounds that tfhe keeps on its value and its noise.
pub fn block_to_wire(circuit: &Circuit, block: &Ciphertext) -> Result<Wire> {
    let (lwe, variance) = Lwe::from_block(block).ok_or(Error::Parameters)?;
    let range = Interval::new(0, block.degree.get().min(u32::MAX.into()) as i64);
    Ok(circuit.admit(lwe, BLOCK_RING, range, variance))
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
    let own = key.real()?.tag();
    if tags.into_iter().any(|tag| tag != own) {
        return Err(Error::refused(
            Refusal::OtherTag,
            "a ciphertext has another tag than the server key",
        ));
    }
    let digits = compute(key, KeyId::UNKNOWN, |circuit| {
        symbols.iter().map(|blocks| import_symbol(circuit, blocks)).collect::<Result<Vec<_>>>()
    })?;
    // Both layouts are a digit of the low four bits and one of the rest.
    let method = if alphabet.bits() == 7 { Equality::Chained } else { Equality::Combined };
    Ok(EncryptedText(Store {
        key: key.id(),
        spelling: Spelling::plain(&alphabet),
        alphabet,
        form: Form::Compact(method),
        padding,
        lengths: vec![symbols.len() as u32],
        seal: None,
        contents: Contents::Imported(digits.iter().flatten().map(Wire::lwe).collect()),
        preprocessed: None,
    }))
}

/// Four blocks of two bits as two digits of four.
fn import_symbol(circuit: &mut Circuit, blocks: &[Ciphertext]) -> Result<[Wire; 2]> {
    let [first, second, third, fourth] = blocks else { return Err(Error::Parameters) };
    let mut join = |low, high| {
        let (low, high) = (clean(circuit, low)?, clean(circuit, high)?);
        let joined = circuit.sum(BLOCK_RING, 0, &[(1, &low), (4, &high)]);
        circuit.refresh(&joined, QUIET)
    };
    Ok([join(first, second)?, join(third, fourth)?])
}

/// A block as a wire with no more noise than a bootstrap leaves.
fn clean(circuit: &mut Circuit, block: &Ciphertext) -> Result<Wire> {
    let wire = block_to_wire(circuit, block)?;
    if wire.range.high > 3 {
        return Err(Error::refused(Refusal::CarriesLeft, "a ciphertext has carries left in it"));
    }
    circuit.quieten(&wire.within(Interval::new(0, 3)), 1.0)
}

fn to_bool(key: &ServerKey, bit: &Wire) -> Result<FheBool> {
    let mut bit = FheBool::from_expanded_blocks(vec![bit.lwe().to_block(1)], DataKind::Boolean)
        .map_err(|_| Error::Parameters)?;
    *bit.tag_mut() = key.real()?.tag().clone();
    Ok(bit)
}

impl EncryptedScore {
    /// Whether the score is at most `bound`, for tfhe to go on with.
    pub fn at_most(&self, key: &ServerKey, bound: i64) -> Result<FheBool> {
        let test = |circuit: &mut Circuit| resume(circuit, self.value()?)?.at_most(circuit, bound);
        to_bool(key, &compute(key, self.origin.key, test)?)
    }

    /// The score as one of tfhe's unsigned integers, which must hold every value that the lengths
    /// allow, or for a score read from a file all of [`Self::range`].
    pub fn to_fhe_uint<Id: FheUintId>(&self, key: &ServerKey) -> Result<FheUint<Id>> {
        let bits = Id::num_bits();
        let radix = self.to_radix(key, bits, Interval::new(0, (1 << bits.min(62)) - 1))?;
        Ok(FheUint::from_raw_parts(
            radix,
            Id::default(),
            key.real()?.tag().clone(),
            Default::default(),
        ))
    }

    /// The same as one of tfhe's signed integers.
    pub fn to_fhe_int<Id: FheIntId>(&self, key: &ServerKey) -> Result<FheInt<Id>> {
        let (bits, half) = (Id::num_bits(), 1 << (Id::num_bits() - 1).min(62));
        let radix = self.to_radix(key, bits, Interval::new(-half, half - 1))?;
        let radix = SignedRadixCiphertext::from(radix.blocks().to_vec());
        Ok(FheInt::from_raw_parts(
            radix,
            Id::default(),
            key.real()?.tag().clone(),
            Default::default(),
        ))
    }

    fn to_radix(&self, key: &ServerKey, bits: usize, holds: Interval) -> Result<RadixCiphertext> {
        let (digits, range) = (self.value()?, self.known_range);
        if finite(range.low).and(finite(range.high)).is_err() {
            return Err(Error::refused(
                Refusal::Infinite,
                "the score can be infinite, which no integer holds",
            ));
        }
        if !holds.covers(range) {
            let cause =
                format!("the score lies in {range}, which this type of {bits} bits does not hold");
            return Err(Error::refused(Refusal::TypeTooNarrow, cause));
        }
        let number = compute(key, self.origin.key, |circuit| resume(circuit, digits))?;
        // The sum is right modulo the type's size, and the range is inside it.
        let mut blocks: Vec<Ciphertext> =
            number.digits.iter().map(|wire| wire.lwe().to_block(3)).collect();
        blocks.resize(bits.div_ceil(2), Lwe::clear(0).to_block(0));
        let mut radix = RadixCiphertext::from(blocks);
        if number.offset != 0 {
            let key: &tfhe::integer::ServerKey = key.as_tfhe()?.as_ref();
            let offset: RadixCiphertext = key.create_trivial_radix(number.offset, bits.div_ceil(2));
            key.add_assign_parallelized(&mut radix, &offset);
        }
        Ok(radix)
    }
}

impl EncryptedMatches {
    /// The one bit of a whole search under [`Reveal::Any`](crate::Reveal::Any), for tfhe to go on with.
    pub fn to_fhe_bool(&self, key: &ServerKey) -> Result<FheBool> {
        let (Content::Any(digits), None) = (&self.content, &self.shard) else {
            return Err(Error::refused(
                Refusal::NotOneBit,
                "this result is not the one bit of a whole search",
            ));
        };
        let any = compute(key, self.origin.key, |circuit| {
            let none = resume(circuit, digits)?.at_most(circuit, 0)?;
            Ok(circuit.sum(BLOCK_RING, 1, &[(-1, &none)]))
        })?;
        to_bool(key, &any)
    }
}
