//! No modules of one folder import each other in a ring. That the layers use only those before them
//! is proved by compiling them alone, in `grammar-dsl/tests/layers`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module or an item, from the crate's root.
type Name = Vec<String>;

/// The paths that each module imports, as written.
struct Imports(BTreeMap<Name, Vec<Name>>);

impl Imports {
    fn add_folder(&mut self, folder: &Path, module: &Name) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            let mut name = module.clone();
            if !["mod", "lib"].contains(&stem) {
                name.push(stem.to_owned());
            }
            if path.is_dir() {
                self.add_folder(&path, &name);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                self.add_file(name, &fs::read_to_string(&path).unwrap());
            }
        }
    }

    fn add_file(&mut self, module: Name, text: &str) {
        let mut paths = Vec::new();
        for start in [
            "\nuse ",
            "\npub use ",
            "\npub(crate) use ",
            "\npub(super) use ",
        ] {
            for rest in format!("\n{text}").split(start).skip(1) {
                paths.extend(paths_in(rest.split(';').next().unwrap()));
            }
        }
        self.0.insert(module, paths);
    }

    /// The module that defines what `path` names in `module`, through any re-exports.
    fn home_of(&self, module: &Name, path: &[String]) -> Name {
        let mut here = module.clone();
        for segment in path {
            let child = [here.clone(), vec![segment.clone()]].concat();
            if segment == "crate" {
                here.clear();
            } else if segment == "super" {
                here.pop();
            } else if self.0.contains_key(&child) {
                here = child;
            } else {
                let is_source = |other: &&Name| {
                    other.len() > 1 && other.last() == Some(segment) && *other != path
                };
                return match self.0[&here].iter().find(is_source) {
                    Some(source) => self.home_of(&here, source),
                    None => here,
                };
            }
        }
        here
    }

    /// For each file or folder, the others in the same folder that it uses.
    fn between_siblings(&self) -> BTreeMap<Name, BTreeSet<Name>> {
        let mut uses: BTreeMap<Name, BTreeSet<Name>> = BTreeMap::new();
        for (module, paths) in &self.0 {
            for path in paths {
                let home = self.home_of(module, path);
                if let Some(fork) = module
                    .iter()
                    .zip(&home)
                    .position(|(one, other)| one != other)
                {
                    uses.entry(module[..=fork].to_vec())
                        .or_default()
                        .insert(home[..=fork].to_vec());
                }
            }
        }
        uses
    }

    /// The modules that lead back to themselves.
    fn on_rings(&self) -> Vec<String> {
        let uses = self.between_siblings();
        let mut on_rings = Vec::new();
        for (module, used) in &uses {
            let mut reached = BTreeSet::new();
            let mut agenda: Vec<&Name> = used.iter().collect();
            while let Some(next) = agenda.pop() {
                if reached.insert(next) {
                    agenda.extend(uses.get(next).into_iter().flatten());
                }
            }
            if reached.contains(module) {
                on_rings.push(module.join("::"));
            }
        }
        on_rings
    }
}

/// `a::b` and `a::c::d`, from `a::{b, c::d}`.
fn paths_in(tree: &str) -> Vec<Name> {
    let mut paths = Vec::new();
    let mut path = Name::new();
    let mut prefix_lengths = vec![0];
    for piece in tree.split_inclusive(['{', '}', ',']) {
        let segments = piece.trim_end_matches(['{', '}', ',']).split("::");
        path.extend(
            segments
                .map(|segment| segment.trim().to_owned())
                .filter(|segment| !segment.is_empty()),
        );
        if piece.ends_with('{') {
            prefix_lengths.push(path.len());
            continue;
        }
        if path.len() > prefix_lengths[prefix_lengths.len() - 1] {
            paths.push(path.clone());
        }
        if piece.ends_with('}') {
            prefix_lengths.pop();
        }
        path.truncate(prefix_lengths[prefix_lengths.len() - 1]);
    }
    paths
}

#[test]
fn a_ring_is_found_through_a_re_export() {
    let mut imports = Imports(BTreeMap::new());
    imports.add_file(vec![], "pub use b::{B, inner::C};");
    imports.add_file(vec!["a".into()], "use crate::B;\nuse std::fmt;");
    imports.add_file(vec!["b".into()], "use super::{a::A, c};");
    imports.add_file(vec!["c".into()], "use std::io;");
    assert_eq!(imports.on_rings(), ["a", "b"]);
}

#[test]
fn no_modules_import_each_other_in_a_ring() {
    for source in ["../grammar-dsl/src", "../lsp/src"] {
        let mut imports = Imports(BTreeMap::new());
        imports.add_folder(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join(source),
            &Name::new(),
        );
        assert_eq!(imports.on_rings(), Vec::<String>::new(), "in {source}");
    }
}
