//! From a pointer's text to the file in which its id is to be looked up.

use super::address::{Address, bad_pointer, seems_prefixed};
use super::files::{Files, Library, Opened};
use super::home::{Home, Input};
use crate::error::{Error, Result};
use crate::place::File;
use crate::remedy::{Message, Remedy, Setting};
use crate::value::{Name, shorten};
use crate::xml::{ElementKey, Scope};

/// Where a pointer leads, short of looking for its id.
pub(crate) struct Lead {
    /// The address, with any prefix expanded.
    pub address: Address,
    /// The other file that it names, or the library that stands in for that. `None` is the home.
    pub input: Result<Option<Input>, Unreached>,
    /// A prefix whose pattern matches only if it is not read as XPath.
    pub dubious_prefix: Option<Name>,
}

/// Why a pointer is not followed, though nothing need be wrong with it.
#[derive(Clone)]
pub(crate) enum Unreached {
    /// A prefix that no `prefixDef` declares.
    UndeclaredPrefix(Name),
    /// A prefix that leads to this URL.
    RemotePrefix(Name, String),
    Url,
    /// The options say that its prefix leads to no structures.
    Excused,
}

/// What the `prefixDef`s make of a pointer.
enum Expansion {
    /// None of them declares its prefix, or it has none.
    Undeclared,
    /// Its prefix is declared, but no pattern matches it.
    Unmatched,
    /// A pattern for its prefix cannot be used.
    Faulty(Error),
    Expanded(Expanded),
}

struct Expanded {
    pointer: String,
    /// The file that declares the prefix.
    file: File,
    /// Whether the pattern matched only by a reading that is not XPath's.
    needs_perl: bool,
}

impl Files {
    /// Resolves a pointer of the element at `key`. Fails if it names a file that cannot be read.
    pub fn lead(&self, home: &dyn Home, pointer: &str, scope: &Scope, key: ElementKey) -> Result<Lead> {
        let (ident, rest) = match pointer.split_once(':') {
            Some((ident, rest)) if !ident.is_empty() && !pointer.starts_with('#') => (ident, rest),
            _ => return self.lead_as_written(home, pointer, "", scope),
        };
        let expansion = self.expand(home, ident, rest, key);
        if let Some(library) = self.libraries().find(|library| library.prefix.as_deref() == Some(ident)) {
            return Ok(lead_into_library(library, ident, rest, &expansion, scope));
        }
        match expansion {
            Expansion::Undeclared => self.lead_as_written(home, pointer, ident, scope),
            Expansion::Expanded(expanded) => self.lead_as_expanded(home, &expanded, ident, scope),
            Expansion::Faulty(error) => Err(error),
            Expansion::Unmatched => {
                Err(bad_pointer(format!("`{}` matches no pattern of the prefix `{ident}`", shorten(pointer))))
            }
        }
    }

    /// The lead of a pointer that has no declared prefix. `ident` is what stands before its colon.
    fn lead_as_written(&self, home: &dyn Home, pointer: &str, ident: &str, scope: &Scope) -> Result<Lead> {
        let address = Address::parse(pointer, &scope.base);
        let undeclared = || Err(Unreached::UndeclaredPrefix(ident.into()));
        let input = match &address {
            Address::Here(_) | Address::Bare(_) => Ok(None),
            Address::File(path, _) => match self.open_path(home, path, None) {
                Ok(input) => Ok(input),
                // A prefix of one letter reads like a Windows drive.
                Err(_) if seems_prefixed(pointer) => undeclared(),
                Err(error) => return Err(error),
            },
            Address::Url(..) if seems_prefixed(pointer) => undeclared(),
            Address::Url(url, _) => self.stand_in(url).map(Some).ok_or(Unreached::Url),
        };
        Ok(Lead { address, input, dubious_prefix: None })
    }

    fn lead_as_expanded(&self, home: &dyn Home, expanded: &Expanded, ident: &str, scope: &Scope) -> Result<Lead> {
        let address = Address::of_uri(&expanded.pointer, &scope.base);
        let input = match &address {
            Address::Here(_) | Address::Bare(_) => Ok(None),
            Address::File(path, _) => Ok(self.open_path(home, path, Some(expanded))?),
            Address::Url(url, _) => match self.stand_in(url) {
                Some(library) => Ok(Some(library)),
                None => Err(Unreached::RemotePrefix(ident.into(), url.clone())),
            },
        };
        Ok(Lead { address, input, dubious_prefix: expanded.needs_perl.then(|| ident.into()) })
    }

