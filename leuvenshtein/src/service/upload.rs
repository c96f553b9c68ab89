//! A request's body: one file after another, each judged by its header before more is read.

use super::problem::{Code, Problem};
use axum::body::{Body, Bytes};
use dp_runtime::{FileInfo, FileKind};
use http_body_util::BodyExt;
use std::fmt::Display;
use std::io::Write;
use std::time::Duration;
use tokio::time::{Instant, timeout_at};

/// How long a client may send nothing.
pub const PATIENCE: Duration = Duration::from_secs(10);
/// The least bytes a second, on average.
const PACE: u64 = 1 << 16;

pub struct Upload {
    body: Body,
    unread: Bytes,
    start: Instant,
    received: u64,
}

pub fn too_large(what: impl Display, size: u64, most: u64) -> Problem {
    let fix = "send a shorter query, or less padding";
    Problem::new(
        Code::TOO_LARGE,
        format_args!("{what} has {size} bytes, over the limit of {most}; {fix}"),
    )
}

pub fn unusable(due: FileKind, error: impl Display) -> Problem {
    Problem::new(Code::BODY, format_args!("where the body should hold {due}: {error}"))
}

impl Upload {
    pub fn new(body: Body) -> Self {
        Self { body, unread: Bytes::new(), start: Instant::now(), received: 0 }
    }

    /// Copies the next file, which must be of this kind and have at most so many bytes.
    pub async fn file(
        &mut self,
        due: FileKind,
        most: u64,
        out: &mut impl Write,
    ) -> Result<(), Problem> {
        let mut header = Vec::new();
        self.copy(FileInfo::HEADER as u64, &mut header).await?;
        let info = FileInfo::peek(&header).map_err(|error| unusable(due, error))?;
        if info.kind == FileKind::ClientKey {
            let words = "that is a client key, which must never leave its owner. It was not kept, but make new keys, and send only server.key";
            return Err(Problem::new(Code::CLIENT_KEY, words));
        }
        if info.kind != due {
            let form =
                "send a server key and then one query, or name the `key` and send the query alone";
            return Err(unusable(due, format_args!("it is {}; {form}", info.kind)));
        }
        if info.bytes > most {
            return Err(too_large(due, info.bytes, most));
        }
        out.write_all(&header).map_err(Problem::internal)?;
        match self.copy(info.bytes - header.len() as u64, out).await? {
            0 => Ok(()),
            missing => Err(unusable(
                due,
                format_args!("it is cut short by {missing} bytes; send it again"),
            )),
        }
    }

    pub async fn end(mut self) -> Result<(), Problem> {
        match self.copy(1, &mut Vec::new()).await? {
            0 => Err(Problem::new(Code::BODY, "the body goes on after the query; send one query")),
            _ => Ok(()),
        }
    }

    /// Gives the number of bytes that the body lacked.
    async fn copy(&mut self, mut left: u64, out: &mut impl Write) -> Result<u64, Problem> {
        while left > 0 && self.fill().await? {
            let piece = self.unread.split_to(left.min(self.unread.len() as u64) as usize);
            out.write_all(&piece).map_err(Problem::internal)?;
            left -= piece.len() as u64;
        }
        Ok(left)
    }

    /// Whether there is more.
    async fn fill(&mut self) -> Result<bool, Problem> {
        while self.unread.is_empty() {
            let earned = self.start + Duration::from_secs(self.received / PACE);
            let Ok(frame) =
                timeout_at(earned.min(Instant::now()) + PATIENCE, self.body.frame()).await
            else {
                let words =
                    format!("the body came too slowly; send at least {PACE} bytes a second");
                return Err(Problem::new(Code::TOO_SLOW, words));
            };
            let Some(frame) = frame else { return Ok(false) };
            let frame =
                frame.map_err(|_| Problem::new(Code::BODY, "the body broke off; send it again"))?;
            self.unread = frame.into_data().unwrap_or_default();
            self.received += self.unread.len() as u64;
        }
        Ok(true)
    }
}
