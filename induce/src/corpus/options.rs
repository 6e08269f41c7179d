//! How to read and prepare a corpus. Every command that reads sentences takes these flags.

use grammar_dsl::Document;

use crate::files::TextEncoding;

/// The layout of a corpus file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum CorpusFormat {
    /// One sentence a line, with tokens split at white space
    Plain,
    /// The same, with tokens like word/TAG or word_TAG
    Tagged,
    /// One sentence a line, with a count before it, or after a tab
    Counted,
    /// CoNLL-U: one word a line
    Conllu,
    /// Bracketed trees, as in the Penn Treebank
    Trees,
    /// Values separated by commas or semicolons, under a header
    Csv,
    /// Values separated by tabs, under a header
    Tsv,
    /// One JSON object a line
    Jsonl,
    /// Text with slots like `[new york](city)`, or brackets like `[the red block]`
    Marked,
}

/// How to read and prepare a corpus. The default detects the format, and changes no token.
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
#[command(next_help_heading = "Reading sentences", about = None, long_about = None)]
#[non_exhaustive]
pub struct CorpusOptions {
    /// The layout of the corpus [default: detected]
    #[arg(long, value_enum, value_name = "FORMAT")]
    pub corpus_format: Option<CorpusFormat>,
    /// The encoding of the input, such as utf-16 or latin1 [default: detected]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<TextEncoding>,
    /// The column or JSON field with the sentences; a number counts from 1, in a table with no header
    #[arg(long, value_name = "NAME")]
    pub column: Option<String>,
    /// The column or JSON field with each sentence's count
    #[arg(long, value_name = "NAME")]
    pub count_column: Option<String>,
    /// Take the tags of a tagged corpus as the tokens
    #[arg(long, conflicts_with = "chars")]
    pub tags: bool,
    /// In CoNLL-U, take the language's own tags (XPOS) and not the universal ones
    #[arg(long)]
    pub xpos: bool,
    /// In trees, keep the likes of -SBJ and -1 on labels
    #[arg(long)]
    pub keep_function_tags: bool,
    /// Put words in lower case
    #[arg(long)]
    pub lowercase: bool,
    /// Make tokens of the punctuation at either end of a word
    #[arg(long, conflicts_with = "drop_punctuation")]
    pub split_punctuation: bool,
    /// Remove punctuation tokens, and the punctuation at either end of a word
    #[arg(long)]
    pub drop_punctuation: bool,
    /// Make each character a token, with ␣ for a space
    #[arg(long)]
    pub chars: bool,
    /// Leave out sentences of more than N tokens
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub skip_longer: Option<u32>,
    /// Give a blank line of plain text as an empty sentence, and wait for no more input than one line:
    /// for commands that answer each line.
    #[arg(skip)]
    pub line_by_line: bool,
    /// The preparation came from a grammar, so the input may have had it already.
    #[arg(skip)]
    pub(super) may_be_prepared: bool,
}

impl CorpusOptions {
    /// The flags that change tokens, as a grammar's `#@prepare` line records them. Empty if none does.
    pub fn preparation(&self) -> String {
        let mut options = self.clone();
        let set = options
            .token_flags()
            .into_iter()
            .filter(|(_, is_set)| **is_set);
        set.map(|(name, _)| name).collect::<Vec<&str>>().join(" ")
    }

    /// These options, and the preparation that a grammar's `#@prepare` line asks for. Fails, with a
    /// message, on a flag that is none.
    pub fn prepared_for(&self, document: &Document) -> Result<Self, String> {
        let mut options = self.clone();
        let flags = document
            .pragmas()
            .prepare
            .map_or("", |span| document.syntax().slice(span));
        for flag in flags.split_whitespace() {
            let known = options.token_flags();
            let names = known.each_ref().map(|(name, _)| *name);
            let Some((_, is_set)) = known.into_iter().find(|(name, _)| *name == flag) else {
                return Err(format!(
                    "`#@prepare` does not take {flag}; it takes {}",
                    names.join(", ")
                ));
            };
            *is_set = true;
            options.may_be_prepared = true;
        }
        Ok(options)
    }

    fn token_flags(&mut self) -> [(&'static str, &mut bool); 6] {
        [
            ("--tags", &mut self.tags),
            ("--xpos", &mut self.xpos),
            ("--lowercase", &mut self.lowercase),
            ("--split-punctuation", &mut self.split_punctuation),
            ("--drop-punctuation", &mut self.drop_punctuation),
            ("--chars", &mut self.chars),
        ]
    }
}
