//! Encrypted symbols, as they are kept. A text is a list with one entry.

use crate::alphabet::{Alphabet, Clear, PADDING};
use crate::crypto::{Lwe, N, Secret, Seeded};
use crate::error::{Error, Limit, Result, ensure};
use crate::{ClientKey, Encoding, Equality, Form, KeyId, List, Text};
use dp_plan::Scale;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use tfhe_versionable::{NotVersioned, Versionize, VersionsDispatch};
use zeroize::Zeroizing;

/// The compact digits that share one seed.
pub(crate) const DIGITS_A_SEED: usize = 64;
/// The widest alphabet that the packed form takes.
const PACKED_BITS: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, NotVersioned)]
pub(crate) enum Padding {
    None,
    Front,
    /// As in tfhe's strings.
    End,
}

#[derive(Clone, Serialize, Deserialize, Versionize)]
#[versionize(StoreVersions)]
pub(crate) struct Store {
    pub key: KeyId,
    pub alphabet: Alphabet,
    pub form: Form,
    pub padding: Padding,
    /// The symbols of each entry, padding included. All entries lie in one run.
    pub lengths: Vec<u32>,
    /// A nonce and a keyed hash of it and the clear entries, by which their owner can recognise them.
    pub seal: [u8; 16],
    pub seeded: Vec<Seeded>,
    /// Takes the place of `seeded` where symbols did not come from `encrypt`.
    pub unseeded: Unseeded,
    pub table: Option<Preprocessed>,
}

#[derive(VersionsDispatch)]
#[allow(dead_code)]
pub(crate) enum StoreVersions {
    V0(Store),
}

#[derive(Clone, Serialize, Deserialize, NotVersioned)]
pub(crate) enum Unseeded {
    None,
    /// Compact digits, each a bootstrap's output.
    Digits(Vec<Lwe>),
    /// The simulator's codes.
    #[serde(skip)]
    Clear(Vec<u32>),
}

/// Each symbol's equality with each of some codes, computed ahead.
#[derive(Clone, Serialize, Deserialize, NotVersioned)]
pub(crate) struct Preprocessed {
    pub ring: u32,
    pub unit: i64,
    /// In order.
    pub codes: Vec<u32>,
    /// Symbol by symbol.
    pub entries: Vec<Lwe>,
}

impl Preprocessed {
    pub fn entry(&self, symbol: usize, code: u32) -> Option<(&Lwe, Scale)> {
        let column = self.codes.binary_search(&code).ok()?;
        Some((
            &self.entries[symbol * self.codes.len() + column],
            Scale { ring: self.ring, unit: self.unit },
        ))
    }
}

/// Hashes entries' codes. The same entries give the same digest wherever they are read.
#[derive(Default)]
pub(crate) struct Digest(blake3::Hasher);

impl Digest {
    pub fn add(&mut self, codes: &[u32]) {
        self.0.update(&(codes.len() as u64).to_le_bytes());
        codes.iter().for_each(|code| _ = self.0.update(&code.to_le_bytes()));
    }

    /// With a key, nobody else can test a guess against it.
    pub fn seal(&self, client: Option<&ClientKey>) -> [u8; 16] {
        let hash = self.0.finalize();
        match client {
            Some(client) => client.secret.tag("dp-runtime 2026 list seal", hash.as_bytes()),
            None => std::array::from_fn(|index| hash.as_bytes()[index]),
        }
    }

    /// A seal that is new each time, so that two of the same entries cannot be matched.
    pub fn fresh_seal(&self, client: &ClientKey) -> [u8; 16] {
        let mut nonce = [0; 8];
        getrandom::fill(&mut nonce).expect("the operating system gives randomness");
        self.seal_with(nonce, client)
    }

    /// Whether `seal` is a fresh seal of these entries.
    pub fn is_in(&self, seal: [u8; 16], client: &ClientKey) -> bool {
        self.seal_with(std::array::from_fn(|index| seal[index]), client) == seal
    }

