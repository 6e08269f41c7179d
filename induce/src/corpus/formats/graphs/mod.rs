//! Treebanks whose branches may cross: the NEGRA export format and TIGER XML.

mod export;
mod graph;
mod tiger;
mod xml;

pub(super) use export::{Export, recognizes as is_export};
pub(super) use graph::{Node, Untangler};
pub(super) use tiger::{Tiger, recognizes as is_tiger};
