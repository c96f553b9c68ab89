//! The stored types that all versions share, and their conversions.

use crate::base::error::{Error, Result, ensure};
use crate::base::identity::KeyId;
use crate::base::limit::Limit;
use crate::base::refusal::Refusal;
use crate::crypto::{Lwe, SMALL, Switched};
use crate::data::{alphabet, encoding, keys, options, score, store};
use dp_plan::noise::POSITIONS;
use dp_plan::{Interval, Scale};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tfhe::named::Named;
use tfhe::safe_serialization::{safe_deserialize, safe_serialize};
use tfhe_versionable::{NotVersioned, Unversionize, Versionize};

/// A parser's own message would quote the file, or name a type.
pub fn unreadable<E>(_: E) -> Error {
    Error::damaged("its content cannot be read")
}

pub fn unwritable(error: impl std::fmt::Display) -> Error {
    Error::refused(Refusal::TooLargeToStore, format!("it cannot be stored: {error}"))
}

/// Appends a value in tfhe's versioned serialisation.
pub fn write_versioned<T: Serialize + Versionize + Named>(
    value: &T,
    bytes: &mut Vec<u8>,
) -> Result<()> {
    safe_serialize(value, bytes, Limit::BYTES.most).map_err(unwritable)
}

/// Takes such a value from the front of `bytes`.
pub fn take_versioned<T: DeserializeOwned + Unversionize + Named>(bytes: &mut &[u8]) -> Result<T> {
    let limit = bytes.len() as u64;
    safe_deserialize(bytes, limit).map_err(unreadable)
}

/// Reads such a value, which must be all of `bytes`.
pub fn read_versioned<T: DeserializeOwned + Unversionize + Named>(mut bytes: &[u8]) -> Result<T> {
    let value = take_versioned(&mut bytes)?;
    ensure(bytes.is_empty(), "size and content").map(|()| value)
}

/// A stored enum that has the variants of a working one.
macro_rules! mirror {
    ($name:ident of $module:ident: $($variant:ident),*) => {
        #[derive(Clone, Copy, Serialize, Deserialize, NotVersioned)]
        pub enum $name {
            $($variant),*
        }

        impl From<$module::$name> for $name {
            fn from(value: $module::$name) -> Self {
                match value {
                    $($module::$name::$variant => Self::$variant),*
                }
            }
        }

        impl From<$name> for $module::$name {
            fn from(value: $name) -> Self {
                match value {
                    $($name::$variant => Self::$variant),*
                }
            }
        }
    };
}

mirror!(Equality of encoding: Chained, Combined, TwoBit);
mirror!(Field of score: Mirrored, Row, Column, Value);
mirror!(Padding of store: None, Front, End);
mirror!(Reveal of options: Score, Match, Any);

#[derive(Clone, Copy, Serialize, Deserialize, NotVersioned)]
pub enum Form {
    Selectors,
    Packed,
    Compact(Equality),
}

impl From<encoding::Form> for Form {
    fn from(form: encoding::Form) -> Self {
        match form {
            encoding::Form::Selectors => Self::Selectors,
            encoding::Form::Packed => Self::Packed,
            encoding::Form::Compact(equality) => Self::Compact(equality.into()),
        }
    }
}

impl From<Form> for encoding::Form {
    fn from(form: Form) -> Self {
        match form {
            Form::Selectors => Self::Selectors,
            Form::Packed => Self::Packed,
            Form::Compact(equality) => Self::Compact(equality.into()),
        }
    }
}

#[derive(Clone, Serialize, Deserialize, NotVersioned)]
pub struct Alphabet {
    name: String,
    kind: AlphabetKind,
}

#[derive(Clone, Serialize, Deserialize)]
enum AlphabetKind {
    Characters(u32),
    Bytes,
    Integers(u32),
    Letters(Vec<(char, u32)>),
}

impl From<&alphabet::Alphabet> for Alphabet {
    fn from(alphabet: &alphabet::Alphabet) -> Self {
        let kind = match &alphabet.kind {
            alphabet::Kind::Characters(last) => AlphabetKind::Characters(*last),
            alphabet::Kind::Bytes => AlphabetKind::Bytes,
            alphabet::Kind::Integers(max) => AlphabetKind::Integers(*max),
            alphabet::Kind::Letters(letters) => AlphabetKind::Letters(letters.clone()),
        };
        Self { name: alphabet.name.clone(), kind }
    }
}