    fn seal_with(&self, nonce: [u8; 8], client: &ClientKey) -> [u8; 16] {
        let message = [&nonce[..], self.0.finalize().as_bytes()].concat();
        let mut seal = client.secret.tag("dp-runtime 2026 fresh list seal", &message);
        seal[..8].copy_from_slice(&nonce);
        seal
    }
}

impl Store {
    /// With no key, makes the simulator's stand-in.
    pub fn of_text(text: Text, encoding: &Encoding, client: Option<&ClientKey>) -> Result<Self> {
        let form = encoding.form.unwrap_or(Form::Selectors);
        Self::encrypt(&[text.into_clear()?], encoding, form, client, |error, _| error)
    }

    pub fn of_list(list: &List, encoding: &Encoding, client: Option<&ClientKey>) -> Result<Self> {
        let bits = encoding.alphabet.bits();
        let default = if bits <= PACKED_BITS {
            Form::Packed
        } else {
            Form::Compact(Equality::cheapest(bits))
        };
        Self::encrypt(
            list.as_clear()?,
            encoding,
            encoding.form.unwrap_or(default),
            client,
            Error::in_entry,
        )
    }

    fn encrypt(
        entries: &[Clear],
        encoding: &Encoding,
        form: Form,
        client: Option<&ClientKey>,
        locate: fn(Error, usize) -> Error,
    ) -> Result<Self> {
        let Encoding { alphabet, pad, .. } = encoding;
        Limit::ENTRIES.check(entries.len() as u64)?;
        Limit::LENGTH.check(pad.unwrap_or(0) as u64)?;
        if form == Form::Packed && alphabet.bits() > PACKED_BITS {
            return Err(Error::unsupported(
                format!("the alphabet {alphabet} is too wide to pack"),
                "use the compact form",
            ));
        }
        let mut store = Self {
            key: client.map_or(KeyId::SIMULATED, ClientKey::id),
            alphabet: alphabet.clone(),
            form,
            padding: if pad.is_some() { Padding::Front } else { Padding::None },
            lengths: Vec::with_capacity(entries.len()),
            seal: [0; 16],
            seeded: Vec::new(),
            unseeded: Unseeded::None,
            table: None,
        };

        // Sizes come first, so that a limit is met before memory is, and no buffer of secrets moves.
        let encode = |index: usize| {
            alphabet.encode(entries[index], true).map_err(|error| locate(error, index))
        };
        for index in 0..entries.len() {
            let length = encode(index)?.len();
            if let Some(pad) = pad.filter(|&pad| length > pad) {
                let cause = format!("it has {length} symbols, more than the padding of {pad}");
                return Err(locate(
                    Error::unsupported(cause, format!("pad to at least {length}")),
                    index,
                ));
            }
            store.lengths.push(pad.unwrap_or(length) as u32);
        }
        let (words, count) = store.chunks();
        Limit::BYTES.check(client.map_or(0, |_| 8 * words as u64 * count as u64))?;

        let (mut codes, mut digest) =
            (Zeroizing::new(Vec::with_capacity(store.symbols())), Digest::default());
        for (index, &length) in store.lengths.iter().enumerate() {
            let entry = encode(index)?;
            digest.add(&entry);
            codes.extend(
                std::iter::repeat_n(PADDING, length as usize - entry.len())
                    .chain(entry.iter().copied()),
            );
        }
        store.seal = client.map_or(digest.seal(None), |client| digest.fresh_seal(client));
        match client {
            Some(client) => store.seeded = store.encrypt_codes(&codes, &client.secret),
            None => store.unseeded = Unseeded::Clear(codes.to_vec()),
        }
        Ok(store)
    }

