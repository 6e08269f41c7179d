//! The explanations as Markdown. `pcfg explain` and the manual both print this.

use std::fmt::Write;

use super::{Code, Explanation, Stage, checks};

impl Code {
    /// What the code means, with an example.
    pub fn explanation(self) -> Explanation {
        checks::of(self).explanation
    }

    /// The explanation as a Markdown section.
    pub fn manual_entry(self) -> String {
        let Explanation {
            summary,
            details,
            example,
            mended,
        } = self.explanation();
        let severity = self.severity_text();
        format!(
            "## {self}\n\n{summary}\n\nSeverity: {severity}.\n\n{details}\n\n\
             ```pcfg\n{example}\n```\n\nMended:\n\n```pcfg\n{mended}\n```\n"
        )
    }

    fn severity_text(self) -> String {
        const CLARK: &str = "under `#@class clark` or `--clark`";
        match (self.severity(false), self.severity(true)) {
            (Some(plain), _) if self.stage() == Stage::Corpus => {
                format!("{}, only in the editor", plain.name())
            }
            (Some(plain), Some(strict)) if plain != strict => {
                format!("{}; {} {CLARK}", plain.name(), strict.name())
            }
            (None, Some(strict)) => format!("{}, only {CLARK}", strict.name()),
            (plain, _) => plain.map_or("", |severity| severity.name()).to_owned(),
        }
    }
}

/// The manual's page on diagnostics, in Markdown.
pub fn manual_page() -> String {
    let mut page = String::from(include_str!("introduction.md"));
    page.push_str("\n| code | finds |\n|---|---|\n");
    for &code in Code::ALL {
        let _ = writeln!(
            page,
            "| [`{code}`](#{code}) | {} |",
            code.explanation().summary
        );
    }
    page.extend(
        Code::ALL
            .iter()
            .map(|code| format!("\n{}", code.manual_entry())),
    );
    page
}
