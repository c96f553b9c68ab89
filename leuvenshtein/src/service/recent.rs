//! The few things that were used last.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

type Entries<T> = VecDeque<(String, Arc<T>)>;

pub struct Recent<T> {
    /// The newest first.
    entries: Mutex<Entries<T>>,
    most: usize,
}

impl<T> Recent<T> {
    pub fn new(most: usize) -> Self {
        Self { entries: Mutex::default(), most }
    }

    fn lock(&self) -> MutexGuard<'_, Entries<T>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn count(&self) -> usize {
        self.lock().len()
    }

    pub fn get(&self, name: &str) -> Option<Arc<T>> {
        promote(&mut self.lock(), name)
    }

    /// Gives what has this name now. That is never replaced.
    pub fn keep(&self, name: &str, value: T) -> Arc<T> {
        let mut entries = self.lock();
        promote(&mut entries, name).unwrap_or_else(|| {
            let value = Arc::new(value);
            entries.push_front((name.to_owned(), value.clone()));
            entries.truncate(self.most);
            value
        })
    }
}

fn promote<T>(entries: &mut Entries<T>, name: &str) -> Option<Arc<T>> {
    let entry = entries.remove(entries.iter().position(|(own, _)| own == name)?)?;
    entries.push_front(entry);
    entries.front().map(|(_, value)| value.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_unused_makes_room_and_nothing_is_replaced() {
        let recent = Recent::new(2);
        let kept =
            [("a", 1), ("b", 2), ("a", 3), ("c", 4)].map(|(name, value)| *recent.keep(name, value));
        assert_eq!(kept, [1, 2, 1, 4]);
        assert_eq!(
            ["a", "b", "c"].map(|name| recent.get(name).map(|value| *value)),
            [Some(1), None, Some(4)]
        );
    }
}
