//! Finds a table's header, and the wanted columns in it.

use super::note::Doubt;
use super::options::ListOptions;
use super::problem::{Problem, Result};
use super::record::{Record, Top};
use super::words::{is_same_name, quote, quote_all};
use std::cmp::Reverse;

pub struct Layout {
    pub separator: Option<char>,
    pub header: Option<Record>,
    pub width: usize,
    /// The places of the columns that are joined, and of the aliases, from 0.
    pub columns: Vec<usize>,
    pub aliases: Vec<usize>,
    pub doubts: Vec<Doubt>,
}

/// A row that may be the header.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    top: &'a Top,
    row: &'a Record,
}

/// `tops` has the same rows as each possible separator would cut them.
pub fn find(tops: &[Top], options: &ListOptions) -> Result<Layout> {
    let shape = Shape::best(tops).ok_or(if options.no_header {
        Problem::Empty
    } else {
        Problem::NoHeader
    })?;
    if options.no_header {
        return without_header(&shape, options);
    }
    let mut doubts = Vec::new();
    let is_by_place = options.wanted().next().is_some()
        && options.wanted().all(|name| place_of(name, shape.width).is_some());
    let header = if is_by_place {
        doubts.extend(shape.doubt());
        shape.header()
    } else if options.wanted().next().is_none() && is_one_column(&shape, tops) {
        shape.header()
    } else {
        by_names(tops, options).map_err(|problem| advise_no_header(problem, &shape))?
    };
    let is_named = |name| header.row.cells().any(|cell| is_same_name(cell, name));
    if !options.wanted().any(is_named) || looks_like_entry(header) {
        let text = quote_all(header.row.cells().take(4));
        doubts.push(Doubt::TakenForHeader { line: header.row.line, text });
    }
    let places = |names: &[String]| -> Result<Vec<usize>> {
        names.iter().map(|name| place_in(header.row, name)).collect()
    };
    let (columns, aliases) = (places(&options.columns)?, places(&options.aliases)?);
    Ok(Layout {
        separator: header.top.separator,
        header: Some(header.row.clone()),
        width: header.row.width(),
        columns: if columns.is_empty() && aliases.is_empty() { vec![0] } else { columns },
        aliases,
        doubts,
    })
}

/// Most rows have one cell, and no two in a row have more. A separator is then part of its entry.
fn is_one_column(shape: &Shape, tops: &[Top]) -> bool {
    let is_table = |rows: &[Record]| rows.iter().all(|row| row.width() > 1);
    shape.width == 1
        && shape.top.rows.iter().all(|row| row.width() == 1)
        && !tops.iter().any(|top| top.rows.windows(2).any(is_table))
}

/// The place, from 0, that a number from 1 names.
pub fn place_of(name: &str, width: usize) -> Option<usize> {
    name.trim()
        .parse::<usize>()
        .ok()
        .filter(|number| (1..=width).contains(number))
        .map(|number| number - 1)
}

/// The one of `names` that is meant: the same but for case, or where several are, the very same.
pub fn place_among<'a>(
    names: impl Iterator<Item = &'a str>,
    wanted: &str,
) -> Result<Option<usize>> {
    let mut alike: Vec<_> =
        names.enumerate().filter(|(_, name)| is_same_name(name, wanted)).collect();
    let count = alike.len();
    alike.retain(|(_, name)| count == 1 || *name == wanted);
    match alike[..] {
        [(place, _)] => Ok(Some(place)),
        _ if count == 0 => Ok(None),
        _ => Err(Problem::DoubleColumn(quote(wanted))),
    }
}

fn place_in(header: &Record, name: &str) -> Result<usize> {
    let place = place_among(header.cells(), name)?.or_else(|| place_of(name, header.width()));
    place.ok_or_else(|| Problem::NoColumn { wanted: quote(name), names: quote_all(header.cells()) })
}

/// The header is the first of the widest lines that name the most columns.
fn by_names<'a>(tops: &'a [Top], options: &ListOptions) -> Result<Candidate<'a>> {
    // Any cell may hold a small number, so one counts as a name only if nothing else is asked for.
    let has_words = options.wanted().any(|name| name.parse::<usize>().is_err());
    let named = |row: &Record| {
        let words = options.wanted().filter(|name| !has_words || name.parse::<usize>().is_err());
        words.filter(|name| row.cells().any(|cell| is_same_name(cell, name))).count()
    };
    let candidates =
        tops.iter().flat_map(|top| top.rows.iter().map(move |row| Candidate { top, row }));
    let best = candidates
        .min_by_key(|own| (Reverse(named(own.row)), Reverse(own.row.filled()), own.row.line))
        .ok_or(Problem::NoHeader)?;
    let names = quote_all(best.row.cells());
    match options.wanted().next() {
        None if best.row.width() > 1 => return Err(Problem::SeveralColumns { names }),
        None => return Ok(best),
        Some(first) if named(best.row) == 0 => {
            return Err(Problem::NoColumn { wanted: quote(first), names });
        }
        Some(_) => {}
    }

    // A narrower line above may name them too. With rows of its own, that is no title.
    let above: Vec<&Record> = best.top.rows.iter().filter(|row| row.line < best.row.line).collect();
    let has_rows = |rival: &Record| {
        above.iter().any(|row| row.line > rival.line && row.width() == rival.width())
    };
    match above.iter().find(|rival| named(rival) > 0 && has_rows(rival)) {
        Some(rival) => Err(Problem::TwoHeaders { first: rival.line, second: best.row.line }),
        None => Ok(best),
    }
}

