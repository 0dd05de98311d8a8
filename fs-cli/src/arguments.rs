//! The command line, and its help.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgMatches, Args, FromArgMatches, Parser, Subcommand, ValueEnum};

/// Check, search, tabulate and draw TEI feature structures.
#[derive(Parser)]
#[command(
    name = "tei-fs",
    version,
    after_help = "\
Examples:
  tei-fs describe corpus/
  tei-fs check corpus/ --fsd tags.xml
  tei-fs expand text.xml --format json
  tei-fs unify -e '[num: sg]' lexicon.xml#cat
  tei-fs subsumes -e '[num: sg | pl]' -e '[num: sg]'
  tei-fs infer corpus/ --type tag > tags.xml
  tei-fs words text.xml --library tags.xml > words.tsv
  tei-fs find '<[case: #1], [case: ~#1]>' corpus/

Exit status: 0 yes; 1 no (an invalid structure, a clash, not subsumed, nothing found); 2 could not tell."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Let pointers reach the files under DIR, besides the input's directory and the current one
    #[arg(long, global = true, value_name = "DIR")]
    pub root: Vec<PathBuf>,
    /// Work on this many files at once [default: one for each core]
    #[arg(long, short, global = true, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,

    /// A file of tags. It answers for ids that the input lacks, and for a URL that ends in its name; with
    /// PREFIX=, for pointers with that prefix. PREFIX= alone says that the prefix leads to no structures, and
    /// = alone that ids which the input lacks are plain tags
    #[arg(long, global = true, value_name = "[PREFIX=]FILE")]
    pub library: Vec<PathBuf>,

    /// One more attribute that points at analyses, as `ana` does. Its values may be bare ids
    #[arg(long, global = true, value_name = "NAME")]
    pub via: Vec<String>,

    /// The text whose characters are counted by offsets such as from="4" to="11"
    #[arg(long, global = true, value_name = "FILE")]
    pub text: Option<PathBuf>,

    /// A local copy of an entity set that the DOCTYPE names
    #[arg(long, global = true, value_name = "FILE")]
    pub entities: Vec<PathBuf>,

    /// Whose text to take where an edition has two, as in `choice`, `del` and `add`
    #[arg(long, global = true, value_enum, default_value = "edited")]
    pub reading: Reading,

    /// Let a subtype's range stand alone where it does not overlap its base's
    #[arg(long, global = true)]
    pub override_ranges: bool,

    /// Apply no xi:include
    #[arg(long, global = true)]
    pub no_xinclude: bool,

    /// How to print messages
    #[arg(long, global = true, value_enum, default_value = "human", value_name = "FORMAT")]
    pub message_format: MessageFormat,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show what a corpus holds, and the columns that can be asked for
    #[command(after_help = "Example:\n  tei-fs describe corpus/")]
    Describe(Describe),
    /// Read every structure, and validate it against the FSD
    #[command(after_help = "Example:\n  tei-fs check corpus/ --fsd tags.xml --type tag --strict")]
    Check(Check),
    /// Print the outermost structures with their pointers followed
    #[command(after_help = "Example:\n  tei-fs expand text.xml --complete --format json")]
    Expand(Expand),
    /// Print the unification of two values, or where they clash
    #[command(after_help = "Example:\n  tei-fs unify -e '[case: nom | acc]' -e '[case: ~nom]' --format text")]
    Unify {
        #[command(flatten)]
        pair: Pair,
        /// How to print the result
        #[arg(long, value_enum, default_value = "xml")]
        format: Format,
    },
    /// Say whether A describes everything that B does
    #[command(after_help = "Example:\n  tei-fs subsumes -e '[num: sg | pl]' lexicon.xml#cat")]
    Subsumes(Pair),
    /// Print the FSD that the files obey
    #[command(after_help = "Example:\n  tei-fs infer corpus/ --type tag > tags.xml")]
    Infer {
        #[command(flatten)]
        files: Files,
        /// The type to declare for untyped outermost structures
        #[arg(long = "type", value_name = "T", default_value = "fs")]
        type_name: String,
    },
    /// Print each annotated element: its id, its text and its structures
    #[command(after_help = "Example:\n  tei-fs annotations text.xml --format json")]
    Annotations {
        #[command(flatten)]
        files: Files,
        /// How to print them
        #[arg(long, value_enum, default_value = "text")]
        format: LineFormat,
    },

    /// Print each word with its attributes and its analysis
    #[command(after_help = "Example:\n  tei-fs words corpus.xml --library tags.xml --columns text,lemma,case")]
    Words(Words),

    /// Find the words, or the rows of words, that match a pattern
    #[command(after_help = "\
