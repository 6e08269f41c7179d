//! Which column holds what.

use super::rows::cells;
use crate::corpus::CorpusOptions;
use crate::corpus::formats::columns::{is_sentence_column, list_of_columns};
use crate::corpus::prepare::{is_space, split};
use crate::message::{Hint, Message};

const UNIVERSAL_NAMES: &str = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC";
/// What the columns of words and of tags are called, the best name first.
const WORD_NAMES: [&str; 3] = ["form", "word", "token"];
const TAG_NAMES: [&str; 9] = [
    "upos", "upostag", "cpostag", "xpos", "xpostag", "postag", "pos", "tag", "label",
];

/// Columns count from 0.
pub(super) struct Layout {
    /// Empty if the columns have none.
    pub(super) names: Vec<String>,
    pub(super) width: usize,
    /// The column that numbers a sentence's words, from `first_id`.
    pub(super) id: Option<usize>,
    pub(super) first_id: usize,
    pub(super) word: usize,
    /// The first of these columns that is not blank has the tag.
    pub(super) tags: Vec<usize>,
    pub(super) is_universal: bool,
}

fn position_of(name: &str, names: &[String]) -> Option<usize> {
    names
        .iter()
        .position(|other| other.eq_ignore_ascii_case(name))
}

fn first_of(wanted: &[&str], names: &[String]) -> Option<usize> {
    wanted.iter().find_map(|name| position_of(name, names))
}

impl Layout {
    pub(super) fn universal() -> Self {
        Self::named(split(UNIVERSAL_NAMES).collect(), true)
    }

    /// By the comment `# global.columns = ID FORM` of CoNLL-U Plus.
    pub(super) fn of_comment(line: &str) -> Option<Self> {
        let comment = line.trim_start_matches(is_space).strip_prefix('#')?;
        let rest = comment.trim_start().strip_prefix("global.columns")?;
        let names = rest.trim_start().strip_prefix('=')?;
        Some(Self::named(split(names).collect(), true))
    }

    /// By a first row such as `word pos chunk`.
    pub(super) fn of_header(line: &str) -> Option<Self> {
        let layout = Self::named(cells(line), false);
        let has_more = !layout.tags.is_empty()
            || first_of(&["ner", "chunk", "lemma"], &layout.names).is_some();
        (has_more && first_of(&WORD_NAMES, &layout.names).is_some()).then_some(layout)
    }

    fn named(names: Vec<&str>, is_universal: bool) -> Self {
        let names: Vec<String> = names.into_iter().map(str::to_owned).collect();
        let id = position_of("id", &names);
        let after_id = id.map_or(0, |column| column + 1);
        Self {
            width: names.len(),
            id,
            first_id: 1,
            word: first_of(&WORD_NAMES, &names).unwrap_or(after_id),
            tags: TAG_NAMES
                .iter()
                .filter_map(|name| position_of(name, &names))
                .collect(),
            is_universal,
            names,
        }
    }

    /// With the columns that the options name. Fails, with the cause, on one that is not there.
    pub(super) fn chosen_by(mut self, options: &CorpusOptions) -> Result<Self, Message> {
        if let Some(column) = &options.column {
            match self.find(column) {
                Ok(position) => self.word = position,
                // The same options may serve a table beside this file.
                Err(_) if is_sentence_column(column) => {}
                Err(cause) => return Err(cause),
            }
        }
        if let Some(column) = &options.tag_column {
            self.tags = vec![self.find(column)?];
        } else if options.xpos && self.tags.len() > 1 {
            self.tags.swap(0, 1);
        }
        if self.word >= self.width {
            return Err(
                Message::from("name the column of words with ") + Hint::OptionName("column")
            );
        }
        Ok(self)
    }

    fn find(&self, column: &str) -> Result<usize, Message> {
        let by_number = column
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=self.width).contains(number));
        if let Some(position) =
            position_of(column, &self.names).or(by_number.map(|number| number - 1))
        {
            return Ok(position);
        }
        let names: Vec<&str> = self.names.iter().map(String::as_str).collect();
        let choice = if names.is_empty() {
            format!("give a number from 1 to {}", self.width)
        } else {
            list_of_columns(&names)
        };
        Err(format!("there is no column `{column}`; {choice}").into())
    }

    pub(super) fn columns_needed(&self) -> usize {
        let read = self.tags.iter().copied().chain(self.id);
        read.fold(self.word, usize::max) + 1
    }

    /// The width, if a row may begin with `#` because its word does.
    pub(super) fn width_with_word_first(&self) -> Option<usize> {
        self.id.is_none().then_some(self.width)
    }

    fn is_standard(&self) -> bool {
        self.names.iter().eq(split(UNIVERSAL_NAMES))
    }

    /// The complaint about a line that is no row.
    pub(super) fn expectation(&self) -> String {
        if self.is_standard() {
            "expected a CoNLL-U line: a number, a word and eight more columns, with tabs between"
                .to_owned()
        } else if self.id.is_some() {
            format!("expected a numbered word in {} columns", self.width)
        } else {
            format!("expected a word in {} columns", self.width)
        }
    }

    pub(super) fn description(&self) -> String {
        let column = |position: usize| match self.names.get(position) {
            Some(name) => format!("the column `{name}`"),
            None => format!("column {}", position + 1),
        };
        let kind = if self.is_universal {
            "CoNLL-U"
        } else {
            "CoNLL"
        };
        if self.is_universal && position_of("form", &self.names) == Some(self.word) {
            return kind.to_owned();
        }
        let words = column(self.word);
        match self.tags.first() {
            Some(&tags) => format!("{kind} (words in {words}, tags in {})", column(tags)),
            None => format!("{kind} (words in {words})"),
        }
    }
}