/// Names are not numbers, and a header does not have what the row below has.
fn looks_like_entry(Candidate { top, row }: Candidate) -> bool {
    let is_number =
        |cell: &str| cell.contains(char::is_numeric) && !cell.contains(char::is_alphabetic);
    let below = top.rows.iter().find(|other| other.line > row.line).unwrap_or(row);
    let is_alike = |(own, other): (&str, &str)| {
        (is_number(own) && is_number(other))
            || (below.line != row.line && !own.is_empty() && own == other)
    };
    let is_repeated = below.line != row.line && row.cells().eq(below.cells());
    !is_repeated && row.cells().zip(below.cells()).any(is_alike)
}

fn advise_no_header(problem: Problem, shape: &Shape) -> Problem {
    let first = shape.header();
    let cause = match &problem {
        _ if !looks_like_entry(first) => return problem,
        Problem::SeveralColumns { .. } => "it has several columns".to_owned(),
        Problem::NoColumn { wanted, .. } => format!("it has no column {wanted}"),
        _ => return problem,
    };
    let first_row = quote_all(first.row.cells().take(6));
    Problem::LooksHeaderless { cause, first: first_row, column: likeliest_names(first) + 1 }
}

/// The first column that is mostly letters in every row.
fn likeliest_names(Candidate { top, row }: Candidate) -> usize {
    let is_wordy = |cell: &str| {
        2 * cell.chars().filter(|letter| letter.is_alphabetic()).count() > cell.chars().count()
    };
    let wordy_rows =
        |place: &usize| top.rows.iter().filter(|row| is_wordy(row.cell(*place))).count();
    let is_varied =
        |place: &usize| top.rows.iter().any(|other| other.cell(*place) != row.cell(*place));
    let score = |place: &usize| Reverse((is_varied(place), 2 * wordy_rows(place) > top.rows.len()));
    (0..row.width()).min_by_key(score).unwrap_or(0)
}

fn without_header(shape: &Shape, options: &ListOptions) -> Result<Layout> {
    let width = shape.width;
    let places = |names: &[String]| -> Result<Vec<usize>> {
        let place = |name: &String| {
            place_of(name, width).ok_or_else(|| Problem::NoPlace { wanted: quote(name), width })
        };
        names.iter().map(place).collect()
    };
    let (mut columns, aliases) = (places(&options.columns)?, places(&options.aliases)?);
    if options.wanted().next().is_none() {
        if width > 1 {
            return Err(Problem::SeveralColumns {
                names: format!("the numbers from 1 to {width}"),
            });
        }
        columns.push(0);
    }
    let doubts = shape.doubt().into_iter().collect();
    Ok(Layout { separator: shape.top.separator, header: None, width, columns, aliases, doubts })
}

/// A table as far as it shows without the names of its columns.
struct Shape<'a> {
    top: &'a Top,
    /// That of most rows.
    width: usize,
    /// The rows that have it.
    rows: usize,
    /// Another separator that fits as well.
    rival: Option<char>,
}

impl<'a> Shape<'a> {
    fn of(top: &'a Top) -> Option<Self> {
        let count = |width| top.rows.iter().filter(|row| row.width() == width).count();
        let widths = top.rows.iter().map(Record::width);
        let width = match top.separator {
            Some(_) => widths.max_by_key(|&width| (count(width), width))?,
            None => widths.max()?,
        };
        Some(Self { top, width, rows: count(width), rival: None })
    }

    /// The separator that cuts the most rows alike. Of two, it is the one that prose would not use.
    fn best(tops: &'a [Top]) -> Option<Self> {
        let mut shapes: Vec<Self> = tops.iter().filter_map(Self::of).collect();
        let fit = |shape: &Self| (shape.width > 1, shape.rows);
        shapes.sort_by_key(|shape| {
            let first = shape.header().row;
            (
                Reverse(fit(shape)),
                shape.top.separator != Some('\t'),
                first.is_spaced(),
                first.cell(0).len(),
            )
        });
        let mut shapes = shapes.into_iter();
        let best = shapes.next()?;
        let rival = shapes.next().filter(|next| best.width > 1 && fit(next) == fit(&best));
        Some(Self { rival: rival.and_then(|rival| rival.top.separator), ..best })
    }

    /// The first row that is more than half as full as the fullest. A title is less so.
    fn header(&self) -> Candidate<'a> {
        let rows = &self.top.rows;
        let is_wide = |row: &&Record| self.top.separator.is_none() || row.width() >= self.width;
        let fullest = rows.iter().filter(is_wide).map(Record::filled).max().unwrap_or(0);
        let is_unnamed_index = |row: &Record| fullest == 2 && row.cell(0).is_empty();
        let row = rows
            .iter()
            .filter(is_wide)
            .find(|row| 2 * row.filled() > fullest || is_unnamed_index(row));
        Candidate { top: self.top, row: row.unwrap_or(&rows[0]) }
    }

    fn doubt(&self) -> Option<Doubt> {
        Some(Doubt::TwoSeparators { taken: self.top.separator?, other: self.rival? })
    }
}
