//! Our own format.

use crate::language::notations::notation::{Method, Reader};

pub(super) const READER: Reader = Reader {
    name: "pcfg",
    aliases: &[],
    title: "NLTK or .pcfg format",
    summary: "Our own format",
    method: Method::Ours,
};
