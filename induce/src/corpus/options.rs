//! How to read and prepare a corpus. Every command that reads sentences takes these options.

use grammar_dsl::Document;

use crate::files::TextEncoding;
use crate::message::Hint;
use crate::options::{Choice, changed_flags, choices, flag_name, options};

choices! {
    /// The layout of a corpus file.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum CorpusFormat {
        /// One sentence a line, with tokens split at white space
        Plain = "plain",
        /// The same, with tokens like word/TAG or word_TAG
        Tagged = "tagged",
        /// One sentence a line, with a count before it, or after a tab
        Counted = "counted",
        /// CoNLL-U: one word a line
        Conllu = "conllu",
        /// Bracketed trees, as in the Penn Treebank
        Trees = "trees",
        /// Values separated by commas or semicolons, under a header
        Csv = "csv",
        /// Values separated by tabs, under a header
        Tsv = "tsv",
        /// One JSON object a line
        Jsonl = "jsonl",
        /// Text with slots like `[new york](city)`, or brackets like `[the red block]`
        Marked = "marked",
    }
}

impl CorpusFormat {
    /// The advice to force this reading, for an error or a note about a format that was only detected.
    pub(super) fn advice(self) -> Hint {
        Hint::SetOption("corpus_format", self.keyword().to_owned())
    }
}

options! {
    /// How to read and prepare a corpus. The default detects the format, and changes no token.
    #[derive(Clone, Debug, PartialEq, Eq)]
    #[command(next_help_heading = "Reading sentences")]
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
}

impl CorpusOptions {
    /// The options that change tokens, as a grammar's `#@prepare` line records them. Empty if none does.
    pub fn preparation(&self) -> String {
        let mut flags = Vec::new();
        for (flag, is_on) in self.clone().preparation_switches() {
            if *is_on {
                flags.push(flag);
            }
        }
        flags.join(" ")
    }

    /// These options, and the preparation that a grammar's `#@prepare` line asks for. Fails, with a
    /// message, on a word that the line does not take.
    pub fn prepared_for(&self, document: &Document) -> Result<Self, String> {
        let prepare = document.pragmas().prepare;
        let line = prepare.map_or("", |span| document.syntax().slice(span));
        let mut options = self.clone();
        for flag in line.split_whitespace() {
            options.turn_on(flag)?;
            options = options.with_may_be_prepared(true);
        }
        Ok(options)
    }

    /// Whether [`Self::preparation`] tells all that is needed to get the same sentences again.
    pub(crate) fn is_told_by_preparation(&self) -> bool {
        // Function tags are on the labels of trees, and change no sentence.
        let for_sentences = self.clone().with_keep_function_tags(false);
        changed_flags(&for_sentences).join(" ") == self.preparation()
    }

    fn turn_on(&mut self, flag: &str) -> Result<(), String> {
        let mut known = Vec::new();
        for (name, is_on) in self.preparation_switches() {
            if name == flag {
                *is_on = true;
                return Ok(());
            }
            known.push(name);
        }
        let known = known.join(", ");
        Err(format!(
            "`#@prepare` does not take {flag}; it takes {known}"
        ))
    }

    /// The switches that change tokens, each with its flag, in the order of the definition.
    fn preparation_switches(&mut self) -> Vec<(String, &mut bool)> {
        macro_rules! switches {
            ($($field:ident),*) => {
                vec![$((flag_name(stringify!($field)), &mut self.$field)),*]
            };
        }
        switches!(
            tags,
            xpos,
            lowercase,
            split_punctuation,
            drop_punctuation,
            chars
        )
    }
}
