//! The statements of a declaration.

use super::cursor::Cursor;
use super::tree::{Declaration, Equation, Input, State, Symbols, Table, Term};
use crate::diagnostics::{Checked, Diagnostics, Place, all};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

const MAX_STATEMENTS: usize = 128;

/// Reads `(a, b) { … }`.
pub fn declaration(name: &Ident, rest: TokenStream, errors: &Diagnostics) -> Checked<Declaration> {
    const EXAMPLE: &str = "write `pub Name(a, b) { … }`, or `pub Name(a) { … }` for one string";
    let (strings, body) = Cursor::new(rest, name.into(), errors).only(|cursor| {
        let Some(mut inside) = cursor.enter(Delimiter::Parenthesis) else {
            return Err(cursor.expected("the strings' names", EXAMPLE));
        };
        let strings = inside.list(|cursor| cursor.name(EXAMPLE))?;
        if !(1..=2).contains(&strings.len()) {
            return Err(errors.error(cursor.last, "a recurrence reads one string or two", EXAMPLE));
        }
        let body = cursor.enter(Delimiter::Brace).ok_or_else(|| cursor.expected("`{`", EXAMPLE))?;
        Ok((strings, body.statements()))
    })?;
    if body.len() > MAX_STATEMENTS {
        let message = format!("`{name}` has more than {MAX_STATEMENTS} statements");
        return Err(errors.error(name, message, "divide it into several recurrences"));
    }

    let mut declaration = Declaration {
        name: name.clone(),
        strings,
        constants: Vec::new(),
        symbols: None,
        inputs: Vec::new(),
        states: Vec::new(),
        tables: Vec::new(),
        updates: Vec::new(),
        equations: Vec::new(),
        result: None,
        allow: Vec::new(),
        equality: None,
        wide: None,
        failure: None,
        max_length: None,
        max_bootstraps: None,
    };
    all(body.into_iter().map(|cursor| cursor.only(|cursor| statement(cursor, &mut declaration))))?;
    Ok(declaration)
}

/// Reads `(x: 0..=3) = …, key = …;`.
pub fn lone_table(name: &Ident, rest: TokenStream, errors: &Diagnostics) -> Checked<Table> {
    Cursor::new(rest, name.into(), errors).only(|cursor| {
        let table = table(cursor, name.clone())?;
        cursor.eat(";");
        Ok(table)
    })
}

fn statement(cursor: &mut Cursor, into: &mut Declaration) -> Checked<()> {
    const STATEMENTS: &str = "a statement is an equation such as `D[i][j] = …`, or starts with \
        `const`, `symbols`, `input`, `state`, `table`, `next`, `result`, `allow`, `equality`, \
        `wide`, `failure`, `no refresh` or `at most`";
    let word = cursor.name(STATEMENTS)?;
    match word.to_string().as_str() {
        "const" => into.constants.push(binding(cursor, "write `const GAP = 2;`")?),
        "next" => into.updates.push(binding(cursor, "write `next dv = TABLE - dh;`")?),
        "input" => into.inputs.push(input(cursor)?),
        "state" => into.states.push(state(cursor)?),
        "table" => {
            let name = cursor.name(TABLE)?;
            into.tables.push(table(cursor, name)?);
        }
        "allow" => into.allow.extend(cursor.list(|c| c.name("write `allow band, cap;`"))?),
        "result" => once(&mut into.result, results(cursor)?, &word, cursor)?,
        "wide" => once(&mut into.wide, (&word).into(), &word, cursor)?,
        "symbols" => once(&mut into.symbols, symbols(cursor)?, &word, cursor)?,
        "equality" => {
            const EXAMPLE: &str = "write `equality EQ, EQ_9;`";
            let inner = cursor.name(EXAMPLE)?;
            cursor.expect(",", EXAMPLE)?;
            once(&mut into.equality, [inner, cursor.name(EXAMPLE)?], &word, cursor)?;
        }
        "failure" => {
            const EXAMPLE: &str = "write `failure 2^-64;`";
            if cursor.peek().is_none_or(|token| token.to_string() != "2") {
                return Err(cursor.expected("a power of 2", EXAMPLE));
            }
            cursor.advance();
            cursor.expect("^ -", EXAMPLE)?;
            once(&mut into.failure, cursor.term()?, &word, cursor)?;
        }
        "no" => {
            cursor.expect("refresh up to", "write `no refresh up to 100;`")?;
            once(&mut into.max_length, cursor.term()?, &word, cursor)?;
        }
        "at" => {
            const EXAMPLE: &str = "write `at most 2 bootstraps;`";
            cursor.expect("most", EXAMPLE)?;
            once(&mut into.max_bootstraps, cursor.term()?, &word, cursor)?;
            if !cursor.eat("bootstrap") {
                cursor.expect("bootstraps", EXAMPLE)?;
            }
        }
        _ => {
            let indices = cursor.indices()?;
            if indices.is_empty() {
                let message = format!("`{word}` starts no statement");
                return Err(cursor.errors.error(&word, message, STATEMENTS));
            }
            cursor.expect("=", "write `D[i][j] = …;`")?;
            into.equations.push(Equation { matrix: word, indices, value: cursor.term()? });
        }
    }
    Ok(())
}

