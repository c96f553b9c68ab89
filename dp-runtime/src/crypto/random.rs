//! All randomness comes from the operating system.
//!
//! On x86-64, tfhe's own seeder reads the processor's RDSEED and nothing else.

use tfhe::core_crypto::prelude::Seeder;
use tfhe::shortint::engine::ShortintEngine;
use tfhe_csprng::seeders::Seed;

/// Random bytes.
pub fn bytes<const COUNT: usize>() -> [u8; COUNT] {
    let mut bytes = [0; COUNT];
    getrandom::fill(&mut bytes).expect("without the system's randomness nothing is safe to do");
    bytes
}

pub struct SystemSeeder;

impl Seeder for SystemSeeder {
    fn seed(&mut self) -> Seed {
        Seed(u128::from_le_bytes(bytes()))
    }

    fn is_available() -> bool {
        true
    }
}

/// Runs key generation of tfhe's, which draws from its thread's engine, on randomness from
/// `seeder`. It gets a thread of its own, so that the caller's engine stays as it is.
pub fn seeded_by<T: Send>(mut seeder: impl Seeder + Send, make: impl FnOnce() -> T + Send) -> T {
    let work = move || {
        let own = ShortintEngine::new_from_seeder(&mut seeder);
        ShortintEngine::with_thread_local_mut(|engine| *engine = own);
        make()
    };
    std::thread::scope(|scope| scope.spawn(work).join())
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crypto::parameters::config;

    struct Fixed(u128);

    impl Seeder for Fixed {
        fn seed(&mut self) -> Seed {
            Seed(self.0)
        }

        fn is_available() -> bool {
            true
        }
    }

    #[test]
    fn keys_draw_from_the_given_seeder_alone() {
        let keys = |seed| {
            seeded_by(Fixed(seed), || {
                let client = tfhe::ClientKey::generate(config());
                bincode::serialize(&(client.generate_compressed_server_key(), client)).unwrap()
            })
        };
        let first = keys(1);
        assert!(first == keys(1) && first != keys(2));
    }
}