Patterns:
  [lemma: dog, num: pl]          a word with these features or attributes
  [case: gen | dat]              one of these values; also ~nom, 10..INF, and _ for any
  [pos: /V.*/], [text: /the/i]   a regular expression for the whole value
  [in.u.who.sex: F]              any column, such as the speaker's sex or dep.head.lemma
  noun[] | ~[case: _]            either pattern; not this pattern
  <[pos: adj], [], [pos: noun]>  words in a row, where [] is any word
  <[pos: det], [pos: adj]?, []>  an optional word; []{0,3} is up to three words
  <[case: #1], [case: #1]>       words that agree; with ~#1, words that fail to

Example:
  tei-fs find '[case: gen]' corpus/ --by lemma")]
    Find(Find),

    /// Print a script that makes a shell complete this command's arguments
    #[command(after_help = "Example:\n  tei-fs completions bash > ~/.local/share/bash-completion/completions/tei-fs")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Which words there are, and what their analyses are.
#[derive(Args)]
pub struct WordSource {
    #[command(flatten)]
    pub files: Files,

    #[command(flatten)]
    pub typing: Typing,

    /// Fill in what ranges, defaults and rules add
    #[arg(long)]
    pub complete: bool,

    /// The elements that are words [default: w, pc, and c outside words]. With `fs`, each outermost
    /// structure is one
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    pub element: Vec<String>,

    /// The element that is a sentence [default: s]
    #[arg(long, value_name = "NAME")]
    pub sentence: Option<String>,

    /// The attribute, tier or child that has a word's text
    #[arg(long, value_name = "NAME")]
    pub form: Option<String>,

    /// The feature of an analysis that points at its right reading, such as disamb.choice
    #[arg(long, value_name = "PATH")]
    pub select: Option<String>,

    /// The type of the linkGrp elements that hold dependencies [default: UD-SYN, or else the first]
    #[arg(long, value_name = "TYPE")]
    pub syntax: Option<String>,
}

#[derive(Args)]
pub struct Describe {
    #[command(flatten)]
    pub source: WordSource,

    /// How to print the summary
    #[arg(long, value_enum, default_value = "text")]
    pub format: SummaryFormat,
}

#[derive(Args)]
pub struct Words {
    #[command(flatten)]
    pub source: WordSource,

    /// How to print them
    #[arg(long, value_enum, default_value = "tsv")]
    pub format: WordFormat,

    /// The columns of a table, such as text, lemma, agr.num, in.u.who.sex or dep.head. `tei-fs describe` lists
    /// them [default: file, sentence, id, text, and each attribute and feature that some word has]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub columns: Vec<String>,

    /// Fill lemma, upos or xpos in CoNLL-U from a column, as in lemma=hw. It may be repeated
    #[arg(long, value_name = "FIELD=COLUMN", value_parser = field_and_column)]
    pub field: Vec<(String, String)>,
}

fn field_and_column(argument: &str) -> Result<(String, String), &'static str> {
    let (field, column) = argument.split_once('=').ok_or("expected a field and a column, as in lemma=hw")?;
    Ok((field.into(), column.into()))
}

#[derive(Args)]
pub struct Find {
    /// A word or a row of words, in the text notation
    pub pattern: String,

    #[command(flatten)]
    pub source: WordSource,

    /// Take only words of which every reading matches
    #[arg(long)]
    pub certain: bool,

    /// Print only how many matches there are
    #[arg(long, conflicts_with = "by")]
    pub count: bool,

    /// Print how often the first word of a match has each value in these columns
    #[arg(long, value_name = "PATH,...", value_delimiter = ',')]
    pub by: Vec<String>,

    /// Print these columns of the first matched word after each line of the concordance
    #[arg(long, value_name = "A,B", value_delimiter = ',', conflicts_with_all = ["count", "by"])]
    pub columns: Vec<String>,

