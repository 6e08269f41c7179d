//! Context distribution clustering: Clark 2001, "Unsupervised induction of stochastic context-free grammars
//! using distributional clustering".

mod clusters;
mod information;
mod options;
mod sequences;
mod text;

use grammar_dsl::TerminalId;
use grammar_dsl::diagnostics::wording::counted;

pub use options::Cdc;

use super::common::classes::word_classes;
use super::common::untyped::lean::lean;
use super::common::untyped::rules::{RuleCounts, Sym, start_symbol, symbols_of};
use super::{LearnError, Learned, Learner, Run};
use crate::corpus::Corpus;
use information::Information;
use sequences::Sequence;
use text::Text;

/// The paper has 12 million tags, a cut-off of 5,000, and 100 clusters for the 753 sequences above it.
const TOKENS_FOR_EACH_OCCURRENCE: usize = 2400;
const SEQUENCES_IN_A_CLUSTER: f64 = 7.53;
const LEAST_CUTOFF: usize = 10;
/// Clusters that are widened afterwards start smaller.
const SEQUENCES_IN_A_CORE: f64 = 4.0;
/// On the side to which phrases nest, a phrase meets the edge of a sentence at least so often, against any tag.
const LEAST_AT_THE_EDGE: f64 = 1.6;
const ROUNDS_BETWEEN_FRESH_PARSES: usize = 5;
/// Nats for each fragment of a partial parse, so that a phrase takes in what it can.
const FRAGMENT_COST: f64 = 4.0;
/// Nats for each symbol of a rule, in the posterior by which runs are compared.
const ALPHA: f64 = 3.0;

/// Sequences with like contexts, the most frequent first.
struct Cluster<'a> {
    members: Vec<&'a Sequence>,
    information: Information,
    /// The description length that rewriting them saves, in nats.
    saving: f64,
}

impl Learner for Cdc {
    /// Section 6.
    fn learn(&self, corpus: &Corpus, run: &mut Run<'_>) -> Result<Learned, LearnError> {
        let (words, most_tags) = (corpus.vocabulary_size(), 2 * usize::from(self.classes));
        let classes = word_classes(
            corpus,
            if words > most_tags {
                self.classes.into()
            } else {
                words
            },
            run.cancel(),
        );
        let mut text = Text::new(
            corpus,
            &classes,
            if self.plain_phrases {
                0.0
            } else {
                FRAGMENT_COST
            },
        );
        let nests_to_the_right =
            lean(corpus.sentences().map(symbols_of), words <= most_tags) >= 0.0;
        let least_at_the_edge =
            LEAST_AT_THE_EDGE * corpus.len() as f64 / corpus.token_count() as f64;
        let cutoff = self.cutoff.map_or(
            (corpus.token_count() / TOKENS_FOR_EACH_OCCURRENCE).max(LEAST_CUTOFF),
            |cutoff| cutoff as usize,
        );
        let mut names: Vec<&str> = vec![""; text.tags as usize];
        classes
            .iter()
            .enumerate()
            .rev()
            .for_each(|(word, &class)| names[class] = corpus.word(TerminalId::from_index(word)));
        let (mut notes, mut rounds) = (Vec::new(), 0);
        while rounds < self.rounds && !run.is_cancelled() {
            run.report(
                rounds as f64 / self.rounds as f64,
                format_args!("{}", counted(text.rules.0.len(), "rule")),
            );
            let mut sequences = sequences::frequent(&text, cutoff);
            if !self.plain_phrases {
                sequences.retain(|sequence| {
                    sequence.edge_share(&text, nests_to_the_right) >= least_at_the_edge
                });
            }
            let clusters = self.clusters_of(&sequences, &text, run);
            if self.show_clusters && rounds == 0 {
                notes.extend(clusters.iter().map(|cluster| cluster.description(&names)));
            }
            let mut valid = clusters
                .iter()
                .filter(|cluster| cluster.information.is_valid() && cluster.saving > 0.0);
            let Some(best) = valid.next() else { break };
            rounds += 1;
            if self.plain_phrases {
                text.add_rules(&best.members);
                continue;
            }
            text.add_rules(&clusters::widened(&best.members, &sequences));
            if rounds % ROUNDS_BETWEEN_FRESH_PARSES == 0 && !run.is_cancelled() {
                text.parse_afresh();
            }
        }
        notes.push(format!(
            "{} with a cut-off of {cutoff}",
            counted(rounds, "round")
        ));
        notes.extend(
            (words > most_tags).then(|| format!("the words were put in {} classes", text.tags)),
        );
        let rules = all_rules(&text, corpus, &classes);
        let gain = rules.log_posterior(ALPHA) - RuleCounts::listing(corpus).log_posterior(ALPHA);
        Ok(Learned {
            notes,
            log_posterior: Some(gain),
            ..Learned::new(rules.grammar(corpus))
        })
    }

