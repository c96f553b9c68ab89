//! Inside a tfhe program: pays only if the payee's name is within two edits of the account's.

use dp_runtime::tfhe::prelude::*;
use dp_runtime::tfhe::{self, ConfigBuilder, FheAsciiString, FheUint32};
use dp_runtime::{EncryptedText, Options, ServerKey};
use leuvenshtein::algorithms::Leuvenshtein;

/// The amount to transfer: all of it, or nothing. The server learns neither the names nor which.
fn approve(
    key: &ServerKey,
    payee: &FheAsciiString,
    holder: &FheAsciiString,
    amount: &FheUint32,
) -> dp_runtime::Result<FheUint32> {
    let payee = EncryptedText::from_fhe_string(key, payee)?;
    let holder = EncryptedText::from_fhe_string(key, holder)?;
    let distance = Leuvenshtein::run(key, &payee, &holder, &Options::new().cutoff(2))?.result;
    Ok(distance.at_most(key, 2)?.select(amount, &FheUint32::encrypt_trivial(0u32)))
}

/// Tries a misspelt payee, then a stranger, and prints what is paid.
pub fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (client, server) = tfhe::generate_keys(ConfigBuilder::default());
    let key = ServerKey::from_tfhe(&server)?;
    tfhe::set_server_key(server);

    // Padding hides the names' lengths.
    let name = |name: &str| FheAsciiString::try_encrypt_with_fixed_sized(name, 10, &client);
    let (holder, amount) = (name("Ada Stone")?, FheUint32::encrypt(250u32, &client));
    for payee in ["Ada Stoane", "Eve Stamp"] {
        let paid: u32 = approve(&key, &name(payee)?, &holder, &amount)?.decrypt(&client);
        println!("{payee}: {paid}");
    }
    Ok(())
}
