//! gzip, xz and zstd, recognised by their contents.

use std::io::{self, BufRead, BufReader, Chain, Cursor, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{fmt, mem};

use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::damaged;

/// The most history that a stream may ask us to keep. `xz -9` needs 64 MB, and `zstd --long` 128.
const LARGEST_WINDOW: u32 = 130 << 20;

/// A way in which a file is compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// `.gz`
    Gzip,
    /// `.xz`
    Xz,
    /// `.zst`
    Zstd,
}

impl Compression {
    /// How many of a file's first bytes [`Compression::of`] needs.
    pub const SIGNATURE: usize = 6;

    /// How a file that begins with these bytes is compressed, if it is.
    pub fn of(first_bytes: &[u8]) -> Option<Self> {
        match first_bytes {
            [0x1f, 0x8b, 8, ..0x20, ..] => Some(Self::Gzip),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            // The second is a skippable frame, with which `pzstd` begins.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        })
    }
}

/// All that an [`Unpacker`] gives.
pub fn unpack(file: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    Unpacker::new(file, limit)?.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Reads a file's contents: unpacked if it is compressed, and otherwise as they are.
///
/// A read fails with [`ErrorKind::FileTooLarge`] past the limit, [`ErrorKind::UnexpectedEof`] if
/// the stream is cut short, and [`ErrorKind::InvalidData`] if it is damaged. Each has a message for
/// the user. Checksums come last, so trust nothing until a read has given 0.
pub struct Unpacker<R: Read> {
    decoder: Decoder<R>,
    compression: Option<Compression>,
    file_ended: Arc<AtomicBool>,
    limit: u64,
    given: u64,
}

impl<R: Read> Unpacker<R> {
    /// Starts on a file, whose contents may be `limit` bytes long at most.
    pub fn new(mut file: R, limit: u64) -> io::Result<Self> {
        let mut signature = Vec::new();
        let mut start = file.by_ref().take(Compression::SIGNATURE as u64);
        start.read_to_end(&mut signature)?;
        let compression = Compression::of(&signature);
        let file_ended = Arc::<AtomicBool>::default();
        let watched = Watched {
            file: Cursor::new(signature).chain(file),
            ended: file_ended.clone(),
        };
        let source = BufReader::with_capacity(1 << 16, watched);
        let decoder = match compression {
            None => Decoder::Plain(source),
            Some(Compression::Gzip) => Decoder::Gzip(Box::new(GzDecoder::new(source))),
            Some(Compression::Xz) => {
                let kilobytes = LARGEST_WINDOW >> 10;
                Decoder::Xz(Box::new(XzReader::new_mem_limit(source, true, kilobytes)))
            }
            Some(Compression::Zstd) => Decoder::Zstd(source, None),
        };
        Ok(Self {
            decoder,
            compression,
            file_ended,
            limit,
            given: 0,
        })
    }

    /// How the file is compressed, if it is.
    pub fn compression(&self) -> Option<Compression> {
        self.compression
    }

    fn explain(&self, error: io::Error) -> io::Error {
        if error.kind() == ErrorKind::FileTooLarge {
            let verb = self.compression.map_or("holds", |_| "unpacks to");
            let limit = match self.limit {
                bytes if bytes > 0 && bytes % (1 << 20) == 0 => format!("{} MB", bytes >> 20),
                bytes => format!("{bytes} bytes"),
            };
            let message = format!("it {verb} more than the limit of {limit}");
            return io::Error::new(ErrorKind::FileTooLarge, message);
        }
        match self.compression {
            Some(format) if error.raw_os_error().is_none() => {
                if self.file_ended.load(Relaxed) {
                    let message = format!("its {format} data is cut short");
                    io::Error::new(ErrorKind::UnexpectedEof, message)
                } else {
                    damaged(format!("its {format} data is damaged: {error}"))
                }
            }
            _ => error,
        }
    }
}

impl<R: Read> Read for Unpacker<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let room = self.limit - self.given;
        let error = match self.decoder.read(buffer, room) {
            Ok(count) if count as u64 <= room => {
                self.given += count as u64;
                return Ok(count);
            }
            Ok(_) => self.explain(ErrorKind::FileTooLarge.into()),
            Err(error) if matches!(self.decoder, Decoder::Failed(..)) => return Err(error),
            Err(error) => self.explain(error),
        };
        self.decoder = Decoder::Failed(error.kind(), error.to_string());
        Err(error)
    }
}

