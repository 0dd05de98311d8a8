//! Functions for serde's `with` and `deserialize_with`.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use tei_fs_core::internal::{JsonShape, JsonStyle, gather, state};

use crate::{from_value, to_value};

/// Reads a field as a plain struct would, where serde buffers it.
///
/// Inside `#[serde(flatten)] x: Option<T>` and inside an untagged enum, serde throws errors away. So
/// nobody can learn that bare text was wanted as a number, or a single value as a `Vec`, and the result
/// is `None` or another variant. Put this on such a field.
///
/// ```
/// #[derive(serde::Deserialize)]
/// struct Score {
///     #[serde(deserialize_with = "tei_fs::unbuffered")]
///     score: f64,
/// }
///
/// #[derive(serde::Deserialize)]
/// struct Word {
///     #[serde(flatten)]
///     rating: Option<Score>,
/// }
///
/// let word: Word = tei_fs::from_str(r#"<fs><f name="score">0.5</f></fs>"#)?;
/// assert_eq!(word.rating.map(|rating| rating.score), Some(0.5));
/// # Ok::<(), tei_fs::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the value does not fit `T`.
pub fn unbuffered<'de, T: DeserializeOwned, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    from_value(gather::value(deserializer, JsonStyle::Loose, gather::Guide::None)?).map_err(state::raise)
}

/// `#[serde(with = "tei_fs::notation")]` carries a field through any format as one string.
///
/// The string is the text notation, or markup if the value has attributes.
///
/// ```
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Entry {
///     #[serde(with = "tei_fs::notation")]
///     tag: tei_fs::Value,
/// }
///
/// let entry: Entry = serde_json::from_str(r#"{"tag": "noun[num: sg | pl]"}"#)?;
/// assert_eq!(entry.tag.type_name(), Some("noun"));
/// # Ok::<(), serde_json::Error>(())
/// ```
pub mod notation {
    use super::{
        Deserialize, DeserializeOwned, Deserializer, JsonShape, Serialize, Serializer, from_value, state, to_value,
    };

    /// Writes the value as one string.
    ///
    /// # Errors
    ///
    /// Fails if the Rust value is no feature value, or if the format fails.
    pub fn serialize<T: Serialize, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
        let value = to_value(value).map_err(|error| state::raise_with(error, serde::ser::Error::custom))?;
        JsonShape::serialize_as_string(&value, serializer)
    }

    /// Reads the value from one string.
    ///
    /// # Errors
    ///
    /// Fails if the input is no string, if that is neither notation nor markup, or if the value does not fit `T`.
    pub fn deserialize<'de, T: DeserializeOwned, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
        JsonShape::from_string(&String::deserialize(deserializer)?).and_then(from_value).map_err(state::raise)
    }
}
