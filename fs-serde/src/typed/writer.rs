//! From a typed value to a `Value`.

use tei_fs_core::internal::{Group, Sink, ValueBuilder, deeper};
use tei_fs_core::{Error, Kind, Limits, Result, Value};

use super::FeatureValue;
use super::skipped::Kept;

/// The state of writing one value.
pub struct TypedWriter {
    pub(super) builder: ValueBuilder,
    /// Whether a file's FSD applies here, which knows no tags.
    pub(super) is_bound: bool,
    /// Whether there is an atom whose kind its field's range may not settle.
    pub(super) may_be_misread: bool,
    /// The skipped fields, if they are wanted.
    kept: Option<Vec<Kept>>,
}

impl Default for TypedWriter {
    fn default() -> Self {
        Self { builder: ValueBuilder::new(Limits::default()), is_bound: false, may_be_misread: false, kept: None }
    }
}

impl TypedWriter {
    pub(super) fn finish(self) -> Value {
        self.builder.finish()
    }

    /// Writes a value, and adds its skipped fields to `kept`.
    pub(super) fn keeping<T: FeatureValue>(typed: &T, kept: &mut Vec<Kept>) -> Result<Value> {
        let mut out = Self { kept: Some(std::mem::take(kept)), ..Self::default() };
        typed.write(&mut out)?;
        *kept = out.kept.take().unwrap_or_default();
        Ok(out.finish())
    }

    pub fn structure(&mut self, type_name: Option<&str>, fields: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.builder.begin_structure(type_name)?;
        deeper(|| fields(self))?;
        self.builder.end();
        Ok(())
    }

    pub(super) fn group<'a, T: FeatureValue + 'a>(
        &mut self,
        group: Group,
        members: impl IntoIterator<Item = &'a T>,
    ) -> Result<()> {
        self.builder.begin_group(group)?;
        deeper(|| members.into_iter().try_for_each(|member| member.write(self)))?;
        self.builder.end();
        Ok(())
    }

    /// Writes the fields of a struct with `fsd =`.
    pub fn bound(&mut self, fields: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let outer = std::mem::replace(&mut self.is_bound, true);
        self.may_be_misread = true;
        fields(self)?;
        self.is_bound = outer;
        Ok(())
    }

    /// Writes a variant of an enum that also has words, or other contents, which it could be taken for.
    pub fn among_kinds(&mut self) -> &mut Self {
        self.may_be_misread = true;
        self
    }

    pub fn symbol(&mut self, symbol: &str) -> Result<()> {
        self.builder.symbol(symbol)
    }

    pub fn string(&mut self, text: &str) -> Result<()> {
        self.builder.string(text)
    }

    /// Writes the content of a variant that holds its own enum, which opens nothing that would count the depth.
    pub fn recursive<T: FeatureValue>(&mut self, content: &T) -> Result<()> {
        deeper(|| content.write(self))
    }

    pub(super) fn feature<T: FeatureValue>(&mut self, name: &str, value: &T) -> Result<()> {
        self.builder.begin_feature(name)?;
        value.write(self).map_err(|error| error.under(&[name]))
    }

    pub fn field<T: FeatureValue>(&mut self, name: &str, value: &T) -> Result<()> {
        if value.is_absent() { Ok(()) } else { self.feature(name, value) }
    }

    pub fn id(&mut self, id: Option<&str>) -> Result<()> {
        self.builder.set_attribute("xml:id", id)
    }

    pub fn attribute<T: FeatureValue>(&mut self, name: &str, value: &T) -> Result<()> {
        if value.is_absent() {
            return self.builder.set_attribute(name, None);
        }
        let mut own = Self::default();
        value.write(&mut own)?;
        let value = own.finish();
        let text = match value.kind() {
            Kind::Binary(truth) => truth.to_string(),
            Kind::Number(number) => number.to_string(),
            Kind::Symbol(text) | Kind::String(text) | Kind::Text(text) | Kind::Pointer(text) => text.to_owned(),
            _ => return Err(Error::data(format!("the attribute `{name}` cannot hold {}", value.brief()))),
        };
        self.builder.set_attribute(name, Some(&text))
    }

    /// `key` starts with a space, which makes it a note and no attribute.
    pub fn skipped(&mut self, key: &str, keep: impl FnOnce() -> Option<Kept>) -> Result<()> {
        let Some(kept) = &mut self.kept else { return Ok(()) };
        let Some(copy) = keep() else { return Ok(()) };
        kept.push(copy);
        self.builder.set_attribute(key, Some(&(kept.len() - 1).to_string()))
    }
}
