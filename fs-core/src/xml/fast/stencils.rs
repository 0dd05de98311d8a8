//! Elements that are written just like an earlier one, apart from their values and their text.
//!
//! A *stencil* is such an element with *holes* where those stand. Between the holes lie fixed *pieces*:
//! `<w ana="`, `">` and `</w>`. To match a piece takes one comparison, and whatever was checked about the
//! names in it need not be checked again.

use smallvec::SmallVec;

use super::runs::hole_length;

/// A piece is compared as one number.
const LONGEST_PIECE: usize = size_of::<u128>();
/// These bound the memory, and the time that a search takes, whatever a file holds.
const MOST_PIECES: usize = 1024;
const MOST_RIVALS: usize = 8;
/// How many lists the first pieces are spread over.
const OPENINGS: usize = 64;

type PieceId = u16;

/// Stencils as a tree, in which those that start alike share their first pieces.
pub(crate) struct Stencils {
    openings: [Option<PieceId>; OPENINGS],
    pieces: Vec<Piece>,
}

struct Piece {
    bytes: u128,
    /// The bits of `bytes` that the piece fills.
    mask: u128,
    length: usize,
    /// Another piece that may stand in its place.
    rival: Option<PieceId>,
    sequel: Sequel,
}

#[derive(Clone, Copy)]
enum Sequel {
    /// A hole, and then this piece or one of its rivals.
    Hole(Option<PieceId>),
    /// The element ends. It has the number that its stencil was given.
    End(u32),
}

/// What stands in the holes of a stencil: the values of the attributes, and then the text unless the tag is empty.
pub(crate) type Holes<'t> = SmallVec<[&'t str; 16]>;

#[cfg_attr(not(debug_assertions), inline(always))]
fn opening_of(bytes: u128) -> usize {
    let [_, first, second, ..] = bytes.to_le_bytes();
    (usize::from(first) * 5 + usize::from(second)) % OPENINGS
}

fn as_number(piece: &str) -> Option<u128> {
    let mut bytes = [0; LONGEST_PIECE];
    bytes.get_mut(..piece.len())?.copy_from_slice(piece.as_bytes());
    Some(u128::from_le_bytes(bytes))
}

/// Whether a name means the same in every scope, and changes none.
fn is_free_of_namespaces(name: &str) -> bool {
    matches!(name, "xml:id" | "xml:lang") || (name != "xmlns" && !name.contains(':'))
}

impl Stencils {
    pub fn new() -> Self {
        Self { openings: [None; OPENINGS], pieces: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.openings = [None; OPENINGS];
        self.pieces.clear();
    }

    /// Adds the stencils for the names of a well-formed tag, as far as there is room for them.
    pub fn learn(&mut self, element: &str, attributes: &[Box<str>], number: u32) {
        if element.contains(':') || !attributes.iter().all(|name| is_free_of_namespaces(name)) {
            return;
        }
        let mut pieces = Vec::new();
        let mut before = format!("<{element}");
        for name in attributes {
            pieces.push(format!("{before} {name}=\""));
            before = "\"".into();
        }
        self.add(&[&pieces[..], &[format!("{before}/>")]].concat(), number);
        self.add(&[&pieces[..], &[format!("{before}>"), format!("</{element}>")]].concat(), number);
    }

    fn add(&mut self, texts: &[String], number: u32) {
        let mut previous = None;
        for (index, text) in texts.iter().enumerate() {
            let sequel = if index + 1 == texts.len() { Sequel::End(number) } else { Sequel::Hole(None) };
            previous = self.piece_after(previous, text, sequel);
            if previous.is_none() {
                return;
            }
        }
    }

    /// The piece with this text that follows `previous`, or that opens an element. It is added if it is new.
    fn piece_after(&mut self, previous: Option<PieceId>, text: &str, sequel: Sequel) -> Option<PieceId> {
        let bytes = as_number(text)?;
        let first = *self.first_after(previous, bytes)?;
        let rivals = || std::iter::successors(first, |&id| self.pieces[usize::from(id)].rival);
        if let Some(known) = rivals().find(|&id| self.pieces[usize::from(id)].bytes == bytes) {
            return Some(known);
        }
        if rivals().count() >= MOST_RIVALS || self.pieces.len() >= MOST_PIECES {
            return None;
        }
        let id = self.pieces.len() as PieceId;
        let mask = u128::MAX >> (8 * (LONGEST_PIECE - text.len()));
        self.pieces.push(Piece { bytes, mask, length: text.len(), rival: first, sequel });
        *self.first_after(previous, bytes)? = Some(id);
        Some(id)
    }

    fn first_after(&mut self, previous: Option<PieceId>, bytes: u128) -> Option<&mut Option<PieceId>> {
        let Some(previous) = previous else { return Some(&mut self.openings[opening_of(bytes)]) };
        match &mut self.pieces[usize::from(previous)].sequel {
            Sequel::Hole(first) => Some(first),
            Sequel::End(_) => None,
        }
    }

    /// Matches the element at `start`. Gives the number of its stencil, and the offset after it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read<'t>(&self, text: &'t str, start: usize, holes: &mut Holes<'t>) -> Option<(u32, usize)> {
        let bytes = text.as_bytes();
        let ahead_of = |at: usize| Some(u128::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
        let mut at = start;
        let mut ahead = ahead_of(at)?;
        let mut candidate = self.openings[opening_of(ahead)];
        holes.clear();
        loop {
            let piece = &self.pieces[usize::from(candidate?)];
            if ahead & piece.mask != piece.bytes {
                candidate = piece.rival;
                continue;
            }
            at += piece.length;
            match piece.sequel {
                Sequel::End(number) => return Some((number, at)),
                Sequel::Hole(next) => candidate = next,
            }
            let end = at + hole_length(&bytes[at..]);
            holes.push(&text[at..end]);
            at = end;
            ahead = ahead_of(at)?;
        }
    }
}
