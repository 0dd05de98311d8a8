//! The calls by which a value is put together, as markup or as a `Value`.
#![allow(missing_docs, clippy::missing_errors_doc, reason = "only the workspace sees these items")]

use super::{Number, Org, Value};
use crate::error::Result;

/// A value with members, other than a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Collection(Org),
    Alternation,
    Negation,
}

/// Receives one value, part by part. Each `begin_` call is matched by an [`end`](Self::end). A call
/// fails if the part is past a limit, or if the sink cannot hold it.
pub trait Sink {
    fn begin_structure(&mut self, type_name: Option<&str>) -> Result<()>;

    /// Sets or removes an attribute, `type` included, of the innermost open element, which is a
    /// structure.
    fn set_attribute(&mut self, name: &str, value: Option<&str>) -> Result<()>;

    /// Opens a feature, which takes one value.
    fn begin_feature(&mut self, name: &str) -> Result<()>;

    fn end_feature(&mut self);

    /// Takes back a feature that was given no value.
    fn cancel_feature(&mut self);

    fn begin_group(&mut self, group: Group) -> Result<()>;

    /// Writes the label for `identity`. If it is new, it stays open for its value.
    fn begin_label(&mut self, identity: u64) -> Result<bool>;

    fn end(&mut self);

    fn binary(&mut self, truth: bool) -> Result<()>;

    fn symbol(&mut self, symbol: &str) -> Result<()>;

    fn string(&mut self, text: &str) -> Result<()>;

    fn number(&mut self, number: Number) -> Result<()>;

    /// Writes a whole value, with labels of its own.
    fn value(&mut self, value: &Value) -> Result<()>;
}