    fn encrypt_codes(&self, codes: &[u32], secret: &Secret) -> Vec<Seeded> {
        let bits = self.alphabet.bits();
        match self.form {
            Form::Selectors => (codes.par_iter())
                .flat_map_iter(|code| {
                    (0..bits).map(move |bit| Seeded::selector(code >> bit & 1 == 1, secret))
                })
                .collect(),
            Form::Packed => (codes.par_chunks(N >> bits))
                .map(|codes| {
                    Seeded::one_hot(
                        codes.iter().enumerate().map(|(k, &code)| (k << bits) + code as usize),
                        secret,
                    )
                })
                .collect(),
            Form::Compact(method) => {
                let layout = method.digits(bits);
                let mut digits = Zeroizing::new(Vec::with_capacity(codes.len() * layout.len()));
                digits.extend(
                    codes
                        .iter()
                        .flat_map(|&code| layout.iter().map(move |&place| digit(code, place))),
                );
                digits
                    .par_chunks(DIGITS_A_SEED)
                    .map(|digits| Seeded::digits(digits, secret))
                    .collect()
            }
        }
    }

    pub fn symbols(&self) -> usize {
        self.lengths.iter().map(|&length| length as usize).sum()
    }

    /// The words in a full seeded chunk, and the number of chunks.
    fn chunks(&self) -> (usize, usize) {
        let bits = self.alphabet.bits();
        match self.form {
            Form::Selectors => (Seeded::SELECTOR, self.symbols() * bits as usize),
            Form::Packed => (N, self.symbols().div_ceil(N >> bits)),
            Form::Compact(_) => (DIGITS_A_SEED, self.digit_count().div_ceil(DIGITS_A_SEED)),
        }
    }

    fn digit_count(&self) -> usize {
        let Form::Compact(method) = self.form else { return 0 };
        self.symbols() * method.digits(self.alphabet.bits()).len()
    }

    /// The code of a symbol, in the simulator.
    pub fn clear_code(&self, symbol: usize) -> Option<u32> {
        if let Unseeded::Clear(codes) = &self.unseeded { Some(codes[symbol]) } else { None }
    }

    /// Tells this encryption from any other.
    pub fn identify(&self, hasher: &mut blake3::Hasher) {
        hasher.update(&self.seal).update(bytemuck::cast_slice(&self.lengths));
        self.seeded.first().map(|first| hasher.update(bytemuck::cast_slice(first.bodies())));
        if let Unseeded::Digits(digits) = &self.unseeded {
            digits.iter().for_each(|digit| _ = hasher.update(bytemuck::cast_slice(digit.words())));
        }
    }

    /// Everything that indexing into a loaded store relies on.
    pub fn validate(&self) -> Result<()> {
        ensure(self.alphabet.is_sound(), "letters and codes")?;
        ensure(
            self.form != Form::Packed || self.alphabet.bits() <= PACKED_BITS,
            "form and alphabet",
        )?;
        Limit::ENTRIES.check(self.lengths.len() as u64)?;
        Limit::LENGTH.check(self.lengths.iter().copied().max().unwrap_or(0).into())?;

        let ((words, count), digits) = (self.chunks(), self.digit_count());
        let is_compact = matches!(self.form, Form::Compact(_));
        let size =
            |index: usize| if is_compact { words.min(digits - index * words) } else { words };
        let whole = match &self.unseeded {
            Unseeded::None => {
                self.seeded.len() == count
                    && self.seeded.iter().enumerate().all(|(k, chunk)| chunk.is_sound(size(k)))
            }
            Unseeded::Digits(own) => {
                is_compact && own.len() == digits && own.iter().all(Lwe::is_whole)
            }
            Unseeded::Clear(_) => false,
        };
        ensure(whole, "lengths and ciphertexts")?;

        let table_fits = |table: &Preprocessed| {
            (2..=dp_plan::noise::MAX_RING).contains(&table.ring)
                && table.ring.is_multiple_of(2)
                && (1..table.ring.into()).contains(&table.unit)
                && table.codes.is_sorted()
                && Some(table.entries.len()) == self.symbols().checked_mul(table.codes.len())
                && table.entries.iter().all(Lwe::is_whole)
        };
        ensure(self.table.as_ref().is_none_or(table_fits), "preprocessed entries")
    }
}

/// The bits of `code` from `low` on.
pub(crate) fn digit(code: u32, (low, width): (u32, u32)) -> u32 {
    code >> low & ((1 << width) - 1)
}
