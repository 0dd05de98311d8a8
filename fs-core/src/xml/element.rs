//! The elements that values are made of.

/// An element, by its local name in any namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Fs,
    F,
    Binary,
    Symbol,
    String,
    Numeric,
    Default,
    VColl,
    VAlt,
    VNot,
    VMerge,
    VLabel,
    VRange,
    FLib,
    FvLib,
    /// `fsdDecl`, `fsDecl` or `fsdLink`.
    Declaration,
    Other,
}

impl Element {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn named(local_name: &str) -> Self {
        match local_name {
            "f" => Self::F,
            "fs" => Self::Fs,
            "symbol" => Self::Symbol,
            "string" => Self::String,
            "binary" => Self::Binary,
            "numeric" => Self::Numeric,
            "default" => Self::Default,
            "vColl" => Self::VColl,
            "vAlt" => Self::VAlt,
            "vNot" => Self::VNot,
            "vMerge" => Self::VMerge,
            "vLabel" => Self::VLabel,
            "vRange" => Self::VRange,
            "fLib" => Self::FLib,
            "fvLib" => Self::FvLib,
            "fsdDecl" | "fsDecl" | "fsdLink" => Self::Declaration,
            _ => Self::Other,
        }
    }

    /// The attribute that says most of what the element means.
    #[inline]
    pub fn main_attribute(self) -> Option<&'static str> {
        match self {
            Self::F | Self::VLabel => Some("name"),
            Self::Fs => Some("type"),
            Self::Symbol | Self::Binary | Self::Numeric => Some("value"),
            Self::VColl | Self::VMerge => Some("org"),
            _ => None,
        }
    }

    pub const VALUE_NAMES: [&str; 11] =
        ["fs", "binary", "symbol", "string", "numeric", "default", "vColl", "vAlt", "vNot", "vMerge", "vLabel"];

    pub fn is_value(self) -> bool {
        !matches!(self, Self::F | Self::VRange | Self::FLib | Self::FvLib | Self::Declaration | Self::Other)
    }

    pub fn is_value_or_feature(self) -> bool {
        self.is_value() || self == Self::F
    }
}

/// Whether `name` matches XML 1.0's production `Name`.
#[inline]
pub(crate) fn is_xml_name(name: &str) -> bool {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let is_plain_name = name.bytes().all(is_plain) && name.starts_with(|c: char| !c.is_ascii_digit());
    is_plain_name || matches_name_production(name)
}

fn matches_name_production(name: &str) -> bool {
    let starts = |c: char| {
        matches!(c, 'a'..='z' | 'A'..='Z' | '_' | ':' | 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='\u{2FF}'
            | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}' | '\u{200D}' | '\u{2070}'..='\u{218F}'
            | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}'
            | '\u{FDF0}'..='\u{FFFD}' | '\u{10000}'..='\u{EFFFF}')
    };
    let continues = |c: char| starts(c) || matches!(c, '0'..='9' | '-' | '.' | '·' | '\u{300}'..='\u{36F}' | '‿' | '⁀');
    name.starts_with(starts) && name.chars().all(continues)
}

/// Whether XML 1.0 can hold the character at all.
pub(crate) fn is_xml_char(character: char) -> bool {
    !matches!(character, '\0'..='\u{8}' | '\u{B}' | '\u{C}' | '\u{E}'..='\u{1F}' | '\u{FFFE}' | '\u{FFFF}')
}

/// Whether the text is sure to stand in markup just as it is.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn needs_no_escape(text: &str) -> bool {
    const NEEDS_CARE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0;
        while byte < 256 {
            table[byte] = matches!(byte as u8, 0..=0x1F | b'"' | b'&' | b'<' | b'>' | 0xEF);
            byte += 1;
        }
        table
    };
    !text.bytes().any(|byte| NEEDS_CARE[usize::from(byte)])
}
