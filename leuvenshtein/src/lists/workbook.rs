//! XLSX, by `calamine`.

use super::foreign::{EXPORT, UNPACK};
use super::header;
use super::limits;
use super::note::Doubt;
use super::problem::{Problem, Result};
use super::record::{Record, Top};
use super::sink::Sink;
use super::source::{CHUNK, Source};
use super::table::Grid;
use super::words::{quote, quote_all};
use calamine::{DataRef, Reader, SheetType, Xlsx};
use std::fmt::Display;
use std::io::{Cursor, Read};
use zeroize::Zeroizing;
use zip::ZipArchive;

/// Excel's own limit.
const MOST_COLUMNS: usize = 1 << 14;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn read(source: Source, sink: &mut Sink) -> Result<()> {
    let bytes = hold(source)?;
    check_archive(&bytes)?;
    let mut workbook = Xlsx::new(Cursor::new(&bytes[..])).map_err(damaged)?;
    let sheet = choose_sheet(&mut workbook, sink)?;
    let mut grid = Grid::default();
    each_row(&mut workbook, &sheet, |row| grid.row(row, sink).map(|()| true))?;
    sink.summary.sheet = Some(sheet);
    grid.finish(sink)
}

fn damaged(error: impl Display) -> Problem {
    Problem::Workbook(error.to_string().replace(char::is_control, " "))
}

/// An archive has its index at the end, so it cannot be read as a stream.
fn hold(mut source: Source) -> Result<Zeroizing<Vec<u8>>> {
    let mut bytes = Zeroizing::new(Vec::new());
    while !source.peek().is_empty() {
        let length = source.peek().len();
        if (bytes.len() + length) as u64 > limits::WORKBOOK / 2 {
            return Err(Problem::TooLarge { what: "the workbook", limit: limits::WORKBOOK / 2 });
        }
        bytes.extend_from_slice(source.peek());
        source.advance(length)?;
    }
    Ok(bytes)
}

/// Refuses other archives, and unpacks this one once to hold it to the limits: the sizes that it
/// states may be false, and `calamine` would take the memory.
fn check_archive(bytes: &[u8]) -> Result<()> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut names, mut sheets, mut strings) = (Vec::new(), 0, 0);
    for index in 0..archive.len() {
        let part = archive.by_index_raw(index).map_err(damaged)?;
        names.push(String::from_utf8_lossy(part.name_raw()).to_lowercase().replace('\\', "/"));
    }
    refuse_other_archives(&names)?;
    for (index, name) in names.iter().enumerate().filter(|(_, name)| !name.contains("/media/")) {
        let part = archive.by_index(index).map_err(damaged)?;
        if name.contains("worksheets/") {
            measure(part, &mut sheets, "the workbook, unpacked,", limits::WORKBOOK)?;
        } else {
            measure(
                part,
                &mut strings,
                "the workbook's table of strings",
                limits::WORKBOOK_STRINGS,
            )?;
        }
    }
    Ok(())
}

fn refuse_other_archives(names: &[String]) -> Result<()> {
    let has = |ending: &str| names.iter().any(|name| name.ends_with(ending));
    let (name, fix) = match () {
        () if has("workbook.xml") => return Ok(()),
        () if has("workbook.bin") => ("a binary workbook (XLSB)", "save it as XLSX or CSV"),
        () if has("word/document.xml") => ("a Word document", EXPORT),
        () if has("mimetype") && has("content.xml") => {
            ("an OpenDocument file (ODS or ODT)", "save it as XLSX or CSV")
        }
        () => ("a ZIP archive", UNPACK),
    };
    Err(Problem::Foreign { name, fix })
}

/// Adds the unpacked size of a part to `total`.
fn measure(mut part: impl Read, total: &mut u64, what: &'static str, limit: u64) -> Result<()> {
    let (mut room, mut since_tag) = (Zeroizing::new(vec![0; CHUNK]), 0);
    loop {
        let length = part.read(&mut room).map_err(damaged)?;
        *total += length as u64;
        since_tag = room[..length]
            .iter()
            .rev()
            .position(|&byte| byte == b'<')
            .unwrap_or(since_tag + length);
        match length {
            0 => return Ok(()),
            _ if *total > limit => return Err(Problem::TooLarge { what, limit }),
            _ if since_tag > limits::LINE => {
                return Err(Problem::TooLarge {
                    what: "one of its cells",
                    limit: limits::LINE as u64,
                });
            }
            _ => {}
        }
    }
}

/// The one that is named, or else the only one that has the wanted columns.
fn choose_sheet(workbook: &mut Workbook, sink: &mut Sink) -> Result<String> {
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    let all = || names.iter().map(String::as_str);
    if let Some(wanted) = &sink.options.sheet {
        let place =
            header::place_among(all(), wanted)?.or_else(|| header::place_of(wanted, names.len()));
        let missing = || Problem::NoSheet { wanted: quote(wanted), names: quote_all(all()) };
        return place.map(|place| names[place].clone()).ok_or_else(missing);
    }
    let (mut filled, mut fitting) = (Vec::new(), Vec::new());
    for name in all() {
        let top = top(workbook, name)?;
        filled.extend((!top.rows.is_empty()).then_some(name));
        fitting.extend(header::find(&[top], sink.options).is_ok().then_some(name));
    }
    let chosen = match (&fitting[..], &filled[..]) {
        (_, []) => return Err(Problem::Empty),
        (_, [only]) => return Ok((*only).to_owned()),
        // With no column named, a sheet of remarks would fit better than the list.
        ([only], _) if sink.options.wanted().next().is_some() => *only,
        ([], [first, ..]) if sink.options.wanted().next().is_some() => *first,
        _ => return Err(Problem::SeveralSheets(quote_all(filled))),
    };
    let others = quote_all(filled.into_iter().filter(|name| *name != chosen));
    sink.note([Doubt::OtherSheets { read: quote(chosen), others }]);
    Ok(chosen.to_owned())
}

fn top(workbook: &mut Workbook, sheet: &str) -> Result<Top> {
    let (mut rows, mut bytes) = (Vec::new(), 0);
    each_row(workbook, sheet, |row| {
        rows.extend((row.filled() > 0).then(|| row.clone()));
        bytes += row.text().len();
        Ok(rows.len() < limits::TOP && bytes <= limits::LINE)
    })?;
    Ok(Top { separator: None, rows })
}

/// Goes on while `take` returns true. A row's line is its number in the sheet.
fn each_row(
    workbook: &mut Workbook,
    sheet: &str,
    mut take: impl FnMut(&Record) -> Result<bool>,
) -> Result<()> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut row = Record::default();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        if matches!(cell.get_value(), DataRef::Empty) {
            continue;
        }
        let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        if line > row.line {
            if row.width() > 0 && !take(&row)? {
                return Ok(());
            }
            row.restart(line);
        }
        if line < row.line || !(row.width()..MOST_COLUMNS).contains(&column) {
            return Err(damaged(format_args!("the cells of row {line} are out of order")));
        }
        (row.width()..column).for_each(|_| row.end_cell());
        write_cell(cell.get_value(), &mut row);
        if row.text().len() > limits::LINE {
            return Err(Problem::LongLine { line });
        }
    }
    take(&row).map(drop)
}

fn write_cell(value: &DataRef, row: &mut Record) {
    match value {
        DataRef::SharedString(text) => row.write(text),
        DataRef::String(text) => row.write(text),
        other => row.write(&calamine::Data::from(other.clone()).to_string()),
    }
    row.end_cell();
}