    /// How many words to show on each side
    #[arg(long, value_name = "N", default_value = "5")]
    pub context: usize,

    /// How to print the matches
    #[arg(long, value_enum, default_value = "text")]
    pub format: LineFormat,
}

#[derive(Args)]
pub struct Files {
    /// XML files, .gz files, directories (every .xml and .xml.gz under them), or - for standard input
    #[arg(required = true, value_name = "FILE")]
    pub paths: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Typing {
    /// A file or a directory with the declaration; several add up [default: each file's own]
    #[arg(long, value_name = "F")]
    pub fsd: Vec<PathBuf>,
    /// The type of untyped outermost structures
    #[arg(long = "type", value_name = "T")]
    pub type_name: Option<String>,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub typing: Typing,
    /// Make warnings errors, and refuse structures that lack what a rule or an obligation demands
    #[arg(long)]
    pub strict: bool,
}

#[derive(Args)]
pub struct Expand {
    #[command(flatten)]
    pub files: Files,
    #[command(flatten)]
    pub typing: Typing,
    /// Fill in what ranges, defaults and rules add
    #[arg(long)]
    pub complete: bool,
    /// How to print the structures
    #[arg(long, value_enum, default_value = "xml")]
    pub format: Format,
    /// Run in constant memory; pointers then reach only earlier libraries and other files
    #[arg(long)]
    pub stream: bool,
}

#[derive(Args)]
pub struct Pair {
    #[command(flatten)]
    pub operands: Operands,
    /// A file or a directory whose type hierarchy applies; several add up
    #[arg(long, value_name = "F")]
    pub fsd: Vec<PathBuf>,
}

pub enum Operand {
    File(String),
    Notation(String),
}

/// A and B in the order given, which clap's derive cannot keep across two kinds of argument.
pub struct Operands(pub [Operand; 2]);

/// The values of one argument, each with its index on the command line.
fn given(matches: &ArgMatches, id: &str, operand: fn(String) -> Operand) -> Vec<(usize, Operand)> {
    let (Some(indices), Some(values)) = (matches.indices_of(id), matches.get_many::<String>(id)) else {
        return Vec::new();
    };
    indices.zip(values.cloned().map(operand)).collect()
}

impl FromArgMatches for Operands {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut operands = given(matches, "file", Operand::File);
        operands.extend(given(matches, "notation", Operand::Notation));
        operands.sort_by_key(|&(index, _)| index);
        let Ok([(_, a), (_, b)]) = <[_; 2]>::try_from(operands) else {
            let message = "expected two values, each a FILE, FILE#ID or -e TEXT";
            return Err(clap::Error::raw(clap::error::ErrorKind::WrongNumberOfValues, message));
        };
        Ok(Self([a, b]))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl Args for Operands {
    fn augment_args(command: clap::Command) -> clap::Command {
        let many = |id, name, help| clap::Arg::new(id).value_name(name).help(help).action(clap::ArgAction::Append);
        let file = many("file", "FILE", "A or B as a file with one value in it, or as FILE#ID");
        let notation = many("notation", "TEXT", "A or B in the text notation").short('e').allow_hyphen_values(true);
        command.arg(file).arg(notation)
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Reading {
    /// The editor's: corr, reg, expan and add
    Edited,
    /// The source's: sic, orig, abbr and del
    Original,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// One fvLib
    Xml,
    /// JSON Lines
    Json,
    /// The text notation
    Text,
    /// Attribute-value matrices for the terminal
    Avm,
    /// Attribute-value matrices as math that needs only amsmath
    Latex,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum WordFormat {
    /// A table with tabs, for pandas and R
    Tsv,
    /// A table for spreadsheets
    Csv,
    /// JSON Lines
    Json,
    /// CoNLL-U, the format of Universal Dependencies
    Conllu,
    /// One page that shows each word's matrix
    Html,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum LineFormat {
    /// Columns with tabs between them
    Text,
    /// JSON Lines
    Json,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum SummaryFormat {
    /// A table for people
    Text,
    /// One object
    Json,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum MessageFormat {
    /// With the source line, on standard error
    Human,
    /// One line each, as file:line:column: severity: message, for editors
    Short,
    /// JSON Lines, which `check` prints on standard output
    Json,
}
