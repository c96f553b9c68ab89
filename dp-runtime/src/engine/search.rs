//! One query against every entry of a list, reduced under encryption to what was asked for.

use super::diagram::{Entry, Query};
use super::interval::{Interval, join};
use super::operand::{Operand, Pair, shared_alphabet};
use super::survey::Survey;
use super::{Job, TOO_LARGE, key_of, weight};
use crate::alphabet::Alphabet;
use crate::circuit::{Any, Number, Wire};
use crate::crypto::{BLOCK_RING, Glwe, phase};
use crate::error::{Error, Limit, Result};
use crate::matches::{Block, Content, Layout, Listing, Shard};
use crate::score::Pending;
use crate::stats::{Meter, Run};
use crate::store::{Digest, Padding};
use crate::text::ListKind;
use crate::{EncryptedMatches, List, Options, Reveal, ServerKey, Text};
use dp_plan::Plan;
use std::ops::Range;
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};

/// The entries worked on at once. Memory stays the same however long the list is.
const BLOCK: usize = 1 << 15;
/// With a cutoff up to this, packs take all values up to it, and so say nothing of the list.
const FIXED_RANGE: i64 = 62;

pub fn search(
    plan: &Plan,
    key: &ServerKey,
    query: Text,
    list: &List,
    options: &Options,
) -> Result<Run<EncryptedMatches>> {
    let (count, stored) = match list.0 {
        ListKind::Clear(ref entries) => (entries.len(), None),
        ListKind::Stored(store) => (store.lengths.len(), Some(store)),
    };
    Limit::ENTRIES.check(count as u64)?;
    if options.reveal != Reveal::Score && options.cutoff.is_none() {
        return Err(Error::unsupported("there are no matches without a cutoff", "set one"));
    }
    let (index, shards) = options.shard.unwrap_or((1, 1));
    Limit::SHARDS.check(shards as u64)?;
    if !(1..=shards).contains(&index) {
        return Err(Error::unsupported(
            format!("there is no shard {index} of {shards}"),
            "count shards from 1 to their number",
        ));
    }
    let origin = key.origin(key_of(key, [query.store(), stored])?);
    let alphabet = shared_alphabet([query.store(), stored], plan)?;
    let meter = Meter::new(options);
    let job = Job::new(plan, key, options, &meter);
    let own = Operand::new(query, alphabet, plan)?;
    let mut search =
        Search { job, alphabet, list, query: own, next: (0, 0), total: 0.0, any: Any::default() };

    // Every entry is checked before any is computed, in every shard.
    let share = |index: usize| (index as u64 * count as u64 / shards as u64) as usize;
    let rows = share(index - 1)..share(index);
    let mut digest = Digest::default();
    for row in 0..count {
        let (pair, survey) = search.row(row)?;
        if let Operand::Clear(codes) = &pair.b {
            // A query that tfhe padded has had both strings reversed.
            match pair.a.padding() {
                Padding::End => digest.add(&codes.iter().rev().copied().collect::<Vec<_>>()),
                _ => digest.add(codes),
            }
        }
        search.total += if rows.contains(&row) { weight(&survey) } else { 0.0 };
    }
    let seal = stored.map_or(digest.seal(None), |store| store.seal);
    let shard = (shards > 1).then(|| Shard {
        index: index as u64,
        count: shards as u64,
        search: search.identity(seal),
    });

    let diagram = match (&search.query, stored) {
        (Some(query), None) => search.job.query(query, false),
        _ => Err("the list is encrypted"),
    };
    let mut blocks = Vec::new();
    for start in rows.clone().step_by(BLOCK) {
        blocks.push(search.block(start..rows.end.min(start + BLOCK), &diagram)?);
    }
    let Search { mut job, any, .. } = search;
    let any = (options.reveal == Reveal::Any).then(|| any.finish(&mut job.circuit)).transpose()?;
    let any = any.map(|any| Pending::new(&mut job.circuit, &any)).transpose()?;
    let stats = job.finish();
    let content = match any {
        Some(any) => Content::Any(any.digits()),
        None => Content::Rows(Listing {
            alphabet: alphabet.clone(),
            seal,
            sealed_by_client: stored.is_some(),
            blocks,
        }),
    };
    let result = EncryptedMatches {
        origin,
        entries: count as u64,
        cutoff: options.cutoff,
        reveal: options.reveal,
        shard,
        content,
    };
    Ok(Run { result, stats })
}

