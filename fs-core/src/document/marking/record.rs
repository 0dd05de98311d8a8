//! Reading a file as it now stands into a table of elements, while noting where its text is written.

use std::ops::Range;

use super::spots::{Form, Origin, Spot};
use crate::error::Result;
use crate::file::{CDATA_START, ElementTable, Piece, RowId, Source, TableBuilder};
use crate::markup::Nesting;
use crate::place::LineColumn;
use crate::value::Name;
use crate::xml::{ElementKey, EndTag, Handler, Side, Tag};

pub(super) struct Record {
    pub table: ElementTable,
    /// For each row, what the table does not keep.
    pub tags: Vec<Tags>,
    /// The offset in the table's text from which each origin holds.
    pub origins: Vec<(usize, Origin)>,
}

pub(super) struct Tags {
    /// The namespace prefix with its colon, or nothing.
    pub prefix: Name,
    /// The key of the end tag. An empty element has that of its `>`.
    pub end: ElementKey,
    /// The reference to the entity that produces the element, if one does.
    pub reference: Option<Origin>,
}

struct Recorder<'s> {
    source: &'s Source,
    builder: TableBuilder,
    nesting: Nesting,
    tags: Vec<Tags>,
    origins: Vec<(usize, Origin)>,
    /// For each open element, its row if it has one.
    open: Vec<Option<RowId>>,
    piece: Piece<'s>,
    /// Whether the piece starts in the middle of a CDATA section.
    continues_cdata: bool,
    /// The outermost reference that is being expanded, and how many are.
    reference: Range<usize>,
    reference_depth: usize,
    last_start_tag: ElementKey,
}

impl Record {
    pub fn of(source: &Source, root: ElementKey) -> Result<Self> {
        let mut recorder = Recorder {
            source,
            builder: TableBuilder::for_text(&source.text),
            nesting: Nesting::default(),
            tags: Vec::new(),
            origins: Vec::new(),
            open: Vec::new(),
            piece: Piece { text: "", range: 0..0, patch: None, offset: 0 },
            continues_cdata: false,
            reference: 0..0,
            reference_depth: 0,
            last_start_tag: root,
        };
        source.visit_by_pieces(root, source.scope_around(root), &mut recorder, Recorder::enter_piece)?;
        Ok(Self { table: recorder.builder.table, tags: recorder.tags, origins: recorder.origins })
    }
}

impl<'s> Recorder<'s> {
    fn enter_piece(&mut self, piece: &Piece<'s>) {
        self.continues_cdata = self.piece.is_seam() && self.piece.text == CDATA_START;
        self.piece = piece.clone();
    }

    /// The origin of the text at this offset of the current piece, if that is no reference.
    fn origin_at(&self, offset: usize) -> Origin {
        let Piece { text, ref range, patch, .. } = self.piece;
        let Some(key) = patch else {
            let form = if self.continues_cdata && offset == range.start {
                Form::Cdata { opens_section: false }
            } else if text[..offset].ends_with(CDATA_START) {
                Form::Cdata { opens_section: true }
            } else {
                Form::Literal
            };
            return Origin { spot: Spot(ElementKey::written(offset)), form };
        };
        let margin = |key| Origin { spot: Spot(key), form: Form::Unplaced };
        if !key.is_inserted() {
            return margin(ElementKey::written(self.piece.offset + offset - range.start));
        }
        // An inserted patch has a margin, then a tag, then text. Marking may have cut it into those.
        let tag_end = text.rfind('>').map_or(0, |bracket| bracket + 1);
        if offset < tag_end {
            margin(key.margin())
        } else if key.place() == ElementKey::MARGIN_PLACE {
            margin(key)
        } else {
            Origin { spot: Spot(key.slot(key.place(), Side::Text)).plus(offset - tag_end), form: Form::Literal }
        }
    }

    fn open_reference(&self) -> Option<Origin> {
        let form = Form::Reference(self.reference.len());
        (self.reference_depth > 0).then(|| Origin { spot: self.origin_at(self.reference.start).spot, form })
    }

    fn add_text(&mut self, text: &str, origin: Origin) {
        self.origins.push((self.builder.table.text.len(), origin));
        self.builder.text(text);
    }

    fn key_of_end(&self, tag: &EndTag) -> ElementKey {
        match self.piece.patch {
            _ if self.reference_depth > 0 => self.last_start_tag.successor(),
            Some(key) if key.is_inserted() => key,
            Some(key) => ElementKey::written(self.source.edits.patches[&key].replaces.end - 1),
            None if tag.range.is_empty() => ElementKey::written(tag.range.end - 1),
            None => ElementKey::written(tag.range.start),
        }
    }
}

impl Handler for Recorder<'_> {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        let role = self.nesting.enter(tag, &self.source.limits)?;
        let row = self.builder.table.len();
        self.builder.open(tag, role, &self.nesting);
        let has_row = self.builder.table.len() > row;
        if has_row {
            let prefix = &tag.name[..tag.name.len() - tag.local_name.len()];
            self.tags.push(Tags { prefix: prefix.into(), end: tag.key, reference: self.open_reference() });
        }
        self.open.push(has_row.then_some(row));
        self.last_start_tag = tag.key;
        Ok(())
    }

    fn text(&mut self, text: &str, offset: usize, _: LineColumn) {
        if !self.nesting.is_between_units() {
            return;
        }
        if let Some(reference) = self.open_reference() {
            return self.add_text(text, reference);
        }
        // A line end of two bytes has become one, so each line is counted from its own start.
        let origin = self.origin_at(offset);
        let written = &self.piece.text.as_bytes()[offset..];
        let mut length = 0;
        for line in text.split_inclusive('\n') {
            self.add_text(line, origin.after(length));
            length += line.len();
            if line.ends_with('\n') && written[length - 1..].starts_with(b"\r\n") {
                length += 1;
            }
        }
    }

    fn enter_reference(&mut self, bytes: Range<usize>) {
        if self.reference_depth == 0 {
            self.reference = bytes;
        }
        self.reference_depth += 1;
    }

    fn leave_reference(&mut self) {
        self.reference_depth -= 1;
    }

    fn end(&mut self, tag: &EndTag) -> Result<()> {
        if let Some(Some(row)) = self.open.pop() {
            self.tags[row as usize].end = self.key_of_end(tag);
        }
        self.builder.close(self.nesting.depth())?;
        self.nesting.leave();
        Ok(())
    }
}
