//! Reading bytes that may be compressed with gzip.

use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};
use std::panic::{RefUnwindSafe, UnwindSafe};

use flate2::bufread::GzDecoder;

const MAGIC: [u8; 2] = [0x1F, 0x8B];

type Resumed<R> = Chain<Cursor<Vec<u8>>, R>;

/// The bytes of a reader, decompressed if they start like gzip's.
pub(super) enum Decompressed<R> {
    Unread(R),
    Uncompressed(Resumed<R>),
    Gzip(Box<GzDecoder<BufReader<Resumed<R>>>>),
    /// A gzip file has been read to its end.
    Finished,
}

// `Reader` was released as both. The decoder lacks them only because it may hold an `io::Error`.
impl<R: UnwindSafe> UnwindSafe for Decompressed<R> {}
impl<R: RefUnwindSafe> RefUnwindSafe for Decompressed<R> {}

impl<R: Read> Decompressed<R> {
    pub fn is_gzip(&self) -> bool {
        matches!(self, Self::Gzip(_) | Self::Finished)
    }

    /// `read_to_end`, which lets a plain file fill memory that has not been zeroed first.
    pub fn read_whole(&mut self, bytes: &mut Vec<u8>) -> io::Result<usize> {
        if matches!(self, Self::Unread(_)) {
            self.advance()?;
        }
        match self {
            Self::Uncompressed(reader) => reader.read_to_end(bytes),
            _ => self.read_to_end(bytes),
        }
    }

    /// Goes on from the start, or from the end of one member of a gzip file.
    fn advance(&mut self) -> io::Result<()> {
        *self = match std::mem::replace(self, Self::Finished) {
            Self::Unread(mut reader) => {
                let mut head = Vec::new();
                reader.by_ref().take(2).read_to_end(&mut head)?;
                let is_gzip = head == MAGIC;
                let whole = Cursor::new(head).chain(reader);
                if is_gzip { Self::member(BufReader::with_capacity(1 << 16, whole)) } else { Self::Uncompressed(whole) }
            }
            Self::Gzip(member) => {
                let mut rest = member.into_inner();
                if skip_padding(&mut rest)? { Self::member(rest) } else { Self::Finished }
            }
            other => other,
        };
        Ok(())
    }

    fn member(input: BufReader<Resumed<R>>) -> Self {
        Self::Gzip(Box::new(GzDecoder::new(input)))
    }
}

/// Skips the zeros with which archivers fill a block, and says whether anything follows.
fn skip_padding(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}

impl<R: Read> Read for Decompressed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self {
                Self::Uncompressed(reader) => return reader.read(buffer),
                Self::Finished => return Ok(0),
                Self::Gzip(member) => match member.read(buffer)? {
                    0 if !buffer.is_empty() => self.advance()?,
                    count => return Ok(count),
                },
                Self::Unread(_) => self.advance()?,
            }
        }
    }
}
