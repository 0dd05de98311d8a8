//! From a pointer's text to the file in which its id is to be looked up.

use super::address::{Address, bad_pointer, split_prefix};
use super::files::{Files, Opened};
use super::home::{Home, Input};
use crate::error::Result;
use crate::place::File;
use crate::remedy::{Message, Remedy, Setting};
use crate::value::{Name, shorten};
use crate::xml::{ElementKey, Scope};

/// Where a pointer leads, short of looking for its id.
pub(crate) struct Lead {
    /// With its prefix expanded.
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

impl Files {
    /// Resolves a pointer of the element at `key`. Fails if it names a file that cannot be read.
    pub fn lead(&self, home: &dyn Home, pointer: &str, scope: &Scope, key: ElementKey) -> Result<Lead> {
        let (ident, rest) = pointer.split_once(':').filter(|_| !pointer.starts_with('#')).unwrap_or_default();
        let (expansion, is_declared) =
            if ident.is_empty() { (Ok(None), false) } else { self.expand(home, ident, rest, key) };
        if let Some(library) = self.libraries().find(|library| library.prefix.as_deref() == Some(ident)) {
            let expanded = expansion.ok().flatten().map(|(expanded, ..)| Address::of_uri(&expanded, &scope.base));
            let address = expanded.filter(|address| !address.id().is_empty());
            let input = library.view.as_ref().map(|view| Some(Input::of(view))).ok_or(Unreached::Excused);
            return Ok(Lead {
                address: address.unwrap_or_else(|| Address::Url(format!("{ident}:"), rest.into())),
                input,
                dubious_prefix: None,
            });
        }
        let (address, declaring_file, dubious_prefix) = match expansion? {
            Some((expanded, file, needs_perl)) => {
                (Address::of_uri(&expanded, &scope.base), Some((expanded, file)), needs_perl.then(|| ident.into()))
            }
            None if is_declared => {
                return Err(bad_pointer(format!("`{}` matches no pattern of the prefix `{ident}`", shorten(pointer))));
            }
            None => (Address::parse(pointer, &scope.base), None, None),
        };
        let input = match &address {
            Address::Here(_) | Address::Bare(_) => Ok(None),
            Address::File(path, _) => match self.open_path(home, path, declaring_file.as_ref()) {
                Ok(input) => Ok(input),
                // A prefix of one letter reads like a Windows drive.
                Err(_) if !is_declared && split_prefix(pointer).is_some() => {
                    Err(Unreached::UndeclaredPrefix(ident.into()))
                }
                Err(error) => return Err(error),
            },
            Address::Url(..) if !is_declared && split_prefix(pointer).is_some() => {
                Err(Unreached::UndeclaredPrefix(ident.into()))
            }
            Address::Url(url, _) => match self.stand_in(url) {
                Some(library) => Ok(Some(library)),
                None if is_declared => Err(Unreached::RemotePrefix(ident.into(), url.clone())),
                None => Err(Unreached::Url),
            },
        };
        Ok(Lead { address, input, dubious_prefix })
    }

    /// What a prefixed pointer is short for, with the file that says so and whether the match needed
    /// Perl's reading; and whether the prefix is declared at all.
    fn expand(&self, home: &dyn Home, ident: &str, rest: &str, key: ElementKey) -> (Result<Option<Expansion>>, bool) {
        let libraries: Vec<Input> = self.general_libraries().collect();
        let lent = libraries.iter().flat_map(|library| library.prefixes(ident, library.view.members[0].keys.start));
        let mut is_declared = false;
        let mut last_resort = Ok(None);
        for prefix in home.prefixes(ident, key).chain(lent) {
            is_declared = true;
            match prefix
                .expand(rest)
                .map(|expanded| expanded.map(|expanded| (expanded.pointer, prefix.file.clone(), expanded.needs_perl)))
            {
                found @ Ok(Some((_, _, false))) => return (found, true),
                other if matches!(last_resort, Ok(None)) => last_resort = other,
                _ => {}
            }
        }
        (last_resort, is_declared)
    }

    /// A path that a `prefixDef` gave is also tried from the file that declares the prefix.
    fn open_path(&self, home: &dyn Home, path: &str, declared: Option<&(String, File)>) -> Result<Option<Input>> {
        let mut opened = self.open(home, home.file(), path);
        if let (Opened::Missing(_) | Opened::Refused(_), Some((expanded, file))) = (&opened, declared)
            && let Address::File(path, _) = Address::of_uri(expanded, "")
            && let found @ (Opened::Itself | Opened::Other(_)) = self.open(home, file, &path)
        {
            opened = found;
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
        let with_neighbours = |library: Input| [library.clone()].into_iter().chain(library.neighbours(id));
        home.neighbours(id).into_iter().chain(self.general_libraries().flat_map(with_neighbours)).collect()
    }

    /// The text that a `charDecl` gives the glyph at the end of a pointer.
    pub fn glyph(&self, home: &dyn Home, pointer: &str, scope: &Scope, key: ElementKey) -> Option<Name> {
        let lead = self.lead(home, pointer, scope, key).ok()?;
        let id = lead.address.id();
        let holder = lead.input.as_ref().ok()?.as_ref().map_or(home, |input| input);
        holder.glyph(id).or_else(|| self.further_inputs(home, &lead).iter().find_map(|input| input.glyph(id)))
    }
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

/// What a prefix makes of a pointer, the file that declares the prefix, and whether its pattern matched
/// only by a reading that is not XPath's.
type Expansion = (String, File, bool);
