//! What a client may ask, and how much.

use super::problem::{Code, Problem};
use crate::frontend::{Question, Reveal};
use clap::{Args, ValueEnum, value_parser};
use serde_json::{Value, json};

const MIB: u64 = 1 << 20;
/// Room for a server key of any format so far.
pub const MAX_KEY: u64 = 96 * MIB;
/// The symbols of a query. Compact text is small, but is expanded to be searched.
pub const MAX_LENGTH: usize = 4096;

#[derive(Args)]
#[command(next_help_heading = "What a client may ask")]
pub struct Policy {
    /// The largest cutoff; a search must then give one [default: any, or none]
    #[arg(long, value_name = "K")]
    max_cutoff: Option<u32>,
    /// The most that a result may reveal
    #[arg(long, alias = "max-reveal", value_enum, default_value = "distance")]
    reveal: Reveal,
    /// The size of an encrypted query, in MiB
    #[arg(long, value_name = "MIB", default_value = "32", value_parser = value_parser!(u16).range(1..=4096))]
    max_query: u16,
    /// The expected work of one search, counted in bootstraps
    #[arg(long, value_name = "N", default_value = "10000")]
    pub max_work: u64,
    /// The time that one search may compute for
    #[arg(long, value_name = "S", default_value = "120", value_parser = value_parser!(u32).range(1..))]
    pub max_seconds: u32,
    /// The searches that are being sent, wait or run
    #[arg(long, value_name = "N", default_value = "16", value_parser = value_parser!(u16).range(1..=256))]
    pub max_queue: u16,
    /// The server keys kept in memory; the one unused for longest makes room
    #[arg(long, value_name = "N", default_value = "8", value_parser = value_parser!(u16).range(1..))]
    pub max_keys: u16,
}

fn rank(reveal: Reveal) -> u8 {
    match reveal {
        Reveal::Any => 0,
        Reveal::Match => 1,
        Reveal::Distance => 2,
    }
}

impl Policy {
    pub fn max_query(&self) -> u64 {
        u64::from(self.max_query) * MIB
    }

    /// Notes tell of the list as a whole, so they go only to clients that may see distances.
    pub fn shares_notes(&self) -> bool {
        self.reveal == Reveal::Distance
    }

    fn most_revealed(&self) -> String {
        self.reveal.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }

    /// A question is refused, never lowered: fewer rows than were asked for would be missed matches.
    pub fn check(&self, question: &Question) -> Result<(), Problem> {
        let refuse = |words: String| Err(Problem::new(Code::NOT_ALLOWED, words));
        if let Some(most) = self.max_cutoff
            && question.compare.cutoff.is_none_or(|cutoff| cutoff > most)
        {
            return refuse(format!(
                "the largest cutoff here is {most}; give `cutoff={most}` or less"
            ));
        }
        if rank(question.reveal) > rank(self.reveal) {
            let most = self.most_revealed();
            return refuse(format!("results may not reveal that much here; give `reveal={most}`"));
        }
        let has_rows = question.reveal != Reveal::Any;
        if self.reveal != Reveal::Distance && has_rows && question.compare.tells_where() {
            return refuse(
                "results may not say where here; leave out `locate` and `strand`".into(),
            );
        }
        Ok(())
    }

    pub fn describe(&self) -> Value {
        json!({
            "cutoff": self.max_cutoff,
            "reveal": self.most_revealed(),
            "query_bytes": self.max_query(),
            "query_length": MAX_LENGTH,
            "key_bytes": MAX_KEY,
            "work": self.max_work,
            "seconds": self.max_seconds,
            "queue": self.max_queue,
            "keys": self.max_keys,
        })
    }
}