    fn flags(&self) -> String {
        self.to_flags()
    }
}

impl Cdc {
    /// The clusters, the one that saves most first.
    fn clusters_of<'a>(
        &self,
        sequences: &'a [Sequence],
        text: &Text,
        run: &mut Run<'_>,
    ) -> Vec<Cluster<'a>> {
        let size = if self.plain_phrases {
            SEQUENCES_IN_A_CLUSTER
        } else {
            SEQUENCES_IN_A_CORE
        };
        let count = self
            .clusters
            .map_or((sequences.len() as f64 / size).ceil() as usize, usize::from);
        let (costs, background) = (
            text.symbol_costs(),
            information::Background::new(text, sequences, self.plain_information),
        );
        let cluster = |members: Vec<&'a Sequence>| {
            let saving = members
                .iter()
                .map(|member| member.saving(&costs, text.length()))
                .sum();
            Cluster {
                information: background.information_of(&members),
                members,
                saving,
            }
        };
        let mut clusters: Vec<Cluster<'a>> = clusters::k_means(sequences, count, &mut run.rng)
            .into_iter()
            .map(cluster)
            .collect();
        clusters.sort_by(|a, b| b.saving.total_cmp(&a.saving));
        clusters
    }
}

impl Cluster<'_> {
    /// A row of the paper's Table 4.
    fn description(&self, names: &[&str]) -> String {
        let spell = |member: &&Sequence| {
            member
                .symbols
                .iter()
                .map(|&tag| names[tag as usize])
                .collect::<Vec<&str>>()
                .join(" ")
        };
        let Information {
            actual, expected, ..
        } = self.information;
        let (verdict, members) = (
            if self.information.is_valid() {
                "valid"
            } else {
                "rejected"
            },
            self.members.iter().take(3).map(spell),
        );
        format!(
            "cluster {verdict}, MI {actual:.3} against {expected:.3} expected: {}",
            members.collect::<Vec<String>>().join("; ")
        )
    }
}

/// The phrases, a start rule for each sentence as far as it is reduced, and the word classes if there are any.
fn all_rules(text: &Text, corpus: &Corpus, classes: &[usize]) -> RuleCounts {
    let (start, mut rules) = (start_symbol(corpus), RuleCounts::default());
    let renumbered = |symbols: &[Sym]| -> Vec<Sym> {
        symbols
            .iter()
            .map(|&symbol| {
                if text.tags == start && symbol < start {
                    symbol
                } else {
                    start + 1 + symbol
                }
            })
            .collect()
    };
    text.sentences()
        .for_each(|sentence| _ = rules.add(start, &renumbered(sentence), 1.0));
    text.rules.iter().for_each(|(rule, count)| {
        _ = rules.add(start + 1 + rule[0], &renumbered(&rule[1..]), count)
    });
    for word in corpus.sentences().flatten().filter(|_| text.tags < start) {
        rules.add(
            start + 1 + classes[word.index()] as Sym,
            &[word.index() as Sym],
            1.0,
        );
    }
    rules
}
