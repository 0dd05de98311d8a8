//! The seeded workload of token records.

use serde::{Deserialize, Serialize};

pub const COUNT: usize = 100_000;

macro_rules! symbols {
    ($($name:ident: $($variant:ident)*;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(rename_all = "lowercase")]
        pub enum $name { $($variant),* }
    )*};
}

symbols! {
    Pos: Noun Verb Adjective Adverb;
    Case: Nom Gen Dat Acc;
    Number: Sg Pl;
    Gender: M F N;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Token {
    pub form: String,
    pub lemma: String,
    pub pos: Pos,
    pub case: Case,
    pub index: u32,
    pub proper: bool,
    pub agr: Agreement,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Agreement {
    pub number: Number,
    pub gender: Gender,
}

/// Tokens that obey `rules.xml`.
pub fn tokens(count: usize) -> Vec<Token> {
    let mut random = fastrand::Rng::with_seed(24610);
    let token = |index| {
        let lemma: String =
            (0..random.usize(2..10)).map(|_| if random.u8(..30) == 0 { 'ž' } else { random.lowercase() }).collect();
        let pos = [Pos::Noun, Pos::Verb, Pos::Adjective, Pos::Adverb][random.usize(..4)];
        let cases = match pos {
            Pos::Adverb => 1,
            Pos::Verb => 2,
            _ => 4,
        };
        let case = [Case::Nom, Case::Acc, Case::Gen, Case::Dat][random.usize(..cases)];
        let proper = pos == Pos::Noun && random.u8(..4) == 0;
        let number = if proper || random.bool() { Number::Sg } else { Number::Pl };
        let agr = Agreement { number, gender: [Gender::M, Gender::F, Gender::N][random.usize(..3)] };
        Token { form: format!("{lemma}{}", ["", "s", "en"][random.usize(..3)]), lemma, pos, case, index, proper, agr }
    };
    (0..count as u32).map(token).collect()
}

pub fn library(tokens: &[impl Serialize], pretty: bool) -> String {
    let mut writer = if pretty { tei_fs::Writer::pretty(Vec::new()) } else { tei_fs::Writer::new(Vec::new()) };
    for token in tokens {
        writer.write(token).unwrap();
    }
    String::from_utf8(writer.finish().unwrap()).unwrap()
}