    /// The first pattern that matches as XPath holds. If there is none, the first that has anything else
    /// to say does.
    fn expand(&self, home: &dyn Home, ident: &str, rest: &str, key: ElementKey) -> Expansion {
        let libraries: Vec<Input> = self.general_libraries().collect();
        let lent = libraries.iter().flat_map(|library| library.prefixes(ident, library.view.members[0].keys.start));
        let mut last_resort = Expansion::Undeclared;
        for prefix in home.prefixes(ident, key).chain(lent) {
            let expansion = match prefix.expand(rest) {
                Ok(Some(found)) => {
                    let file = prefix.file.clone();
                    Expansion::Expanded(Expanded { pointer: found.pointer, file, needs_perl: found.needs_perl })
                }
                Ok(None) => Expansion::Unmatched,
                Err(error) => Expansion::Faulty(error),
            };
            if let Expansion::Expanded(Expanded { needs_perl: false, .. }) = expansion {
                return expansion;
            }
            if let Expansion::Undeclared | Expansion::Unmatched = last_resort {
                last_resort = expansion;
            }
        }
        last_resort
    }

    /// A path that a `prefixDef` gave is also tried from the file that declares the prefix.
    fn open_path(&self, home: &dyn Home, path: &str, expanded: Option<&Expanded>) -> Result<Option<Input>> {
        let mut opened = self.open(home, home.file(), path);
        if !opened.is_found()
            && let Some(expanded) = expanded
            && let Address::File(path, _) = Address::of_uri(&expanded.pointer, "")
        {
            let from_declaration = self.open(home, &expanded.file, &path);
            if from_declaration.is_found() {
                opened = from_declaration;
            }
        }
        match opened {
            Opened::Itself => Ok(None),
            Opened::Other(view) => Ok(Some(Input::of(&view))),
            Opened::Refused(error) => Err(error),
            Opened::Missing(error) => self.stand_in(path).map(Some).ok_or_else(|| {
                error.with_remedy(Remedy::new("if it lies elsewhere, name it with ").setting(Setting::library()))
            }),
        }
    }

    /// The inputs in which an id is looked for after the lead's own, in order.
    pub fn further_inputs(&self, home: &dyn Home, lead: &Lead) -> Vec<Input> {
        match &lead.input {
            Ok(Some(input)) => input.neighbours(lead.address.id()),
            Ok(None) => self.inputs_beyond(home, lead.address.id()),
            Err(_) => Vec::new(),
        }
    }

    /// The inputs that answer for an id which `home` lacks: the rest of its spliced text, then libraries.
    pub fn inputs_beyond(&self, home: &dyn Home, id: &str) -> Vec<Input> {
        let mut inputs = home.neighbours(id);
        for library in self.general_libraries() {
            let neighbours = library.neighbours(id);
            inputs.push(library);
            inputs.extend(neighbours);
        }
        inputs
    }

    /// The text that a `charDecl` gives the glyph at the end of a pointer.
    pub fn glyph(&self, home: &dyn Home, pointer: &str, scope: &Scope, key: ElementKey) -> Option<Name> {
        let lead = self.lead(home, pointer, scope, key).ok()?;
        let id = lead.address.id();
        let holder = lead.input.as_ref().ok()?.as_ref().map_or(home, |input| input);
        holder.glyph(id).or_else(|| self.further_inputs(home, &lead).iter().find_map(|input| input.glyph(id)))
    }
}

/// The lead of `ident:rest`, for whose prefix the options name a library. The id is the one that a
/// `prefixDef` gives, or else `rest`.
fn lead_into_library(library: &Library, ident: &str, rest: &str, expansion: &Expansion, scope: &Scope) -> Lead {
    let declared = match expansion {
        Expansion::Expanded(expanded) => Some(Address::of_uri(&expanded.pointer, &scope.base)),
        _ => None,
    };
    let address = match declared {
        Some(address) if !address.id().is_empty() => address,
        _ => Address::Url(format!("{ident}:"), rest.into()),
    };
    let input = match &library.view {
        Some(view) => Ok(Some(Input::of(view))),
        None => Err(Unreached::Excused),
    };
    Lead { address, input, dubious_prefix: None }
}

impl Unreached {
    /// Why the pointer is not followed, and how to mend that.
    pub fn explanation(&self) -> Message {
        let problem = match self {
            Self::UndeclaredPrefix(prefix) => format!("no `prefixDef` declares the prefix `{prefix}`"),
            Self::RemotePrefix(prefix, url) => {
                format!("the prefix `{prefix}` leads to {}, which is never fetched", shorten(url))
            }
            Self::Url | Self::Excused => "a URL is never fetched".into(),
        };
        let remedy = Remedy::new("name a local copy with ");
        let remedy = match self.prefix() {
            "" => remedy.setting(Setting::library()),
            prefix => remedy
                .setting(Setting::library_for(prefix, "FILE"))
                .text(", or say with ")
                .setting(Setting::library_for(prefix, ""))
                .text(" that it leads to no structures"),
        };
        Message::from(problem).with_remedy(remedy)
    }

    /// That `pointer` is not followed, why, and how to mend that.
    pub fn message_for(&self, pointer: &str) -> Message {
        self.explanation().after(&format!("`{}` is not followed, since ", shorten(pointer)))
    }

    /// What the warnings about it are counted by.
    pub fn prefix(&self) -> &str {
        match self {
            Self::UndeclaredPrefix(prefix) | Self::RemotePrefix(prefix, _) => prefix,
            Self::Url | Self::Excused => "",
        }
    }
}
