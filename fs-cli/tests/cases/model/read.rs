//! Reads markup as the command writes it. No pointer is followed.

use roxmltree::{Document, Node};

use super::{Graph, Labels, Number, TEI, Value};
use crate::Outcome;

/// The values in an `fvLib`.
pub fn read_library(markup: &str) -> Outcome<Vec<Graph>> {
    let document = Document::parse(markup).map_err(|error| error.to_string())?;
    let library = document.root_element();
    if !library.has_tag_name((TEI, "fvLib")) {
        return Err("the root is not TEI's `fvLib`".to_owned());
    }
    let mut graphs = Vec::new();
    for element in children(library) {
        let mut labels = Labels::new();
        let root = value(element, &mut labels)?;
        graphs.push(Graph { root, labels });
    }
    Ok(graphs)
}

fn value(element: Node, labels: &mut Labels) -> Outcome<Value> {
    let org = element.attribute("org").unwrap_or("list").to_owned();
    Ok(match tei_name(element)? {
        "fs" => structure(element, labels)?,
        "binary" => match required(element, "value")? {
            "true" | "1" => Value::Binary(true),
            "false" | "0" => Value::Binary(false),
            other => return Err(format!("`{other}` is no truth value")),
        },
        "symbol" => Value::Symbol(required(element, "value")?.to_owned()),
        "string" => Value::String(text(element)),
        "numeric" => numeric(element)?,
        "default" => Value::Default,
        "vColl" => Value::Collection { org, members: values(element, labels)? },
        "vMerge" => Value::Merge { org, members: values(element, labels)? },
        "vAlt" => Value::Alternation(values(element, labels)?),
        "vNot" => Value::Not(Box::new(sole_value(element, labels)?.ok_or("a `vNot` is empty")?)),
        "vLabel" => {
            let name = required(element, "name")?.to_owned();
            let content = sole_value(element, labels)?;
            let label = labels.entry(name.clone()).or_default();
            label.uses += 1;
            if let Some(content) = content {
                label.value = content;
            }
            Value::Label(name)
        }
        other => return Err(format!("`{other}` is no value")),
    })
}

fn values(parent: Node, labels: &mut Labels) -> Outcome<Vec<Value>> {
    children(parent).map(|child| value(child, labels)).collect()
}

fn sole_value(parent: Node, labels: &mut Labels) -> Outcome<Option<Value>> {
    let mut values = values(parent, labels)?;
    if values.len() > 1 {
        return Err(format!("one `{}` has several values", parent.tag_name().name()));
    }
    Ok(values.pop())
}

fn structure(element: Node, labels: &mut Labels) -> Outcome<Value> {
    let mut features: Vec<(String, Value)> = Vec::new();
    for feature in children(element) {
        if tei_name(feature)? != "f" {
            return Err("an `fs` holds what is no `f`".to_owned());
        }
        let name = required(feature, "name")?;
        if features.iter().any(|(earlier, _)| earlier == name) {
            return Err(format!("the feature `{name}` is written twice"));
        }
        features.push((name.to_owned(), value_of_feature(feature, labels)?));
    }
    Ok(Value::Structure { type_name: element.attribute("type").map(str::to_owned), features })
}

fn value_of_feature(feature: Node, labels: &mut Labels) -> Outcome<Value> {
    if let Some(value) = sole_value(feature, labels)? {
        return Ok(value);
    }
    if let Some(pointer) = feature.attribute("fVal") {
        return Ok(Value::Pointer(pointer.to_owned()));
    }
    Ok(match text(feature).trim() {
        "" => Value::Any,
        text => Value::Bare(text.to_owned()),
    })
}

fn numeric(element: Node) -> Outcome<Value> {
    let number = |text| Number::parse(text).ok_or_else(|| format!("`{text}` is no number"));
    let value = required(element, "value")?;
    let low = number(value)?;
    let high = number(element.attribute("max").unwrap_or(value))?;
    Ok(match element.attribute("trunc") {
        Some("true" | "1") => Value::integers(low, high),
        _ => Value::interval(low, high),
    })
}

fn children<'a, 'input>(element: Node<'a, 'input>) -> impl Iterator<Item = Node<'a, 'input>> {
    element.children().filter(Node::is_element)
}

fn text(element: Node) -> String {
    element.descendants().filter(Node::is_text).filter_map(|node| node.text()).collect()
}

fn tei_name<'a>(element: Node<'a, '_>) -> Outcome<&'a str> {
    let name = element.tag_name();
    if name.namespace() == Some(TEI) { Ok(name.name()) } else { Err(format!("{name:?} is not in TEI's namespace")) }
}

fn required<'a>(element: Node<'a, '_>, name: &str) -> Outcome<&'a str> {
    element.attribute(name).ok_or_else(|| format!("a `{}` lacks `{name}`", element.tag_name().name()))
}