/// Notes the end of the file, since each decoder has its own ways of reporting that.
struct Watched<R> {
    file: Chain<Cursor<Vec<u8>>, R>,
    ended: Arc<AtomicBool>,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.file.read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => {
                    self.ended.store(matches!(result, Ok(0)), Relaxed);
                    return result;
                }
            }
        }
    }
}

type Source<R> = BufReader<Watched<R>>;

enum Decoder<R: Read> {
    Plain(Source<R>),
    Gzip(Box<GzDecoder<Source<R>>>),
    Xz(Box<XzReader<Source<R>>>),
    /// There is no decoder between frames.
    Zstd(Source<R>, Option<Box<FrameDecoder>>),
    Ended,
    Failed(ErrorKind, String),
}

impl<R: Read> Decoder<R> {
    fn read(&mut self, buffer: &mut [u8], room: u64) -> io::Result<usize> {
        loop {
            match self {
                Self::Plain(source) => return source.read(buffer),
                Self::Xz(streams) => return streams.read(buffer),
                Self::Gzip(member) => match member.read(buffer)? {
                    0 => self.next_gzip_member()?,
                    count => return Ok(count),
                },
                Self::Zstd(source, Some(frame)) => match read_zstd(source, frame, buffer)? {
                    0 => self.next_zstd_frame(room)?,
                    count => return Ok(count),
                },
                Self::Zstd(_, None) => self.next_zstd_frame(room)?,
                Self::Ended => return Ok(0),
                Self::Failed(kind, message) => return Err(io::Error::new(*kind, message.clone())),
            }
        }
    }

    fn next_gzip_member(&mut self) -> io::Result<()> {
        if let Self::Gzip(member) = mem::replace(self, Self::Ended) {
            let mut source = member.into_inner();
            // A file that has been on a tape is padded with zeros.
            while let Some(&byte) = source.fill_buf()?.first() {
                match byte {
                    0 => source.consume(1),
                    0x1f => {
                        *self = Self::Gzip(Box::new(GzDecoder::new(source)));
                        break;
                    }
                    _ => return Err(damaged("something else follows it")),
                }
            }
        }
        Ok(())
    }

    fn next_zstd_frame(&mut self, room: u64) -> io::Result<()> {
        let Self::Zstd(source, current) = self else {
            return Ok(());
        };
        *current = None;
        if source.fill_buf()?.is_empty() {
            *self = Self::Ended;
            return Ok(());
        }
        let mut frame = Box::new(FrameDecoder::new());
        frame.set_max_window_size(LARGEST_WINDOW.into());
        match frame.init(&mut *source) {
            Ok(()) if frame.content_size() > room => return Err(ErrorKind::FileTooLarge.into()),
            Ok(()) => *current = Some(frame),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let length = u64::from(length);
                if io::copy(&mut source.take(length), &mut io::sink())? < length {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(damaged(error)),
        }
        Ok(())
    }
}

fn read_zstd(source: &mut impl Read, frame: &mut FrameDecoder, to: &mut [u8]) -> io::Result<usize> {
    while frame.can_collect() == 0 && !frame.is_finished() {
        let one_block = BlockDecodingStrategy::UptoBlocks(1);
        frame
            .decode_blocks(&mut *source, one_block)
            .map_err(damaged)?;
    }
    let count = frame.read(to)?;
    let stated = frame.get_checksum_from_data();
    if count == 0 && stated.is_some() && stated != frame.get_calculated_checksum() {
        return Err(damaged("the checksum is wrong"));
    }
    Ok(count)
}
