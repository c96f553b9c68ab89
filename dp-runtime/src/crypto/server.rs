//! The server's key material. Each part is expanded when it is first needed.

use super::evaluation::{BootstrapKey, Rotator, SwitchKey, TwoBitKey, TwoBitSeeds, is_conformant};
use super::fresh::Zeros;
use super::parameters::config;
use super::random::{SystemSeeder, seeded_by};
use super::secret::Secret;
use dp_plan::Kernel;
use std::sync::OnceLock;
use tfhe::conformance::ParameterSetConformant;
use tfhe::prelude::Tagged;

/// A server key as it is stored.
pub struct StoredKey {
    pub tfhe: tfhe::CompressedServerKey,
    /// Keys of format version 1 lack it.
    pub two_bit: Option<TwoBitSeeds>,
}

enum Source {
    Stored(Box<StoredKey>),
    Tfhe(tfhe::ServerKey),
}

pub struct ServerMaterial {
    source: Source,
    switch: OnceLock<SwitchKey>,
    one_bit: OnceLock<BootstrapKey>,
    two_bit: OnceLock<TwoBitKey>,
    zeros: OnceLock<Zeros>,
    tfhe: OnceLock<tfhe::ServerKey>,
}

/// Makes a fresh secret, and the server's material for it.
pub fn generate() -> (Secret, ServerMaterial) {
    let (client, tfhe) = seeded_by(SystemSeeder, || {
        let client = tfhe::ClientKey::generate(config());
        let server = client.generate_compressed_server_key();
        (client, server)
    });
    let secret = Secret::new(client).expect("it has the pinned parameters");
    let two_bit = Some(TwoBitSeeds::generate(&secret, &mut SystemSeeder));
    (secret, ServerMaterial::new(Source::Stored(StoredKey { tfhe, two_bit }.into())))
}

/// Like `get_or_init`, but never blocks: `make` uses rayon, whose thread could come back here.
fn lazily<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}

impl ServerMaterial {
    fn new(source: Source) -> Self {
        Self {
            source,
            switch: OnceLock::new(),
            one_bit: OnceLock::new(),
            two_bit: OnceLock::new(),
            zeros: OnceLock::new(),
            tfhe: OnceLock::new(),
        }
    }

    /// `None` unless it has the pinned parameters.
    pub fn from_stored(key: StoredKey) -> Option<Self> {
        key.tfhe.is_conformant(&config().into()).then(|| Self::new(Source::Stored(key.into())))
    }

    /// `None` unless it has the pinned parameters.
    pub fn from_tfhe(key: &tfhe::ServerKey) -> Option<Self> {
        is_conformant(key).then(|| Self::new(Source::Tfhe(key.clone())))
    }

    pub fn stored(&self) -> Option<&StoredKey> {
        if let Source::Stored(key) = &self.source { Some(key) } else { None }
    }

    pub fn tfhe(&self) -> &tfhe::ServerKey {
        match &self.source {
            Source::Stored(key) => lazily(&self.tfhe, || key.tfhe.decompress()),
            Source::Tfhe(key) => key,
        }
    }

    /// The label that tfhe lets users put on keys, and copies to their ciphertexts.
    pub fn tag(&self) -> &tfhe::Tag {
        match &self.source {
            Source::Stored(key) => key.tfhe.tag(),
            Source::Tfhe(key) => key.tag(),
        }
    }

    /// Stands in for the identity that a key from tfhe lacks.
    pub fn witness(&self) -> Option<Vec<u32>> {
        if let Source::Tfhe(key) = &self.source { Some(SwitchKey::witness(key)) } else { None }
    }

    /// Whether it holds the key that this kernel needs.
    pub fn runs(&self, kernel: Kernel) -> bool {
        match kernel {
            Kernel::OneBit => true,
            Kernel::TwoBit => self.two_bit_seeds().is_some(),
        }
    }

    fn two_bit_seeds(&self) -> Option<&TwoBitSeeds> {
        self.stored()?.two_bit.as_ref()
    }

    /// The key of a kernel that it [runs](Self::runs).
    pub fn rotator(&self, kernel: Kernel) -> &dyn Rotator {
        match kernel {
            Kernel::OneBit => self.part::<BootstrapKey>(
                &self.one_bit,
                BootstrapKey::from_compressed,
                BootstrapKey::from_tfhe,
            ),
            Kernel::TwoBit => lazily::<TwoBitKey>(&self.two_bit, || {
                TwoBitKey::expand(
                    self.two_bit_seeds().expect("only a kernel that it runs is chosen"),
                )
            }),
        }
    }

    pub fn switch_key(&self) -> &SwitchKey {
        self.part(&self.switch, SwitchKey::from_compressed, SwitchKey::from_tfhe)
    }

    pub fn zeros(&self) -> &Zeros {
        self.part(&self.zeros, Zeros::from_compressed, Zeros::from_tfhe)
    }

    fn part<'a, T>(
        &self,
        cell: &'a OnceLock<T>,
        from_compressed: fn(&tfhe::CompressedServerKey) -> T,
        from_tfhe: fn(&tfhe::ServerKey) -> T,
    ) -> &'a T {
        lazily(cell, || match &self.source {
            Source::Stored(key) => from_compressed(&key.tfhe),
            Source::Tfhe(key) => from_tfhe(key),
        })
    }
}
