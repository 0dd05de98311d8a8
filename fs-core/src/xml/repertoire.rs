//! Which characters a declared encoding holds for every parser.
//!
//! encoding_rs has the encodings of web browsers, which are supersets of the ones that the labels
//! name: "ISO-8859-1" is windows-1252 there, and "Shift_JIS" is Microsoft's. XML parsers mostly
//! use iconv's or Java's tables. So new text uses only the part on which all of these agree.

use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GB18030, GBK, ISO_2022_JP, KOI8_U, MACINTOSH, SHIFT_JIS, WINDOWS_874, WINDOWS_1252,
    WINDOWS_1254, WINDOWS_1255, WINDOWS_1258, X_MAC_CYRILLIC, X_USER_DEFINED,
};

/// How much of encoding_rs's encoding a label names.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Repertoire {
    #[default]
    Whole,
    Ascii,
    /// An ISO encoding, with control codes from 0x80 to 0x9F where Windows has letters and signs.
    Iso,
}

/// Signs to which Microsoft's and the national tables of Japan give different code points.
const DISPUTED_IN_JAPAN: &str = "\\~¥‾―—～〜∥‖－−￠¢￡£￢¬＼￣￥";

impl Repertoire {
    pub fn of(label: &str, scheme: &'static Encoding) -> Self {
        let label = label.trim_ascii().to_ascii_lowercase();
        let is_windows = ["1252", "1254", "874"].iter().any(|page| label.ends_with(page));
        match label.as_str() {
            "ascii" | "us-ascii" | "ansi_x3.4-1968" => Self::Ascii,
            _ if !is_windows && [WINDOWS_1252, WINDOWS_1254, WINDOWS_874].contains(&scheme) => Self::Iso,
            _ => Self::Whole,
        }
    }

    pub fn lacks_byte(self, byte: u8) -> bool {
        match self {
            Self::Whole => false,
            Self::Ascii => !byte.is_ascii(),
            Self::Iso => (0x80..=0x9F).contains(&byte),
        }
    }

    /// Whether every parser reads the character back from what the legacy encoding makes of it.
    pub fn holds(self, scheme: &'static Encoding, character: char) -> bool {
        let is_japanese = [SHIFT_JIS, EUC_JP, ISO_2022_JP].contains(&scheme);
        if is_japanese && DISPUTED_IN_JAPAN.contains(character) {
            return false;
        }
        if character.is_ascii() {
            return true;
        }
        // All three Japanese encodings hold JIS X 0208, whose rows EUC-JP shows best.
        let table = if is_japanese { EUC_JP } else { scheme };
        let mut buffer = [0; 4];
        let text = &*character.encode_utf8(&mut buffer);
        let (bytes, _, is_unmappable) = table.encode(text);
        if self == Self::Ascii
            || is_unmappable
            || character.is_control()
            || table.decode_without_bom_handling(&bytes).0 != text
        {
            return false;
        }
        match bytes[..] {
            [byte] => scheme.is_single_byte() && !self.lacks_byte(byte) && !is_disputed(scheme, byte, character),
            [row, 0xA1..=0xFE] if is_japanese => matches!(row, 0xA1..=0xA8 | 0xB0..=0xF4),
            [row, cell @ 0xA1..=0xFE] if scheme == EUC_KR => row >= 0xA1 && !(row == 0xA2 && cell >= 0xE6),
            [row, 0xA1..=0xFE] if scheme == GBK || scheme == GB18030 => {
                is_common_in_chinese(character) && matches!(row, 0xA1 | 0xA3 | 0xB0..=0xF7)
            }
            [row, _] if scheme == BIG5 => {
                is_common_in_chinese(character) && matches!(row, 0xA1 | 0xA4..=0xC5 | 0xC9..=0xF8)
            }
            _ => false,
        }
    }
}

fn is_common_in_chinese(character: char) -> bool {
    ('一'..='龥').contains(&character) || "，。、：；？！（）「」《》".contains(character)
}

/// Bytes whose meaning differs between the editions of a single-byte encoding, and the marks that
/// iconv joins to the letter before them.
fn is_disputed(scheme: &'static Encoding, byte: u8, character: char) -> bool {
    let disputed: &[u8] = match scheme {
        _ if scheme == KOI8_U => &[0xAE, 0xBE],
        _ if scheme == MACINTOSH => &[0xBD, 0xC6, 0xDB, 0xF0],
        _ if scheme == X_MAC_CYRILLIC => &[0xA2, 0xB6, 0xFF],
        _ if scheme == WINDOWS_874 => &[0xA0],
        _ => &[],
    };
    let is_mark = matches!(character, '\u{300}'..='\u{36F}' | '\u{5B0}'..='\u{5C2}');
    disputed.contains(&byte) || scheme == X_USER_DEFINED || (is_mark && [WINDOWS_1255, WINDOWS_1258].contains(&scheme))
}
