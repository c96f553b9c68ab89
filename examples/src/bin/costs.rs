//! Prints the bootstraps a cell of textbook recurrences, as a Markdown table.

fn main() -> dp_runtime::Result<()> {
    println!("| Recurrence | Length 32 | Length 320 |\n|---|---|---|");
    for entry in dp_examples::cost::entries() {
        println!("| `{}` | {:.2} | {:.2} |", entry.plan.name(), entry.cost(32)?, entry.cost(320)?);
    }
    Ok(())
}
