//! Figures as a table and as JSON.

use serde_json::{Map, Value};

use super::measures::Measure;
use crate::table::Table;

/// The same figures in both formats.
pub(super) struct Report {
    pub(super) fields: Map<String, Value>,
    pub(super) text: String,
}

impl Report {
    /// The grammar's measures are fields of their own, and each baseline's are under its name.
    pub(super) fn new<Scores>(
        measures: &[Measure<Scores>],
        own: &Scores,
        baselines: &[(&str, &Scores)],
    ) -> Self {
        let fields_of = |scores: &Scores| {
            measures
                .iter()
                .map(|(name, _, take)| (name.to_string(), take(scores)))
                .collect()
        };
        let mut fields: Map<String, Value> = fields_of(own);
        for (name, scores) in baselines {
            fields.insert(name.replace('-', "_"), Value::Object(fields_of(scores)));
        }
        let mut table = Table::default();
        if !baselines.is_empty() {
            let mut header = vec!["", "grammar"];
            header.extend(baselines.iter().map(|&(name, _)| name));
            table.row(header);
        }
        for (name, label, take) in measures {
            let mut row = vec![label.to_string(), shown(name, &take(own))];
            for (_, scores) in baselines {
                row.push(shown(name, &take(scores)));
            }
            table.row(row);
        }
        Self {
            fields,
            text: table.to_string(),
        }
    }

    /// One row for each field, label and value.
    pub(super) fn of_figures(figures: Vec<(&str, &str, Value)>) -> Self {
        let mut fields = Map::new();
        let mut table = Table::default();
        for (name, label, value) in figures {
            table.row([label.to_owned(), shown(name, &value)]);
            fields.insert(name.to_owned(), value);
        }
        Self {
            fields,
            text: table.to_string(),
        }
    }

    pub(super) fn add_section(&mut self, heading: &str, section: Self) {
        self.fields.extend(section.fields);
        self.text += &format!("\n{heading}\n{}", section.text);
    }

    pub(super) fn add(&mut self, name: &str, value: impl Into<Value>, line: Option<String>) {
        self.fields.insert(name.to_owned(), value.into());
        if let Some(line) = line {
            self.text += &format!("{line}\n");
        }
    }
}

/// The value of the field `name`, as a table shows it.
fn shown(name: &str, value: &Value) -> String {
    match value {
        Value::Number(number) if number.is_f64() => {
            format!("{:.3}", number.as_f64().unwrap_or_default())
        }
        Value::Bool(true) => "yes".to_owned(),
        Value::Bool(false) => "no".to_owned(),
        Value::Null if name == "kl_divergence" => "infinite".to_owned(),
        Value::Null if name == "isomorphic" => "undecided".to_owned(),
        Value::Null => "none".to_owned(),
        other => other.to_string(),
    }
}
