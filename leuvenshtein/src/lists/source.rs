//! A file's bytes, unpacked.

use super::limits;
use super::problem::{Problem, Result};
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use zeroize::Zeroize;

/// The bytes read at once. Standard input copies no read this large into its own buffer.
pub const CHUNK: usize = 1 << 16;
/// A download is sometimes packed once more on its way.
const MOST_LAYERS: usize = 3;
const XZ_MEMORY_KB: u32 = 1 << 18;

/// A stream whose next bytes can be looked at.
pub struct Source {
    reader: Box<dyn Read>,
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    total: u64,
}

impl Source {
    /// Also gives the names of its layers of compression, outermost first.
    pub fn open(path: &Path) -> Result<(Self, Vec<&'static str>)> {
        let mut source = if path == Path::new("-") {
            Self::new(io::stdin().lock())?
        } else {
            let file = File::open(path)?;
            check_size(file.metadata()?.len())?;
            Self::new(file)?
        };
        let mut layers = Vec::new();
        while let Some(packing) = Packing::of(source.peek()) {
            if layers.len() == MOST_LAYERS {
                return Err(Problem::Foreign { name: "packed many times", fix: "unpack it" });
            }
            layers.push(packing.name());
            source = packing.unpack(source)?;
        }
        Ok((source, layers))
    }

    fn new(reader: impl Read + 'static) -> Result<Self> {
        let buffer = vec![0; 2 * CHUNK];
        let mut source = Self { reader: Box::new(reader), buffer, start: 0, end: 0, total: 0 };
        source.fill()?;
        Ok(source)
    }

    /// At least a chunk, unless the file ends sooner.
    pub fn peek(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub fn is_at_last_chunk(&self) -> bool {
        self.peek().len() < CHUNK
    }

    pub fn advance(&mut self, length: usize) -> Result<()> {
        self.start += length;
        self.fill()?;
        check_size(self.total)
    }

    fn fill(&mut self) -> io::Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        while self.end < CHUNK {
            match self.reader.read(&mut self.buffer[self.end..]) {
                Ok(0) => {
                    // A terminal would wait for a second end of input.
                    self.reader = Box::new(io::empty());
                    break;
                }
                Ok(length) => {
                    self.end += length;
                    self.total += length as u64;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl Drop for Source {
    fn drop(&mut self) {
        let used = self.total.min(self.buffer.len() as u64);
        self.buffer[..used as usize].zeroize();
    }
}

fn check_size(size: u64) -> Result<()> {
    if size > limits::FILE {
        return Err(Problem::TooLarge { what: "it", limit: limits::FILE });
    }
    Ok(())
}

impl Read for Source {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.start == self.end {
            self.fill()?;
        }
        let length = self.peek().read(room)?;
        self.start += length;
        Ok(length)
    }
}

#[derive(Clone, Copy)]
enum Packing {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Packing {
    fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, 0x72, 0x45, ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    /// Each reads every member of a file that was packed in parts.
    fn unpack(self, packed: Source) -> Result<Source> {
        match self {
            Self::Gzip => Source::new(flate2::read::MultiGzDecoder::new(packed)),
            Self::Bzip2 => Source::new(bzip2::read::MultiBzDecoder::new(packed)),
            Self::Xz => {
                Source::new(lzma_rust2::XzReader::new_mem_limit(packed, true, XZ_MEMORY_KB))
            }
            Self::Zstd => Source::new(ZstdFrames {
                packed: BufReader::new(packed),
                frame: FrameDecoder::new(),
            }),
        }
    }
}

/// `ruzstd`'s own reader stops after one frame, and checks no checksum.
struct ZstdFrames {
    packed: BufReader<Source>,
    frame: FrameDecoder,
}

impl ZstdFrames {
    /// Returns whether there is one.
    fn next_frame(&mut self) -> io::Result<bool> {
        let stored = self.frame.get_checksum_from_data();
        if stored.is_some() && stored != self.frame.get_calculated_checksum() {
            return Err(io::Error::other("its checksum is wrong"));
        }
        while !self.packed.fill_buf()?.is_empty() {
            match self.frame.reset(&mut self.packed) {
                Ok(()) => return Ok(true),
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => _ = io::copy(&mut (&mut self.packed).take(length.into()), &mut io::sink())?,
                Err(error) => return Err(damaged_zstd(error)),
            }
        }
        Ok(false)
    }
}

impl Read for ZstdFrames {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if !self.frame.is_finished() {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.packed, one_block).map_err(damaged_zstd)?;
            } else if !self.next_frame()? {
                return Ok(0);
            }
        }
        self.frame.read(room)
    }
}

/// The crate's own messages spell out its types.
fn damaged_zstd(error: FrameDecoderError) -> io::Error {
    io::Error::other(match error {
        FrameDecoderError::WindowSizeTooBig { .. } => "its zstd window is over 128 MiB",
        _ => "its zstd data is damaged or cut short",
    })
}
