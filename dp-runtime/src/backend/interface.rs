//! What a backend does.

use super::network::Network;
use super::value::Value;
use crate::base::error::Result;
use crate::crypto::{Glwe, Lwe, SparseGlwe, Switched};
use crate::data::encoding::BitField;
use crate::data::relation::Relation;
use crate::data::store::{Place, Symbol};
use dp_plan::{Extreme, Kernel, Scale, Table};
use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

/// A function of stored symbols that takes no bootstrap.
pub enum Reading<'a> {
    /// `scale.unit` if the two are equal. `own` is selectors or packed; `other` is selectors or clear.
    Equality { own: Place<'a>, other: Symbol<'a>, scale: Scale },
    /// `scale.unit` if the relation holds from `own`, which is packed, to selectors or a clear code.
    Related { own: Place<'a>, other: Symbol<'a>, relation: Relation, scale: Scale },
    /// Some bits of a code, on `BLOCK_RING`. `serial` is their place among a compact store's digits.
    Digit { place: Place<'a>, field: BitField, serial: usize },
    /// One of `phases`, by the codes of selectors side by side, the first one lowest.
    Choice { places: Vec<Place<'a>>, phases: Vec<u32> },
}

/// How to look a value up.
#[derive(Clone, Copy)]
pub struct Bootstrap<'t> {
    pub table: &'t Table,
    pub kernel: Kernel,
    /// Differs between all bootstraps of a run.
    pub salt: u64,
}

/// The server's operations. Their results may wait until [`flush`](Self::flush).
pub trait Backend<'a> {
    /// Whether the key can run a kernel.
    fn runs(&self, kernel: Kernel) -> bool;
    /// A ciphertext that exists already.
    fn admit(&self, lwe: Lwe) -> Value;
    fn read(&mut self, reading: Reading<'a>) -> Value;
    /// A constant phase plus weighted values.
    fn sum(&mut self, constant: u32, terms: &mut dyn Iterator<Item = (i64, &Value)>) -> Value;
    fn bootstrap(&mut self, input: &Value, how: Bootstrap) -> Value;
    /// A bootstrap of a digit that has been switched already.
    fn resume(&mut self, digit: &Switched, how: Bootstrap) -> Value;
    /// Adds a fresh zero and switches to the small key, for a value that leaves the server.
    fn release(&mut self, value: &Value) -> Value;
    /// Adds a fresh zero to each GLWE that leaves the server.
    fn freshen(&mut self, glwes: &mut [Glwe]);
    /// Readies these symbols, which are selectors, to steer networks.
    fn chooser(&mut self, symbols: &[Place<'a>]) -> Box<dyn Chooser + 'a>;
    fn integers(&mut self, width: Width) -> Box<dyn Integers + 'a>;
    /// Counts a share of all work as done once everything asked for so far has run.
    fn credit(&mut self, share: f64);
    /// Runs everything that waits.
    fn flush(&mut self) -> Result<()>;
    /// The time spent expanding keys so far.
    fn time_on_keys(&self) -> Duration;
}

/// Evaluates networks under the bits of some symbols.
pub trait Chooser: Send + Sync {
    /// Gives the leaf that the bits lead to from each root.
    fn pick(&self, network: &Network, leaf: Phases, give: Give<Glwe>);
    /// The same in less time, with a quarter of the coefficients.
    fn pick_sparse(&self, network: &Network, leaf: Phases, give: Give<SparseGlwe>);
}

/// A leaf's first coefficients, from its value.
pub type Phases<'f> = &'f dyn Fn(i64) -> Vec<u32>;

/// Takes a root's place in the network, and its value.
pub type Give<'f, T> = &'f mut dyn FnMut(usize, &T);

/// The size of wide integers.
#[derive(Clone, Copy)]
pub struct Width {
    /// Digits of two bits.
    pub digits: usize,
    pub signed: bool,
}

/// A wide integer, which only the backend that made it can read.
pub type Integer = Arc<dyn Any + Send + Sync>;

/// Arithmetic that wraps at one width. Truth values are 0 and 1.
pub trait Integers: Sync {
    /// A running count.
    fn bootstraps(&self) -> u64;
    fn constant(&self, value: i64) -> Integer;
    /// From digits on `BLOCK_RING`, each with its greatest value.
    fn join(&self, digits: &[(Lwe, i64)]) -> Integer;
    /// To digits on `BLOCK_RING`, each with its variance.
    fn split(&self, value: &Integer) -> Vec<(Lwe, f64)>;
    fn add(&self, left: &Integer, right: &Integer) -> Integer;
    fn add_constant(&self, left: &Integer, right: i64) -> Integer;
    fn subtract(&self, left: &Integer, right: &Integer) -> Integer;
    fn multiply(&self, left: &Integer, right: &Integer) -> Integer;
    fn best(&self, extreme: Extreme, left: &Integer, right: &Integer, are_bits: bool) -> Integer;
    fn less(&self, left: &Integer, right: &Integer) -> Integer;
    fn equal(&self, left: &Integer, right: &Integer) -> Integer;
    fn not(&self, truth: &Integer) -> Integer;
    fn select(&self, condition: &Integer, yes: &Integer, no: &Integer) -> Integer;
}
