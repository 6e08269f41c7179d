//! Cuts a sentence into chunks: short runs of tags that belong together, and that can stand where sentences can.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::tags::Tag;

/// Longer sequences are not counted, which bounds the memory.
const LONGEST_CHUNK: usize = 6;
/// The pointwise mutual information, in nats, that each two neighbours in a chunk must exceed.
const LEAST_INFORMATION: f64 = 0.8;
/// A phrase can stand where sentences begin, and where they end. These are the least [`Chunker::edge_rate`]s.
const LEAST_BEGINNING_RATE: f64 = 0.3;
const LEAST_ENDING_RATE: f64 = 1.2;
/// For how many occurrences the rate of a shorter sequence counts in that of a longer one.
const SMOOTHING: f64 = 3.0;

/// An edge of a sentence.
#[derive(Clone, Copy)]
enum Edge {
    Beginning,
    End,
}

/// How often a sequence of tags occurs.
#[derive(Clone, Copy, Default)]
struct Occurrences {
    anywhere: f64,
    at_the_beginning: f64,
    at_the_end: f64,
}

/// The best way to cut the rest of a sentence, from some position on.
#[derive(Clone, Copy)]
struct Cut {
    /// Of all its chunks together.
    cohesion: f64,
    end_of_first_chunk: usize,
}

/// The counts of all short sequences of tags. Each distinct sentence counts once.
#[derive(Default)]
pub(super) struct Chunker<'a> {
    sequences: FxHashMap<&'a [Tag], Occurrences>,
    sentences: f64,
    tokens: f64,
}

impl<'a> Chunker<'a> {
    pub(super) fn new(sentences: &'a [Vec<Tag>]) -> Self {
        let mut chunker = Self::default();
        for tags in sentences {
            chunker.count(tags);
        }
        chunker
    }

    fn count(&mut self, tags: &'a [Tag]) {
        self.sentences += 1.0;
        self.tokens += tags.len() as f64;
        for length in 1..=LONGEST_CHUNK {
            for (start, sequence) in tags.windows(length).enumerate() {
                let occurrences = self.sequences.entry(sequence).or_default();
                occurrences.anywhere += 1.0;
                if start == 0 {
                    occurrences.at_the_beginning += 1.0;
                }
                if start + length == tags.len() {
                    occurrences.at_the_end += 1.0;
                }
            }
        }
    }

    fn occurrences(&self, sequence: &[Tag]) -> Occurrences {
        self.sequences.get(sequence).copied().unwrap_or_default()
    }

    /// By how much the pointwise mutual information of two neighbours exceeds the least for a chunk. Among N tokens,
    /// that information is ln(P(a b) / (P(a) P(b))) = ln(n(a b) N / (n(a) n(b))).
    fn cohesion(&self, first: Tag, second: Tag) -> f64 {
        let count = |sequence: &[Tag]| self.occurrences(sequence).anywhere;
        let ratio = count(&[first, second]) * self.tokens / count(&[first]) / count(&[second]);
        ratio.ln() - LEAST_INFORMATION
    }

    /// How many times likelier a sequence is to stand at an edge of its sentence than a token is.
    ///
    /// Of N tokens in S sentences, a token stands there with the chance S / N. So a sequence that does so in e of its n
    /// occurrences has the rate (e N / S) / n. A rare sequence says little, so it gets `SMOOTHING` more occurrences at
    /// the rate of the same sequence without the tag that is furthest from that edge.
    fn edge_rate(&self, sequence: &[Tag], edge: Edge) -> f64 {
        if sequence.is_empty() {
            return 1.0;
        }
        let occurrences = self.occurrences(sequence);
        let (at_the_edge, shorter) = match edge {
            Edge::Beginning => (
                occurrences.at_the_beginning,
                &sequence[..sequence.len() - 1],
            ),
            Edge::End => (occurrences.at_the_end, &sequence[1..]),
        };
        let observed = at_the_edge * self.tokens / self.sentences;
        let assumed = SMOOTHING * self.edge_rate(shorter, edge);
        (observed + assumed) / (occurrences.anywhere + SMOOTHING)
    }

    fn can_be_a_phrase(&self, sequence: &[Tag]) -> bool {
        self.edge_rate(sequence, Edge::Beginning) >= LEAST_BEGINNING_RATE
            && self.edge_rate(sequence, Edge::End) >= LEAST_ENDING_RATE
    }

    /// The chunks of a sentence that have the most cohesion in all, by dynamic programming from its end. A single tag
    /// is always a chunk, with a cohesion of 0.
    pub(super) fn chunks(&self, tags: &[Tag]) -> Vec<Range<usize>> {
        let nothing_left = Cut {
            cohesion: 0.0,
            end_of_first_chunk: tags.len(),
        };
        let mut best = vec![nothing_left; tags.len() + 1];
        for start in (0..tags.len()).rev() {
            best[start] = self.best_cut(tags, start, &best);
        }

        let mut chunks = Vec::new();
        let mut start = 0;
        while start < tags.len() {
            let end = best[start].end_of_first_chunk;
            chunks.push(start..end);
            start = end;
        }
        chunks
    }

    /// `later` has the best cut from each position after `start`.
    fn best_cut(&self, tags: &[Tag], start: usize, later: &[Cut]) -> Cut {
        let mut best = Cut {
            cohesion: later[start + 1].cohesion,
            end_of_first_chunk: start + 1,
        };
        let mut within_chunk = 0.0;
        for end in start + 2..=tags.len().min(start + LONGEST_CHUNK) {
            let of_last_pair = self.cohesion(tags[end - 2], tags[end - 1]);
            if of_last_pair <= 0.0 {
                break;
            }
            within_chunk += of_last_pair;
            let cohesion = within_chunk + later[end].cohesion;
            if cohesion > best.cohesion && self.can_be_a_phrase(&tags[start..end]) {
                best = Cut {
                    cohesion,
                    end_of_first_chunk: end,
                };
            }
        }
        best
    }
}
