//! What a user of quick-xml's serde support would write: structs that mirror the markup.

use std::borrow::Cow;

use serde::de::IntoDeserializer;
use serde::de::value::{Error, StrDeserializer};
use serde::{Deserialize, Serialize};

use crate::tokens::{Agreement, Token};

#[derive(Serialize, Deserialize)]
#[serde(rename = "fvLib")]
pub struct Library<'a> {
    #[serde(borrow)]
    pub fs: Vec<Fs<'a>>,
}

#[derive(Serialize, Deserialize)]
pub struct Fs<'a> {
    #[serde(rename = "@type", borrow)]
    type_name: Cow<'a, str>,
    f: Vec<F<'a>>,
}

#[derive(Serialize, Deserialize)]
struct F<'a> {
    #[serde(rename = "@name", borrow)]
    name: Cow<'a, str>,
    #[serde(rename = "$value")]
    value: Content<'a>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Content<'a> {
    String(String),
    Symbol {
        #[serde(rename = "@value", borrow)]
        value: Cow<'a, str>,
    },
    Numeric {
        #[serde(rename = "@value")]
        value: u32,
    },
    Binary {
        #[serde(rename = "@value")]
        value: bool,
    },
    Fs(Fs<'a>),
}

impl<'a> Fs<'a> {
    fn get(&mut self, name: &str) -> &mut Content<'a> {
        &mut self.f.iter_mut().find(|feature| feature.name == name).expect("the feature is there").value
    }

    fn string(&mut self, name: &str) -> String {
        let Content::String(text) = self.get(name) else { panic!("{name} is no string") };
        std::mem::take(text)
    }

    fn symbol<T: serde::de::DeserializeOwned>(&mut self, name: &str) -> T {
        let Content::Symbol { value } = self.get(name) else { panic!("{name} is no symbol") };
        let text: StrDeserializer<'_, Error> = value.as_ref().into_deserializer();
        T::deserialize(text).unwrap()
    }

    pub fn into_token(mut self) -> Token {
        let Content::Numeric { value: index } = *self.get("index") else { panic!("index is no number") };
        let Content::Binary { value: proper } = *self.get("proper") else { panic!("proper is not binary") };
        let Content::Fs(agr) = self.get("agr") else { panic!("agr is no structure") };
        let agr = Agreement { number: agr.symbol("number"), gender: agr.symbol("gender") };
        Token {
            form: self.string("form"),
            lemma: self.string("lemma"),
            pos: self.symbol("pos"),
            case: self.symbol("case"),
            index,
            proper,
            agr,
        }
    }
}
