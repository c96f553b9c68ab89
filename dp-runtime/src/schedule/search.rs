//! One query against every row of a list, reduced under encryption to what was asked for.
//!
//! The list is read twice, and never held: once to check every row, and once to compute.

use super::job::{Job, key_of};
use crate::base::error::{Error, Result};
use crate::base::limit::Limit;
use crate::base::refusal::Refusal;
use crate::data::keys::ServerKey;
use crate::data::list::{List, Row};
use crate::data::matches::{Content, EncryptedMatches, Listing, Shard, rows_of_shard};
use crate::data::options::{Engine, Options, Reveal, Shortcut};
use crate::data::pack::Layout;
use crate::data::score::{BEYOND, Tags};
use crate::data::seal::{Digest, Seal};
use crate::data::stats::Run;
use crate::data::text::Text;
use crate::engines::operand::{Coder, Operand, Pair};
use crate::engines::task::Task;
use crate::engines::variants::Variants;
use crate::output::any_match::{AnyBit, AnyMatch};
use crate::output::disclosure::Disclosure;
use crate::output::packs::encrypt_seal;
use crate::output::rows::{RowFormat, Rows};
use dp_plan::{Interval, Plan};
use std::ops::Range;

/// The rows in one block of a result.
const BLOCK: usize = 1 << 15;
/// Tasks are decided together until they have this many symbols, so memory stays bounded.
const SYMBOLS_AT_ONCE: usize = 1 << 20;
/// A list of up to this many rows is not packed, so that nothing shows how a row was computed.
const UNPACKED: usize = 64;

pub fn search(
    plan: &Plan,
    key: &ServerKey,
    query: Text,
    list: &List,
    options: &Options,
) -> Result<Run<EncryptedMatches>> {
    if options.reveal != Reveal::Score && options.cutoff.is_none() {
        return Err(Error::refused(Refusal::NeedsCutoff, "there are no matches without a cutoff"));
    }
    if plan.results.trace.is_some() || !plan.results.value || !plan.others.is_empty() {
        let cause = "a search gives one value for each entry, and perhaps its position";
        return Err(Error::refused(Refusal::OnlyForPairs, cause));
    }
    let (index, count) = shard_of(options)?;
    let stores = [query.store(), list.store()];
    let origin = key.origin(key_of(key, stores)?);
    let (coder, meter) = (Coder::of(stores, plan)?, options.meter());
    let mut search = Search {
        job: Job::new(plan, key, options, &meter),
        coder,
        variants: Variants::new(plan, options, coder.alphabet)?,
        query: coder.operand(query)?,
        list,
    };

    let overview = search.overview()?;
    let rows = rows_of_shard(overview.entries as u64, index, count);
    search.job.total_weight = overview.weight / count as f64;
    let content = search.content(&overview, rows.start as usize..rows.end as usize)?;
    let shard = (count > 1).then(|| Shard {
        index,
        count,
        search: search.identity(overview.seal),
        method: Some(method(plan, options)),
    });
    let (entries, cutoff, reveal) = (overview.entries as u64, options.cutoff, options.reveal);
    Ok(Run {
        result: EncryptedMatches { origin, entries, cutoff, reveal, shard, content },
        stats: search.job.finish()?,
    })
}

fn shard_of(options: &Options) -> Result<(u64, u64)> {
    let (index, count) = options.shard.unwrap_or((1, 1));
    Limit::SHARDS.check(count as u64)?;
    if !(1..=count).contains(&index) {
        return Err(Error::refused(
            Refusal::NoSuchShard,
            format!("there is no shard {index} of {count}"),
        ));
    }
    Ok((index as u64, count as u64))
}

/// What may differ between parts without changing their results.
fn method(plan: &Plan, options: &Options) -> String {
    let place = match options.engine {
        Engine::Auto => "",
        Engine::Grid if options.takes(Shortcut::Band) => " on the grid",
        Engine::Grid => " on the whole grid",
    };
    format!("{}{place}", plan.name)
}

struct Search<'l, 'a> {
    job: Job<'a>,
    coder: Coder<'a>,
    variants: Variants<'a>,
    query: Option<Operand<'a>>,
    list: &'l List<'a>,
}

