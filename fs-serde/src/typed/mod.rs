//! What the code that the macros write stands on. It is no stable interface.

mod atoms;
mod checked;
mod containers;
mod declarations;
mod feature_value;
mod formats;
mod outline;
mod reader;
mod skipped;
mod structure;
mod tape;
mod variants;
mod writer;

pub use checked::{LazyRange, float_key};
pub use declarations::{Declarations, Embedded, FeatureSpec, Member, RuleSpec, Source, TypeSpec, fsd_of, type_default};
pub use feature_value::{FeatureValue, Fields, OpenTypes, kinds};
pub use formats::{deserialize_atom, deserialize_structure, serialize_atom, serialize_structure};
pub use outline::{Outline, allows};
pub use reader::{Features, IdField, TypedReader, no_variant, parse, string, symbol};
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};
pub use skipped::Skipped;
pub use structure::{FeatureStructure, default_of, settled};
pub use tape::TapeFeatures;
pub use tei_fs_core::internal::gather::Guide;
pub use tei_fs_core::internal::{Range, TapeValue, Template, TypeDecl};
pub use variants::{Overlap, is_tagged, range_of_enum, range_of_variant};
pub use writer::TypedWriter;

/// The value of `fs!`. The macro has checked the notation.
pub fn literal(
    template: &std::sync::OnceLock<Template>,
    notation: &str,
    variables: &[(&str, tei_fs_core::Value)],
) -> tei_fs_core::Value {
    template
        .get_or_init(|| Template::parse(notation).expect("the notation was checked at compile time"))
        .fill(variables)
}
