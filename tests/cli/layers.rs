//! Dependencies point one way, in the order of the tables in `docs/architecture.md`.

use std::path::Path;

use crate::support::*;

/// The modules in the first column of each row under a heading.
fn layers(page: &str, heading: &str) -> Vec<Vec<String>> {
    let section = page.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let first_cells =
        section.lines().filter(|line| line.starts_with("| `")).map(|line| line.split('|').nth(1).unwrap());
    first_cells.map(|cell| cell.split('`').skip(1).step_by(2).map(String::from).collect()).collect()
}

#[test]
fn each_layer_uses_only_those_above_it() {
    let root = checkout();
    let page = std::fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    for (folder, heading) in [("core/src", "The core"), ("planner/src", "The planner"), ("board/src", "The board")] {
        let (folder, layers) = (root.join(folder), layers(&page, heading));
        let layer_of = |module: &str| layers.iter().position(|layer| layer.iter().any(|name| name == module));
        for file in files_under(&folder).into_iter().filter(|file| !file.ends_with("lib.rs")) {
            let module = Path::new(file.strip_prefix(&folder).unwrap().iter().next().unwrap()).file_stem().unwrap();
            let own = layer_of(module.to_str().unwrap()).unwrap_or_else(|| panic!("{module:?} is not on the map"));
            let text = std::fs::read_to_string(&file).unwrap();
            let code = text.lines().filter(|line| !line.trim().starts_with("//"));
            for path in code.flat_map(|line| line.split("crate::").skip(1)) {
                let used = path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
                assert!(layer_of(used).is_some_and(|layer| layer <= own), "{} uses crate::{path}", file.display());
            }
        }
    }
}

#[test]
fn the_library_names_no_flag_of_the_command() {
    for file in files_under(&checkout().join("planner/src")) {
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.lines().filter(|line| !line.trim().starts_with("//"));
        let names_one =
            |line: &&str| line.split(" --").skip(1).any(|rest| rest.chars().take(3).all(char::is_alphabetic));
        assert_eq!(Vec::from_iter(code.filter(names_one)), [""; 0], "{}", file.display());
    }
}