fn once<T>(slot: &mut Option<T>, value: T, word: &Ident, cursor: &Cursor) -> Checked<()> {
    match slot.replace(value) {
        None => Ok(()),
        Some(_) => {
            let place = Place::from(word).to(cursor.last);
            Err(cursor.errors.error(place, "this clause is given twice", "keep one of the two"))
        }
    }
}

fn results(cursor: &mut Cursor) -> Checked<Vec<Term>> {
    let mut items = vec![cursor.term()?];
    while cursor.eat(",") {
        items.push(cursor.term()?);
    }
    Ok(items)
}

fn binding(cursor: &mut Cursor, example: &str) -> Checked<(Ident, Term)> {
    let name = cursor.name(example)?;
    cursor.expect("=", example)?;
    Ok((name, cursor.term()?))
}

fn symbols(cursor: &mut Cursor) -> Checked<(Place, Symbols)> {
    let start = cursor.here();
    if let Some(TokenTree::Literal(literal)) = cursor.peek().cloned()
        && let syn::Lit::Str(letters) = syn::Lit::new(literal)
    {
        cursor.advance();
        return Ok((start, Symbols::Letters(letters.value())));
    }
    let range = cursor.range()?;
    Ok((start.to(cursor.last), Symbols::Integers(range)))
}

fn input(cursor: &mut Cursor) -> Checked<Input> {
    const EXAMPLE: &str = "write `input eq: 0..=1 = a[i] == b[j];`";
    let name = cursor.name(EXAMPLE)?;
    let range = if cursor.eat(":") { Some(cursor.range()?) } else { None };
    cursor.expect("=", EXAMPLE)?;
    Ok(Input { name, range, value: cursor.term()? })
}

fn state(cursor: &mut Cursor) -> Checked<State> {
    const EXAMPLE: &str = "write `state dv: -1..=1 from left, border 1;`";
    let name = cursor.name(EXAMPLE)?;
    cursor.expect(":", EXAMPLE)?;
    let range = cursor.range()?;
    cursor.expect("from", EXAMPLE)?;
    let from = cursor.term()?;
    cursor.expect(", border", EXAMPLE)?;
    Ok(State { name, range, from, border: cursor.term()? })
}

const TABLE: &str = "write `NAME = function`, then any of `, key = …`, `, ring = …`, \
    `, output = …` and `, entries = […]`";

fn table(cursor: &mut Cursor, name: Ident) -> Checked<Table> {
    const ARGUMENT: &str = "give each argument its range, as in `(x: 0..=15)`";
    let argument = |cursor: &mut Cursor| {
        let name = cursor.name(ARGUMENT)?;
        cursor.expect(":", ARGUMENT)?;
        Ok((name, cursor.range()?))
    };
    let arguments = cursor.enter(Delimiter::Parenthesis).map(|mut inside| inside.list(argument));
    let arguments = arguments.transpose()?;
    cursor.expect("=", TABLE)?;
    let function = cursor.term()?;
    let mut table =
        Table { name, arguments, function, key: None, ring: None, output: None, entries: None };
    while cursor.eat(",") {
        let (clause, value) = binding(cursor, TABLE)?;
        let slot = match clause.to_string().as_str() {
            "key" => &mut table.key,
            "ring" => &mut table.ring,
            "output" => &mut table.output,
            "entries" => &mut table.entries,
            _ => {
                return Err(cursor.errors.error(
                    &clause,
                    format!("a table has no `{clause}`"),
                    TABLE,
                ));
            }
        };
        once(slot, value, &clause, cursor)?;
    }
    Ok(table)
}
