//! What the command, the service and the Python package share: options and their rules, notes on
//! the input, and the option that mends each error. It may change in any release.

mod choices;
mod compare;
mod doubts;
mod facts;
mod fault;
mod given;
mod numbers;
mod pair;
mod reading;
mod remark;
mod rules;
mod sample;
mod search;
mod study;
mod text;
mod totals;

pub use choices::{Alphabet, Format, Reveal};
pub use compare::{Choice, Compare};
pub use doubts::{Doubts, on_bases, on_clear_text, on_compared, on_one_form, on_query, on_reading};
pub use facts::facts;
pub use fault::Fault;
pub use given::{Given, Pairs};
pub use numbers::shard;
pub use pair::{Pairing, on_pair};
pub use reading::{Reading, separator};
pub use remark::{Remark, flag};
pub use rules::{check_searched, encrypt_list, on_methods, only_name, subset};
pub use sample::{Sample, SampleRow, Sampling};
pub use search::{ListBuilder, Question, Searched};
pub use study::{Study, average_a_cell};
pub use text::Text;
pub use totals::Totals;
