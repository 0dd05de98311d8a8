//! Writes a value as markup, on one line and with no namespace declaration.

use std::collections::HashSet;

use num_traits::ToPrimitive;

use super::{Graph, Labels, Number, Value};

impl Graph {
    pub fn to_markup(&self) -> String {
        Writer { labels: &self.labels, written_labels: HashSet::new(), blanks: 0 }.value(&self.root)
    }
}

struct Writer<'a> {
    labels: &'a Labels,
    written_labels: HashSet<&'a str>,
    /// How many labels have been made up for `_`, which has no element of its own.
    blanks: usize,
}

impl<'a> Writer<'a> {
    fn value(&mut self, value: &'a Value) -> String {
        match value {
            Value::Any => {
                self.blanks += 1;
                format!(r#"<vLabel name="any{}"></vLabel>"#, self.blanks)
            }
            Value::Default => "<default/>".to_owned(),
            Value::Binary(truth) => format!(r#"<binary value="{truth}"/>"#),
            Value::Symbol(name) => format!("<symbol{}/>", attribute("value", name)),
            Value::String(text) => format!("<string>{}</string>", escaped(text)),
            Value::Bare(text) => escaped(text),
            Value::Pointer(pointer) => panic!("only a feature can hold the pointer {pointer}"),
            Value::Numeric { low, high, integers_only } => {
                let max = if high == low { String::new() } else { attribute("max", &digits(high)) };
                let trunc = if *integers_only { r#" trunc="true""# } else { "" };
                format!("<numeric{}{max}{trunc}/>", attribute("value", &digits(low)))
            }
            Value::Structure { type_name, features } => {
                let type_name = type_name.as_ref().map(|name| attribute("type", name)).unwrap_or_default();
                let features: String = features.iter().map(|(name, value)| self.feature(name, value)).collect();
                format!("<fs{type_name}>{features}</fs>")
            }
            Value::Collection { org, members } => format!(r#"<vColl org="{org}">{}</vColl>"#, self.values(members)),
            Value::Merge { org, members } => format!(r#"<vMerge org="{org}">{}</vMerge>"#, self.values(members)),
            Value::Alternation(members) => format!("<vAlt>{}</vAlt>", self.values(members)),
            Value::Not(inner) => format!("<vNot>{}</vNot>", self.value(inner)),
            Value::Label(name) => self.label(name),
        }
    }

    fn values(&mut self, values: &'a [Value]) -> String {
        values.iter().map(|value| self.value(value)).collect()
    }

    fn feature(&mut self, name: &str, value: &'a Value) -> String {
        let name = attribute("name", name);
        match value {
            Value::Any => format!("<f{name}/>"),
            Value::Pointer(pointer) => format!("<f{name}{}/>", attribute("fVal", pointer)),
            _ => format!("<f{name}>{}</f>", self.value(value)),
        }
    }

    fn label(&mut self, name: &'a str) -> String {
        let is_first_use = self.written_labels.insert(name);
        if !is_first_use {
            return format!(r#"<vLabel name="L{name}"/>"#);
        }
        let content = match &self.labels[name].value {
            Value::Any => String::new(),
            value => self.value(value),
        };
        format!(r#"<vLabel name="L{name}">{content}</vLabel>"#)
    }
}

fn digits(number: &Number) -> String {
    match number {
        Number::Special(name) => name.clone(),
        Number::Exact(number) if number.is_integer() => number.to_string(),
        Number::Exact(number) => number.to_f64().unwrap().to_string(),
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('\r', "&#13;")
}

/// An attribute, with the space before it.
fn attribute(name: &str, value: &str) -> String {
    let value = escaped(value).replace('"', "&quot;").replace('\n', "&#10;").replace('\t', "&#9;");
    format!(r#" {name}="{value}""#)
}