impl Alphabet {
    pub fn read(self) -> Result<alphabet::Alphabet> {
        let kind = match self.kind {
            AlphabetKind::Characters(last) => alphabet::Kind::Characters(last),
            AlphabetKind::Bytes => alphabet::Kind::Bytes,
            AlphabetKind::Integers(max) => alphabet::Kind::Integers(max),
            AlphabetKind::Letters(letters) => alphabet::Kind::Letters(letters),
        };
        let alphabet = alphabet::Alphabet { name: self.name, kind };
        ensure(alphabet.is_sound(), "letters and codes").map(|()| alphabet)
    }
}

#[derive(Clone, Serialize, Deserialize, NotVersioned)]
pub struct Origin {
    key: [u8; 16],
    witness: Option<Vec<u32>>,
}

impl From<&keys::Origin> for Origin {
    fn from(origin: &keys::Origin) -> Self {
        Self { key: origin.key.0, witness: origin.witness.clone() }
    }
}

impl From<Origin> for keys::Origin {
    fn from(Origin { key, witness }: Origin) -> Self {
        Self { key: KeyId(key), witness }
    }
}

/// Ciphertexts under the large key, each as its mask and body in 32 bits.
#[derive(Clone, Serialize, Deserialize)]
pub struct Ciphertexts(Vec<Vec<u32>>);

impl Ciphertexts {
    pub fn of(ciphertexts: &[Lwe]) -> Self {
        Self(ciphertexts.iter().map(|lwe| lwe.words().to_vec()).collect())
    }

    pub fn read(self) -> Result<Vec<Lwe>> {
        let ciphertexts: Option<_> = self.0.into_iter().map(Lwe::from_words).collect();
        ciphertexts.ok_or_else(|| Error::damaged("a ciphertext has the wrong size"))
    }
}

#[derive(Clone, Serialize, Deserialize, NotVersioned)]
pub struct Preprocessed {
    ring: u32,
    unit: i64,
    codes: Vec<u32>,
    equalities: Ciphertexts,
}

impl Preprocessed {
    pub fn of(store::Preprocessed { scale, codes, equalities }: &store::Preprocessed) -> Self {
        let equalities = Ciphertexts::of(equalities);
        Self { ring: scale.ring, unit: scale.unit, codes: codes.clone(), equalities }
    }

    pub fn read(self) -> Result<store::Preprocessed> {
        let scale = Scale { ring: self.ring, unit: self.unit };
        Ok(store::Preprocessed { scale, codes: self.codes, equalities: self.equalities.read()? })
    }
}

#[derive(Clone, Serialize, Deserialize, NotVersioned)]
pub struct Digits {
    offset: i64,
    low: i64,
    high: i64,
    ring: u32,
    digits: Positions,
}

impl Digits {
    pub fn of(number: &score::Digits) -> Self {
        let (Interval { low, high }, digits) = (number.range, Positions::of(&number.digits));
        Self { offset: number.offset, low, high, ring: number.ring, digits }
    }

    pub fn read(self) -> Result<score::Digits> {
        let (range, digits) = (Interval::new(self.low, self.high), self.digits.read()?);
        Ok(score::Digits { offset: self.offset, range, ring: self.ring, digits })
    }
}

/// Ciphertexts under the small key. Two positions of 12 bits go into three bytes.
#[derive(Clone, Serialize, Deserialize)]
pub struct Positions(Vec<Vec<[u8; 3]>>);

impl Positions {
    pub fn of(digits: &[Switched]) -> Self {
        let join = |pair: &[u16]| {
            let bits =
                pair.iter().rfold(0, |bits, &position| bits * POSITIONS + u32::from(position));
            [0, 8, 16].map(|shift| (bits >> shift) as u8)
        };
        let squeeze = |digit: &Switched| digit.positions().chunks(2).map(join).collect();
        Self(digits.iter().map(squeeze).collect())
    }

    pub fn read(self) -> Result<Vec<Switched>> {
        let split = |&[first, second, third]: &[u8; 3]| {
            let bits = u32::from_le_bytes([first, second, third, 0]);
            [bits % POSITIONS, bits / POSITIONS].map(|position| position as u16)
        };
        let widen = |pairs: &Vec<[u8; 3]>| {
            Switched::from_positions(pairs.iter().flat_map(split).take(SMALL + 1).collect())
                .filter(|_| pairs.len() == (SMALL + 1).div_ceil(2))
                .ok_or_else(|| Error::damaged("a digit has the wrong size"))
        };
        self.0.iter().map(widen).collect()
    }
}
