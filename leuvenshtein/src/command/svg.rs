//! Draws a plan: each table on its ring, and the noise over the grid.

use dp_runtime::{CellNoise, Explanation, TableInfo};
use std::f64::consts::TAU;

const PANEL: f64 = 420.0;
const SIDE: f64 = 300.0;
const TOP: f64 = 80.0;
const HEIGHT: f64 = 450.0;

pub fn draw(plan: &Explanation, lengths: (usize, usize), trace: &[CellNoise]) -> String {
    let mut panels: Vec<String> = plan.tables.iter().map(ring).collect();
    panels.push(match (&plan.wide_because, plan.tables.len()) {
        (Some(reason), _) => caption(&plan.name, "wide integers", reason),
        (_, 0) => caption(&plan.name, "no table", "a cell is linear in its inputs"),
        _ => grid(lengths, trace),
    });
    let (columns, rows) = (panels.len().min(3), panels.len().div_ceil(3));
    let (width, height) = (columns as f64 * PANEL, rows as f64 * HEIGHT);
    let place = |(index, panel): (usize, &String)| {
        format!(
            "<g transform=\"translate({} {})\">\n{panel}</g>\n",
            (index % 3) as f64 * PANEL,
            (index / 3) as f64 * HEIGHT
        )
    };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" text-anchor=\"middle\">\n<title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>",
        plan.name,
        panels.iter().enumerate().map(place).collect::<String>()
    )
}

fn text(x: f64, y: f64, size: u32, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\">{content}</text>\n")
}

fn caption(title: &str, above: &str, below: &str) -> String {
    let size = if above.len() > 56 { 9 } else { 13 };
    text(PANEL / 2.0, 28.0, 17, title)
        + &text(PANEL / 2.0, 50.0, size, above)
        + &text(PANEL / 2.0, HEIGHT - 28.0, 12, below)
}

fn ring(table: &TableInfo) -> String {
    let below = format!("slots outside, values inside; opposite slots add up to {}", table.offset);
    let mut svg = caption(
        &format!("{} on ring {}", table.name, table.ring),
        &format!("key = {}", table.key),
        &below,
    );
    for (slot, entry) in table.entries.iter().enumerate() {
        let (sin, cos) = (slot as f64 * TAU / f64::from(table.ring)).sin_cos();
        let at = |radius: f64| (PANEL / 2.0 + radius * sin, TOP + SIDE / 2.0 - radius * cos);
        let ((x, y), (label_x, label_y)) = (at(125.0), at(152.0));
        let fill = ["#f4b183", "#eeeeee", "#9dc3e6"][(entry.signum() + 1) as usize];
        svg += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"11\" fill=\"{fill}\" stroke=\"#555\"/>\n"
        );
        svg += &(text(x, y + 4.0, 12, &entry.to_string())
            + &text(label_x, label_y + 3.0, 9, &slot.to_string()));
    }
    svg
}

fn grid((m, n): (usize, usize), trace: &[CellNoise]) -> String {
    let peak =
        trace.iter().max_by(|x, y| (x.variance / x.budget).total_cmp(&(y.variance / y.budget)));
    let above = peak.map_or("the lengths settle the result".to_owned(), |peak| {
        format!("darkest: variance {:.0}, of a budget of {:.0}", peak.variance, peak.budget.floor())
    });
    let mut svg = caption(
        &format!("Noise of the key, {m} × {n}"),
        &above,
        "white: outside the band; dot: a refresh before the cell",
    );
    let (left, size) = ((PANEL - SIDE) / 2.0, SIDE / m.max(n).max(1) as f64);
    let darkest = peak.map_or(1.0, |peak| peak.variance / peak.budget).max(f64::MIN_POSITIVE);
    for cell in trace {
        let (x, y) = (left + (cell.column - 1) as f64 * size, TOP + (cell.row - 1) as f64 * size);
        let opacity = 0.1 + 0.9 * cell.variance / cell.budget / darkest;
        svg += &format!(
            "<rect x=\"{x:.2}\" y=\"{y:.2}\" width=\"{size:.2}\" height=\"{size:.2}\" fill=\"#1f5fa8\" opacity=\"{opacity:.2}\"/>\n"
        );
        if cell.refreshes > 0 {
            let (x, y, radius) = (x + size / 2.0, y + size / 2.0, (size / 5.0).max(0.8));
            svg += &format!(
                "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\" fill=\"#ff8c00\"/>\n"
            );
        }
    }
    svg + &format!(
        "<rect x=\"{left}\" y=\"{TOP}\" width=\"{:.2}\" height=\"{:.2}\" fill=\"none\" stroke=\"#555\"/>\n",
        n as f64 * size,
        m as f64 * size
    )
}
