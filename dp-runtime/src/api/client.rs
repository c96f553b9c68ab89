//! Encrypting and decrypting.

use crate::backend::Client;
use crate::base::error::{Error, Result};
use crate::base::limit::Limit;
use crate::base::refusal::Refusal;
use crate::data::alphabet::{Clear, PADDING, Strangers};
use crate::data::encoding::{Encoding, Equality, Form};
use crate::data::keys::ClientKey;
use crate::data::list::{List, ListKind};
use crate::data::matches::{Content, EncryptedMatches, Matches};
use crate::data::outcome::Outcome;
use crate::data::score::EncryptedScore;
use crate::data::seal::Digest;
use crate::data::spelling::Spelling;
use crate::data::store::{Contents, PACKED_BITS, Padding, Store};
use crate::data::text::{EncryptedList, EncryptedText, Text};
use crate::output::decrypt;
use zeroize::Zeroizing;

impl ClientKey {
    /// Encrypts one string, as selectors unless the encoding says otherwise.
    pub fn encrypt<'t>(
        &self,
        text: impl Into<Text<'t>>,
        encoding: &Encoding,
    ) -> Result<EncryptedText> {
        encrypt_text(self, text.into(), encoding)
    }

    /// Encrypts a list: packed where the alphabet has up to 8 bits, else compact.
    pub fn encrypt_list<'t>(
        &self,
        list: impl Into<List<'t>>,
        encoding: &Encoding,
    ) -> Result<EncryptedList> {
        encrypt_list(self, &list.into(), encoding)
    }

    /// The result of one run. One that is infinite is an error.
    pub fn decrypt(&self, score: &EncryptedScore) -> Result<i64> {
        decrypt::score(score, self)
    }

    /// The same, with any position, path and further values.
    pub fn decrypt_outcome(&self, score: &EncryptedScore) -> Result<Outcome> {
        decrypt::outcome(score, self)
    }

    /// The result of a search.
    pub fn decrypt_matches(&self, matches: &EncryptedMatches) -> Result<Matches> {
        decrypt::matches(matches, self)
    }
}

impl EncryptedMatches {
    /// Whether `list`, in the clear, is the list that was searched, entry for entry. Check this
    /// before you show an entry's text beside its result.
    pub fn is_of_list<'t>(&self, client: &ClientKey, list: impl Into<List<'t>>) -> Result<bool> {
        let Content::Rows(listing) = &self.content else { return Ok(false) };
        let mut digest = Digest::default();
        list.into().visit_clear(|_, forms| digest.add_row(forms, &listing.alphabet))?;
        Ok(decrypt::seal(&listing.seal, client)
            .is_some_and(|seal| seal.is_of(&digest, &client.secret)))
    }
}

pub fn encrypt_text(client: &dyn Client, text: Text, encoding: &Encoding) -> Result<EncryptedText> {
    let list = List(ListKind::Clear(vec![text.into_clear()?]));
    let encryption = Encryption { client, encoding, locate: |error, _| error };
    Ok(EncryptedText(encryption.encrypt(&list, encoding.form.unwrap_or(Form::Selectors))?.0))
}

pub fn encrypt_list(
    client: &dyn Client,
    list: &List,
    encoding: &Encoding,
) -> Result<EncryptedList> {
    let bits = encoding.alphabet.bits();
    let default =
        if bits <= PACKED_BITS { Form::Packed } else { Form::Compact(Equality::cheapest(bits)) };
    let encryption = Encryption { client, encoding, locate: Error::in_entry };
    let (store, digest) = encryption.encrypt(list, encoding.form.unwrap_or(default))?;
    Ok(EncryptedList(Store { seal: Some(client.seal(&digest)), ..store }))
}

struct Encryption<'e> {
    client: &'e dyn Client,
    encoding: &'e Encoding,
    /// Adds an entry's index to an error.
    locate: fn(Error, usize) -> Error,
}

impl Encryption<'_> {
    /// A store without a seal, and the digest of its entries.
    fn encrypt(&self, list: &List, form: Form) -> Result<(Store, Digest)> {
        // Sizes come first, so that a limit is met before memory is, and no buffer of secrets moves.
        let mut store = self.empty_store(form)?;
        list.visit_clear(|index, forms| {
            let length = self.codes(index, forms)?.len();
            store.lengths.push(self.encoding.pad.unwrap_or(length) as u32);
            Ok(())
        })?;
        Limit::BYTES.check(self.client.size(&store))?;

        let (mut all, mut digest) =
            (Zeroizing::new(Vec::with_capacity(store.symbols())), Digest::default());
        let changed =
            || Error::refused(Refusal::ListChanged, "the list changed while it was encrypted");
        let count = list.visit_clear(|index, forms| {
            let codes = self.codes(index, forms)?;
            let length = self.encoding.pad.unwrap_or(codes.len());
            if store.lengths.get(index) != Some(&(length as u32)) {
                return Err(changed());
            }
            all.extend(
                std::iter::repeat_n(PADDING, length - codes.len()).chain(codes.iter().copied()),
            );
            digest.add_row(forms, &store.alphabet)
        })?;
        if count != store.lengths.len() {
            return Err(changed());
        }
        store.contents = self.client.encrypt(&store, &all);
        Ok((store, digest))
    }

    fn empty_store(&self, form: Form) -> Result<Store> {
        let Encoding { alphabet, pad, frequent, .. } = self.encoding;
        Limit::LENGTH.check(pad.unwrap_or(0) as u64)?;
        if form == Form::Packed && alphabet.bits() > PACKED_BITS {
            let cause = format!("the alphabet {alphabet} is too wide to pack");
            return Err(Error::refused(Refusal::AlphabetTooWideToPack, cause));
        }
        Ok(Store {
            key: self.client.key(),
            alphabet: alphabet.clone(),
            form,
            spelling: Spelling::favouring(
                alphabet,
                if form == Form::Selectors { frequent } else { &[] },
            ),
            padding: if pad.is_some() { Padding::Front } else { Padding::None },
            lengths: Vec::new(),
            seal: None,
            contents: Contents::Seeded(Vec::new()),
            preprocessed: None,
        })
    }

    /// One entry's codes, which fit any padding.
    fn codes(&self, index: usize, forms: &[Clear]) -> Result<Zeroizing<Vec<u32>>> {
        let codes = match forms {
            &[only] => self.encoding.alphabet.encode(only, Strangers::Refused),
            [] => Err(Error::refused(Refusal::NumberOfForms, "it is missing")),
            _ => Err(Error::refused(Refusal::NumberOfForms, "it has several forms")),
        };
        let fitting = codes.and_then(|codes| match self.encoding.pad {
            Some(pad) if codes.len() > pad => Err(Error::too_long_to_pad(codes.len(), pad)),
            _ => Ok(codes),
        });
        fitting.map_err(|error| (self.locate)(error, index))
    }
}
