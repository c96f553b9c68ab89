//! The edges at which an encrypted run and the simulator differ: encrypting, reading a symbol, a
//! CMux, a bootstrap and decrypting. Nothing above this layer asks which of the two it has.

mod client;
mod encrypted;
mod interface;
pub mod network;
mod simulated;
mod value;

pub use client::{Client, SimulatedClient};
pub use interface::{Backend, Bootstrap, Chooser, Integer, Integers, Reading, Width};
pub use value::Value;

use crate::base::meter::Meter;
use crate::data::keys::ServerKey;

/// The backend that a key stands for.
pub fn open<'a>(key: &'a ServerKey, meter: &'a Meter) -> Box<dyn Backend<'a> + 'a> {
    match &key.material {
        Some(material) => Box::new(encrypted::Encrypted::new(material, meter)),
        None => Box::new(simulated::Simulated::new(meter)),
    }
}