struct Search<'a> {
    job: Job<'a>,
    alphabet: &'a Alphabet,
    list: &'a List<'a>,
    query: Option<Operand<'a>>,
    /// The row after the last one read from an encrypted list, and where it starts.
    next: (usize, usize),
    /// The weight of all the work.
    total: f64,
    any: Any,
}

type Row<'a> = (Pair<'a>, Rc<Survey>);

impl<'a> Search<'a> {
    fn row(&mut self, row: usize) -> Result<Row<'a>> {
        let plan = self.job.plan;
        let entry = match self.list.0 {
            ListKind::Clear(ref entries) => Operand::clear(entries[row], self.alphabet, plan),
            ListKind::Stored(store) => {
                let start = if self.next.0 == row {
                    self.next.1
                } else {
                    store.lengths[..row].iter().map(|&n| n as usize).sum()
                };
                let length = store.lengths[row] as usize;
                self.next = (row + 1, start + length);
                Ok(Operand::entry(store, start, length))
            }
        };
        let pair = entry.and_then(|entry| Pair::new(self.query.clone(), Some(entry), plan));
        pair.and_then(|pair| {
            Ok((self.job.survey(&pair)?, pair)).map(|(survey, pair)| (pair, survey))
        })
        .map_err(|error| error.in_entry(row))
    }

    /// The same for all shards of one search, and for no other.
    fn identity(&self, seal: [u8; 16]) -> [u8; 32] {
        let Job { plan, options, .. } = &self.job;
        let mut hasher = blake3::Hasher::new();
        let settings =
            (&plan.program, &plan.inputs, options.cutoff, options.band, options.reveal, seal);
        hasher.update(&serde_json::to_vec(&settings).expect("these are plain data"));
        match &self.query {
            Some(Operand::Clear(codes)) => _ = hasher.update(bytemuck::cast_slice(codes)),
            Some(Operand::Stored { store, .. }) => store.identify(&mut hasher),
            None => {}
        }
        hasher.finalize().into()
    }

    fn block(
        &mut self,
        range: Range<usize>,
        diagram: &Result<Query<'a>, &'static str>,
    ) -> Result<Block> {
        let rows = range.map(|row| self.row(row)).collect::<Result<Vec<Row>>>()?;
        let mut block = Block { rows: rows.len() as u32, packed: None, singles: Vec::new() };
        let mut done = vec![false; rows.len()];
        let mut numbers = Vec::new();

        if let Ok(query) = diagram {
            let mut short = Vec::new();
            for (index, (pair, survey)) in
                rows.iter().enumerate().filter(|(_, row)| row.1.known.is_none())
            {
                let Operand::Clear(codes) = &pair.b else { continue };
                if self.job.windows(query, codes, survey).len() == 1 {
                    short.push((index, Entry { codes, cells: survey.geometry.cells() }));
                } else if let Some(number) =
                    self.job.by_diagram(query, codes, survey, weight(survey) / self.total)?
                {
                    numbers.push((index, self.reveal(number)?));
                    done[index] = true;
                }
            }
            let (indices, entries): (Vec<usize>, Vec<Entry>) = short.into_iter().unzip();
            let share =
                indices.iter().map(|&index| weight(&rows[index].1)).sum::<f64>() / self.total;
            let built = match self.job.options.reveal {
                Reveal::Any => self.diagrams_to_any(query, &entries, share)?,
                _ => self.diagrams_to_packs(query, &rows, (&indices, &entries), share, &mut block),
            };
            self.job.diagrams += built.iter().filter(|&&built| built).count() as u64;
            indices.into_iter().zip(built).for_each(|(index, built)| done[index] = built);
        }

        let why = diagram.as_ref().err().map_or(TOO_LARGE, |why| why);
        for (index, (pair, survey)) in rows.iter().enumerate().filter(|(index, _)| !done[*index]) {
            let number = match survey.known {
                Some(_) if block.packed.is_some() => continue,
                Some(known) => Number::constant(known),
                None => self.job.by_grid(pair, survey, weight(survey) / self.total, why)?,
            };
            numbers.push((index, self.reveal(number)?));
        }
        self.job.circuit.flush();
        block.singles = numbers
            .into_iter()
            .filter_map(|(index, pending)| Some((index as u32, pending?.digits())))
            .collect();
        block.singles.sort_by_key(|single| single.0);
        Ok(block)
    }

    /// What leaves the server for one entry: its score, whether it matches, or nothing yet.
    fn reveal(&mut self, number: Number) -> Result<Option<Pending>> {
        let Job { circuit, options, .. } = &mut self.job;
        let Some(cutoff) = options.cutoff.filter(|_| options.reveal != Reveal::Score) else {
            return self.job.capped(number).map(Some);
        };
        let matches = number.at_most(circuit, cutoff)?;
        if options.reveal == Reveal::Any {
            return self.any.add(circuit, &matches).map(|()| None);
        }
        let matches = Number::of_wire(circuit, &matches);
        Pending::new(circuit, &matches).map(Some)
    }

    /// What a result becomes before it is encoded.
    fn revealed(&self) -> impl Fn(i64) -> i64 + Sync + use<> {
        let Options { cutoff, reveal, .. } = *self.job.options;
        move |value| match (cutoff, reveal) {
            (None, _) => value,
            (Some(cutoff), Reveal::Score) => value.min(cutoff + 1),
            (Some(cutoff), _) => (value <= cutoff).into(),
        }
    }

    fn diagrams_to_any(
        &mut self,
        query: &Query,
        entries: &[Entry],
        share: f64,
    ) -> Result<Vec<bool>> {
        let variance = self
            .job
            .wire_variance(query)
            .filter(|variance| variance + 1.0 <= self.job.circuit.budget(BLOCK_RING));
        let Some(variance) = variance else { return Ok(vec![false; entries.len()]) };
        let (revealed, extract) = (self.revealed(), self.job.extractor());
        let bits = query.evaluate(
            &mut self.job,
            entries,
            share,
            &|value| phase(revealed(value), BLOCK_RING),
            &extract,
        );
        let mut add = |lwe| {
            self.any.add(&mut self.job.circuit, &Wire::known(lwe, BLOCK_RING, (0, 1), variance))
        };
        bits.into_iter()
            .map(|bit| bit.map(&mut add).transpose().map(|added| added.is_some()))
            .collect()
    }

    /// Every row gets a slot, also those that the lengths settle, so the result hides which did.
    fn diagrams_to_packs(
        &mut self,
        query: &Query,
        rows: &[Row],
        (indices, entries): (&[usize], &[Entry]),
        share: f64,
        block: &mut Block,
    ) -> Vec<bool> {
        let job = &self.job;
        let range: Option<Interval> = match (job.options.reveal, job.options.cutoff) {
            (Reveal::Match, _) => Some((0, 1)),
            (_, Some(cutoff @ ..=FIXED_RANGE)) if job.plan.bounds.is_some() => {
                Some((0, cutoff + 1))
            }
            _ => rows.iter().map(|row| job.capped_range(row.1.range)).reduce(join),
        };
        let Some(layout) = range
            .and_then(|range| Layout::new(range, query.variance(), job.plan.policy.failure_bits))
        else {
            return vec![false; entries.len()];
        };
        let revealed = self.revealed();
        let encode = |value: i64| layout.phase(revealed(value));
        let slots = layout.slots as usize;
        let mut packs = vec![Glwe::clear(&[]); rows.len().div_ceil(slots)];
        for (index, known) in
            rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.1.known?)))
        {
            packs[index / slots].add_clear(index % slots, encode(known));
        }

        let packs: Vec<Mutex<Glwe>> = packs.into_iter().map(Mutex::new).collect();
        let pack = |entry: usize, value: &Glwe| {
            let index = indices[entry];
            packs[index / slots]
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .add_shifted(value, index % slots);
        };
        let built = query.evaluate(&mut self.job, entries, share, &encode, &pack);
        let packs =
            packs.into_iter().map(|pack| pack.into_inner().unwrap_or_else(PoisonError::into_inner));
        block.packed = Some(layout.store(packs, rows.len()));
        self.job.circuit.decryptions += rows.len() as u64;
        built.iter().map(Option::is_some).collect()
    }
}