/// What the first reading of the list finds, in every shard.
struct Overview {
    entries: usize,
    seal: Seal,
    /// The range of all rows' results.
    results: Interval,
    /// The longest first and the longest second string.
    lengths: (usize, usize),
    /// Whether the query is read in both directions. Bootstraps must then choose between them.
    reads_both_ways: bool,
    weight: f64,
}

impl<'a> Search<'_, 'a> {
    /// The query beside each form of a row.
    fn pairs(&self, row: Row<'_, 'a>) -> Result<Vec<Pair<'a>>> {
        let setting = &self.job.setting;
        let pair = |entry: Operand<'a>| {
            let (query, entry) = (self.query.clone(), Some(entry));
            let (first, second) =
                if setting.options.swap { (entry, query) } else { (query, entry) };
            Pair::new(first, second, setting.plan)
        };
        match row {
            Row::Clear([_, _, ..]) if setting.wants_position() => Err(Error::refused(
                Refusal::PositionInForms,
                "it has several forms, and a position can lie in only one",
            )),
            Row::Clear(forms) => forms.iter().map(|&form| pair(self.coder.clear(form)?)).collect(),
            Row::Stored(stretch) => Ok(vec![pair(stretch.into())?]),
        }
    }

    /// A row's task, and its last pair, which is a mirror image if it has any.
    fn task(
        &mut self,
        index: usize,
        slot: usize,
        row: Row<'_, 'a>,
    ) -> Result<(Task<'a>, Option<Pair<'a>>)> {
        let task = self.pairs(row).and_then(|pairs| {
            let pairs = self.variants.of(pairs);
            let last = pairs.last().cloned();
            Ok((self.job.task(slot, pairs)?, last))
        });
        task.map_err(|error| error.in_entry(index))
    }

    /// Calls `visit` with each row, and gives their number and their seal.
    fn read(
        &mut self,
        mut visit: impl FnMut(&mut Self, usize, Row<'_, 'a>) -> Result<()>,
    ) -> Result<(usize, Seal)> {
        let (list, mut digest) = (self.list, Digest::default());
        let entries = list.visit(|index, row| {
            self.job.setting.meter.check()?;
            visit(self, index, row)?;
            let Row::Clear(forms) = row else { return Ok(()) };
            digest.add_row(forms, self.coder.alphabet)
        })?;
        Ok((entries, list.store().and_then(|store| store.seal).unwrap_or(Seal::plain(&digest))))
    }

    /// Every row is checked before any is computed.
    fn overview(&mut self) -> Result<Overview> {
        let (mut results, mut lengths, mut weight) = (None::<Interval>, (0, 0), 0.0);
        let mut reads_both_ways = false;
        let (entries, seal) = self.read(|search, index, row| {
            let (task, last) = search.task(index, 0, row)?;
            if let Some(pair) = last {
                lengths = (pair.a.len().max(lengths.0), pair.b.len().max(lengths.1));
                reads_both_ways |= pair.is_reversed();
            }
            results = Some(results.unwrap_or(task.range).join(task.range));
            weight += task.weight();
            Ok(())
        })?;
        let results = results.unwrap_or(Interval::BIT);
        Ok(Overview { entries, seal, results, lengths, reads_both_ways, weight })
    }

    /// Gives `compute` the tasks of these rows, a few at a time. A call never spans two blocks, and
    /// says whether it ends one.
    fn in_batches(
        &mut self,
        overview: &Overview,
        rows: Range<usize>,
        mut compute: impl FnMut(&mut Job<'a>, Vec<Task<'a>>, bool) -> Result<()>,
    ) -> Result<()> {
        let (mut tasks, mut symbols) = (Vec::new(), 0);
        let second_reading = self.read(|search, index, row| {
            if !rows.contains(&index) {
                return Ok(());
            }
            let (task, _) = search.task(index, (index - rows.start) % BLOCK, row)?;
            symbols +=
                task.cases.iter().map(|case| case.pair.a.len() + case.pair.b.len()).sum::<usize>();
            let ends_block = task.slot + 1 == BLOCK || index + 1 == rows.end;
            tasks.push(task);
            if ends_block || symbols >= SYMBOLS_AT_ONCE {
                symbols = 0;
                compute(&mut search.job, std::mem::take(&mut tasks), ends_block)?;
            }
            Ok(())
        })?;
        if second_reading != (overview.entries, overview.seal) {
            return Err(Error::refused(
                Refusal::ListChanged,
                "the list changed while it was searched",
            ));
        }
        Ok(())
    }

    fn content(&mut self, overview: &Overview, rows: Range<usize>) -> Result<Content> {
        let setting = &self.job.setting;
        let has_clear_side =
            self.list.store().is_none() || self.query.as_ref().and_then(Operand::store).is_none();
        let disclosure = Disclosure::new(setting.plan, setting.resolution, has_clear_side);
        if setting.options.reveal != Reveal::Any {
            let tags = disclosure.tags(&setting.fields, overview.lengths);
            let layout = self.pack_layout(overview, disclosure, &tags);
            self.job.setting.is_packed = layout.is_some();
            let format = RowFormat { disclosure, results: overview.results, tags, layout };
            return self.listing(overview, rows, format).map(Content::Rows);
        }
        let mut outlet = AnyMatch { disclosure, bit: AnyBit::default() };
        self.in_batches(overview, rows, |job, tasks, _| job.compute(tasks, &mut outlet))?;
        let pending = outlet.bit.release(&mut self.job.circuit)?;
        self.job.circuit.flush()?;
        Ok(Content::Any(pending.digits()))
    }

    /// Whether rows are packed, and how, follows from public facts alone.
    fn pack_layout(
        &self,
        overview: &Overview,
        disclosure: Disclosure,
        tags: &Tags,
    ) -> Option<Layout> {
        let setting = &self.job.setting;
        if overview.entries <= UNPACKED
            || overview.reads_both_ways
            || self.list.store().is_some()
            || !setting.options.takes(Shortcut::Packs)
        {
            return None;
        }
        let variance = self.job.pick_variance(self.query.as_ref()?)?;
        let range = tags.joined(disclosure.range(overview.results));
        let fits = tags.0.is_empty() || Interval::new(-BEYOND, BEYOND).covers(range);
        fits.then(|| Layout::new(range, variance, setting.plan.policy.failure_bits))?
    }

    fn listing(
        &mut self,
        overview: &Overview,
        rows: Range<usize>,
        format: RowFormat,
    ) -> Result<Listing> {
        let (mut blocks, mut open, count) = (Vec::new(), None, rows.len());
        self.job.budget.spend_on_digits(count * format.unpacked_digits())?;
        self.in_batches(overview, rows, |job, tasks, ends_block| {
            let outlet = open.get_or_insert_with(|| {
                Rows::new(format.clone(), BLOCK.min(count - blocks.len() * BLOCK))
            });
            job.compute(tasks, outlet)?;
            if let Some(outlet) = open.take_if(|_| ends_block) {
                blocks.push(outlet.finish(&mut job.circuit)?);
            }
            Ok(())
        })?;
        let seal = encrypt_seal(&mut self.job.circuit, overview.seal);
        Ok(Listing { alphabet: self.coder.alphabet.clone(), seal, tags: format.tags, blocks })
    }

    /// The same for all shards of one search, and for no other.
    fn identity(&self, seal: Seal) -> [u8; 32] {
        let (plan, options) = (self.job.setting.plan, self.job.setting.options);
        let settings = (
            &plan.program,
            &plan.inputs,
            options.cutoff,
            options.band,
            options.reveal,
            options.swap,
            seal.to_bytes(),
        );
        let mut hasher = blake3::Hasher::new();
        hasher.update(&serde_json::to_vec(&settings).expect("these are plain data"));
        let further = (plan.results.position, &options.equated, &options.mirror);
        // Parts from before there were any of these must still be of the same search.
        if further != (false, &Vec::new(), &None) {
            hasher.update(&serde_json::to_vec(&further).expect("these are plain data"));
        }
        match &self.query {
            Some(Operand::Clear(codes)) => _ = hasher.update(bytemuck::cast_slice(codes)),
            Some(Operand::Stored { stretch, .. }) => stretch.store.identify(&mut hasher),
            None => {}
        }
        hasher.finalize().into()
    }
}
