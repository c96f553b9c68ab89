//! What was chosen, and why, over a whole run.

use super::choose::Assignment;
use crate::data::stats::{Decline, EngineOffer, Stats};
use crate::engines::engine::{Family, KernelChoice};
use itertools::Itertools;

#[derive(Default)]
pub struct Report {
    offers: Vec<(Family, EngineOffer)>,
    /// Each kernel that ran, with the first reason for it.
    kernels: Vec<KernelChoice>,
}

impl Report {
    pub fn add(&mut self, Assignment { engine, offer, taken }: &Assignment) {
        let known = self.offers.iter().position(|(_, own)| own.engine == engine.name());
        let index = known.unwrap_or_else(|| {
            let empty = EngineOffer {
                engine: engine.name(),
                offered: 0,
                cost: 0,
                taken: 0,
                declined: None,
            };
            self.offers.push((engine.family(), empty));
            self.offers.len() - 1
        });
        let total = &mut self.offers[index].1;
        total.taken += taken.len() as u64;
        for bid in &offer.bids {
            match bid {
                Ok(bid) => {
                    (total.offered, total.cost) =
                        (total.offered + 1, total.cost.saturating_add(bid.cost))
                }
                Err(decline) => total.declined = Some(*decline),
            }
        }
        for choice in taken.iter().filter_map(|&task| offer.bids[task].ok()?.kernel) {
            if self.kernels.iter().all(|known| known.kernel != choice.kernel) {
                self.kernels.push(choice);
            }
        }
    }

    fn of_family(&self, wanted: Family) -> impl Iterator<Item = &EngineOffer> {
        self.offers.iter().filter(move |(family, _)| *family == wanted).map(|(_, offer)| offer)
    }

    fn engine_and_reason(&self) -> (&'static str, String) {
        let [diagrams, grids] = [Family::Diagram, Family::Grid]
            .map(|family| self.of_family(family).map(|offer| offer.taken).sum::<u64>());
        let why_grid = self
            .of_family(Family::Diagram)
            .find_map(|offer| offer.declined)
            .unwrap_or(Decline::Dearer);
        match (diagrams, grids) {
            (0, 0) => ("none", "the lengths settle the result".to_owned()),
            (_, 0) => ("diagram", "its diagram costs less than the grid".to_owned()),
            (0, _) => ("grid", why_grid.to_string()),
            _ => ("diagram+grid", format!("{diagrams} went by diagram; for {grids}, {why_grid}")),
        }
    }

    /// The circuit's counts, with these choices.
    pub fn complete(self, counts: Stats) -> Stats {
        let (engine, reason) = self.engine_and_reason();
        let offers = self.offers.into_iter().map(|(_, offer)| offer).collect();
        if self.kernels.is_empty() {
            return Stats { engine, reason, offers, ..counts };
        }
        let kernel = self.kernels.iter().map(|choice| choice.kernel).join("+");
        let kernel_reason = self.kernels.iter().map(|choice| choice.reason).join("; ");
        Stats { engine, reason, offers, kernel, kernel_reason, ..counts }
    }
}
