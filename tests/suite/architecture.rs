//! Imports run one way: down the list of modules in each lib.rs, and in no circle among files. Options stay on top.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

const SOURCE_FOLDERS: [&str; 3] = ["crates/core/src", "crates/io/src", "src"];

/// The code of each file of a crate, without comments and tests, by its module's path.
type Modules = BTreeMap<Vec<String>, String>;

fn modules(folder: &str) -> Modules {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let pattern = format!("{}/**/*.rs", glob::Pattern::escape(root.to_str().unwrap()));
    let mut modules = Modules::new();
    for file in glob::glob(&pattern).unwrap().map(Result::unwrap) {
        let relative: PathBuf = file.strip_prefix(&root).unwrap().with_extension("");
        let mut path: Vec<String> = relative.iter().map(|part| part.to_str().unwrap().to_owned()).collect();
        path.retain(|part| part != "mod" && part != "lib");
        if path.last().is_none_or(|name| !name.ends_with("tests") && name != "main") {
            modules.insert(path, code(&std::fs::read_to_string(file).unwrap()));
        }
    }
    assert!(modules.len() > 50, "{folder}");
    modules
}

fn code(text: &str) -> String {
    let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    before_tests.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The paths that follow a prefix such as `crate::`. One that ends in braces gives a path for each name in them.
fn paths_after(code: &str, prefix: &str) -> Vec<Vec<String>> {
    let mut paths = Vec::new();
    for rest in code.split(prefix).skip(1) {
        let (stem, after) = rest.split_at(rest.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap());
        let stem: Vec<String> = words(stem).map(str::to_owned).collect();
        match after.strip_prefix('{').and_then(|list| list.split('}').next()) {
            Some(list) => paths.extend(words(list).map(|name| [&stem[..], &[name.to_owned()]].concat())),
            None => paths.push(stem),
        }
    }
    paths
}

/// The files that each file imports. A mod.rs imports all that it declares.
fn imports(modules: &Modules) -> BTreeMap<Vec<String>, BTreeSet<Vec<String>>> {
    let file_of = |mut path: Vec<String>| {
        while !modules.contains_key(&path) {
            path.pop();
        }
        path
    };
    let of_module = |(module, code): (&Vec<String>, &String)| {
        let parent = &module[..module.len().saturating_sub(1)];
        let relative = paths_after(code, "super::").into_iter().map(|path| [parent, &path].concat());
        let mut used: BTreeSet<_> = relative.chain(paths_after(code, "crate::")).map(file_of).collect();
        used.extend(
            modules.keys().filter(|other| other.len() == module.len() + 1 && other.starts_with(module)).cloned(),
        );
        used.remove(module);
        (module.clone(), used)
    };
    modules.iter().map(of_module).collect()
}

/// The files that are in a circle of imports, or import one that is.
fn entangled(modules: &Modules) -> Vec<String> {
    let mut imports = imports(modules);
    while let Some((free, _)) = imports.iter().find(|(_, used)| used.iter().all(|file| !imports.contains_key(file))) {
        imports.remove(&free.clone());
    }
    imports.into_keys().map(|path| path.join("/")).collect()
}

#[test]
fn no_module_imports_a_later_one() {
    for folder in SOURCE_FOLDERS {
        let modules = modules(folder);
        let declared = modules[&Vec::new()].lines().map(|line| line.trim_start_matches("pub "));
        let order: Vec<&str> = declared.filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
        let rank = |path: &[String]| order.iter().position(|name| Some(*name) == path.first().map(String::as_str));
        for (module, used) in imports(&modules).iter().filter(|(module, _)| !module.is_empty()) {
            for other in used {
                assert!(rank(other).is_some() && rank(other) <= rank(module), "{module:?} imports {other:?}");
            }
        }
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    for folder in SOURCE_FOLDERS {
        assert_eq!(entangled(&modules(folder)), [""; 0], "in {folder}");
    }
}

#[test]
fn a_circle_would_be_noticed() {
    let tangle = |a: &str, b: &str| {
        let files = [("", ""), ("m", ""), ("m/a", a), ("m/b", b)];
        entangled(&files.map(|(path, code)| (words(path).map(str::to_owned).collect(), code.to_owned())).into())
    };
    assert_eq!(tangle("use super::b::B;", ""), [""; 0]);
    assert_eq!(tangle("use super::{b, a};", "crate::m::a::f();"), ["", "m", "m/a", "m/b"]);
    // Through mod.rs.
    assert_eq!(tangle("use super::B;", ""), ["", "m", "m/a"]);
}

#[test]
fn only_the_faces_know_the_settings_and_how_options_are_spelled() {
    let faces = ["", "settings", "map/input", "map/dataset", "map/streaming", "viewer", "cli", "bindings"];
    let speakers = ["spelling", "settings", "viewer", "cli"];
    let is_among = |module: &[String], list: &[&str]| {
        list.iter().any(|name| module.join("/") == *name || module.first().is_some_and(|first| first == name))
    };
    for (module, code) in SOURCE_FOLDERS.into_iter().flat_map(modules) {
        let has_flag = code.split("--").skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase()));
        assert!(is_among(&module, &faces) || words(&code).all(|word| word != "Settings"), "{module:?}");
        assert!(is_among(&module, &speakers) || !has_flag, "{module:?}");
    }
}
