//! Quick looks at files that have not been read yet.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::options::Options;
use super::request::{Content, Request};
use super::roots::Roots;
use crate::error::Result;
use crate::file::Source;
use crate::value::Name;
use crate::xml::{ElementKey, EndTag, Handler, Tag, TextStream, Tokenizer, XmlSettings};

/// Nearly every root element starts within so many bytes, and a corpus may have thousands of parts.
const FIRST_BYTES: u64 = 1024;

/// Takes the local name of the first element.
struct RootName(Option<Name>);

impl Handler for RootName {
    fn start(&mut self, tag: &Tag<'_>) -> Result<()> {
        self.0.get_or_insert_with(|| tag.local_name.into());
        Ok(())
    }

    fn end(&mut self, _: &EndTag) -> Result<()> {
        Ok(())
    }

    fn wants_pause(&self) -> bool {
        self.0.is_some()
    }
}

/// The local name of a file's root element, for which only the start of the file is read.
pub(super) fn root_element_of(path: &Path, settings: &XmlSettings) -> Option<Name> {
    let input = std::fs::File::open(path).ok()?;
    let mut stream = TextStream::new((&input).take(FIRST_BYTES).chain(&input));
    let mut tokenizer = Tokenizer::for_document(settings);
    let mut root = RootName(None);
    let mut text = String::new();
    let mut offset = 0;
    let mut has_more = true;
    while root.0.is_none() && has_more {
        // An unfinished comment is read again from its start, so the text must double.
        let wanted = text.len() * 2 + 1;
        while has_more && text.len() < wanted {
            has_more = stream.fill(&mut text).unwrap_or(false);
        }
        offset = tokenizer.run(&text, offset..text.len(), &mut root).ok()?;
    }
    root.0
}

/// The real paths of the files that a file includes whole.
pub(crate) fn included_files(path: &Path, options: &Options) -> Vec<PathBuf> {
    let Some(source) = source_with_includes(path, options) else { return Vec::new() };
    let roots = Roots::new(&options.roots);
    let own_root = roots.own_root(&source.file);
    let mut files = Vec::new();
    // The stretches of the file in which includes count. A fallback that is used is one more.
    let mut stretches = vec![source.index.root..ElementKey::END];
    while let Some(keys) = stretches.pop() {
        let Some(include) = source.index.first_include(keys.clone()) else { continue };
        stretches.push(include.keys.end..keys.end);
        match Request::of(include, &source, &roots, own_root.as_deref()) {
            Ok(Request { file: Some(file), content: Content::Whole, .. }) => files.push(file.real),
            Ok(_) => {}
            Err(_) => stretches.extend(include.fallback.clone()),
        }
    }
    files
}

/// Most files are ruled out by a search for one word. A fault is reported when the file is read in earnest.
fn source_with_includes(path: &Path, options: &Options) -> Option<Source> {
    if !path.is_file() {
        return None;
    }
    let text = Source::read(path).ok()?;
    let has = |word: &str| memchr::memmem::find(text.as_str().as_bytes(), word.as_bytes()).is_some();
    let may_include = has("<xi:include") || (has("XInclude") && (has("<include") || has(":include")));
    if !may_include {
        return None;
    }
    let settings = XmlSettings::new(options.limits, &options.entity_files).ok()?;
    Source::new(text, Some(path.into()), &settings, None).ok()
}
