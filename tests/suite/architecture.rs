//! Imports run one way: down the list of modules in lib.rs, and in no circle among the files of a module.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// A file's code, without its comments and tests.
fn code(path: &Path) -> String {
    let text = std::fs::read_to_string(path).unwrap();
    let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    before_tests.lines().map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join("\n")
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The names that follow a prefix such as `crate::`, alone or in braces.
fn names_after<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let names = |rest: &'a str| match rest.strip_prefix('{') {
        Some(list) => words(list.split('}').next().unwrap()).collect(),
        None => words(rest).take(1).collect::<Vec<_>>(),
    };
    code.split(prefix).skip(1).flat_map(names).collect()
}

fn source_files(pattern: &str) -> Vec<PathBuf> {
    let found = glob::glob(&format!("{}/src/{pattern}", glob::Pattern::escape(env!("CARGO_MANIFEST_DIR")))).unwrap();
    found.map(Result::unwrap).filter(|path| !path.ends_with("tests.rs")).collect()
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap().to_str().unwrap().to_owned()
}

/// The files that are in a circle of imports, or import one that is.
fn entangled(mut imports: BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    while let Some((free, _)) = imports.iter().find(|(_, used)| used.iter().all(|file| !imports.contains_key(file))) {
        imports.remove(&free.clone());
    }
    imports.into_keys().collect()
}

#[test]
fn no_module_imports_a_later_one() {
    let library = code(&source_files("lib.rs")[0]);
    let order: Vec<&str> = library
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'))
        .collect();
    assert!(order.len() > 15);
    for (rank, module) in order.iter().enumerate() {
        let files = [source_files(&format!("{module}.rs")), source_files(&format!("{module}/**/*.rs"))].concat();
        assert!(!files.is_empty(), "{module}");
        for file in files {
            for used in names_after(&code(&file), "crate::") {
                assert!(order[..=rank].contains(&used), "{} imports {used}", file.display());
            }
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for face in source_files("**/mod.rs") {
        let (folder, exports) = (face.parent().unwrap(), code(&face));
        let siblings: Vec<PathBuf> =
            source_files("**/*.rs").into_iter().filter(|file| file.parent() == Some(folder) && *file != face).collect();
        let mut imports = BTreeMap::new();
        for file in &siblings {
            let own = code(file);
            let used =
                [names_after(&own, "super::"), names_after(&own, &format!("crate::{}::", stem(folder)))].concat();
            let is_used = |other: &String| {
                let exported = names_after(&exports, &format!("use {other}::"));
                used.iter().any(|name| name == other || exported.contains(name))
            };
            imports.insert(stem(file), siblings.iter().map(|other| stem(other)).filter(is_used).collect());
        }
        assert_eq!(entangled(imports), [""; 0], "in {}", folder.display());
    }
}

#[test]
fn a_circle_would_be_noticed() {
    let graph = |edges: &[(&str, &str)]| edges.iter().map(|(a, b)| (a.to_string(), [b.to_string()].into())).collect();
    assert_eq!(entangled(graph(&[("a", "b"), ("b", "c"), ("c", "a"), ("d", "e")])), ["a", "b", "c"]);
    assert_eq!(names_after("use super::{A, b}; super::c::d()", "super::"), ["A", "b", "c"]);
}
