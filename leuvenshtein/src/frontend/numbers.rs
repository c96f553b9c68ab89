//! Arguments that hold two numbers.

fn two_numbers(text: &str, divider: char) -> Option<(usize, usize)> {
    let (first, second) = text.split_once(divider)?;
    first.trim().parse().ok().zip(second.trim().parse().ok())
}

pub fn shard(text: &str) -> Result<(usize, usize), &'static str> {
    two_numbers(text, '/')
        .filter(|(index, count)| (1..=*count).contains(index))
        .ok_or("write I/N with I from 1 to N, as in 2/8")
}

pub fn lengths(text: &str) -> Result<(usize, usize), &'static str> {
    two_numbers(text, ',')
        .filter(|(first, second)| *first.max(second) <= 1 << 20)
        .ok_or("write two lengths of up to 1048576, as in 20,24")
}
