//! One line of JSON for each event, on stderr. It holds no token, key, body, parameter or path
//! that a client sent.

use crate::frontend::{Remark, flag};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, SystemTime};

/// The lines that may wait for a slow reader. Further ones are counted and dropped, so that a full
/// pipe cannot stall the service.
const BACKLOG: usize = 4096;
const LAST_LINES: Duration = Duration::from_secs(2);

pub struct Log {
    lines: SyncSender<Message>,
    dropped: AtomicU64,
}

enum Message {
    Line(String),
    /// Is answered once all before it is written.
    Flush(mpsc::Sender<()>),
}

fn write_all(messages: Receiver<Message>) {
    for message in messages {
        match message {
            Message::Line(line) => _ = io::stderr().write_all(line.as_bytes()),
            Message::Flush(done) => _ = done.send(()),
        }
    }
}

impl Log {
    pub fn start() -> io::Result<Self> {
        let (lines, messages) = mpsc::sync_channel(BACKLOG);
        std::thread::Builder::new().name("log".to_owned()).spawn(|| write_all(messages))?;
        Ok(Self { lines, dropped: AtomicU64::new(0) })
    }

    /// `fields` is an object.
    pub fn event(&self, event: &str, mut fields: Value) {
        let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        fields["event"] = event.into();
        fields["time"] = (now.as_millis() as f64 / 1e3).into();
        let dropped = self.dropped.swap(0, Ordering::Relaxed);
        if dropped > 0 {
            fields["lines_dropped"] = dropped.into();
        }
        if self.lines.try_send(Message::Line(format!("{fields}\n"))).is_err() {
            self.dropped.fetch_add(dropped + 1, Ordering::Relaxed);
        }
    }

    pub fn notes(&self, notes: &[Remark]) {
        notes.iter().for_each(|note| self.event("note", json!({ "note": note.worded(flag) })));
    }

    pub fn flush(&self) {
        let (done, wait) = mpsc::channel();
        if self.lines.try_send(Message::Flush(done)).is_ok() {
            wait.recv_timeout(LAST_LINES).ok();
        }
    }
}
