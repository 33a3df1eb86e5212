//! No modules of a crate import each other in a circle.
//!
//! A module imports another if any path in its code leads there, through re-exports or not. The
//! sources are read as text, which relies on rustfmt's layout of `mod` items.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The source folder and the root file of each crate that must have no circle.
const CRATES: [(&str, &str); 4] = [
    ("crates/wdfa-graph/src", "lib.rs"),
    ("crates/wdfa-index/src", "lib.rs"),
    ("crates/wdfa-build/src", "lib.rs"),
    ("crates/cli/src", "main.rs"),
];

/// The code of each module, by a name such as `crate::graph::load`.
type Sources = BTreeMap<String, String>;

/// Adds `module` and the modules below it, without comments and test modules. `read` gives the text
/// of a module that has a file.
fn load(module: &str, text: &str, read: &dyn Fn(&str) -> String, sources: &mut Sources) {
    let mut code = String::new();
    let mut is_test = false;
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        let line = line.split("//").next().unwrap();
        if let Some((_, declared)) = line.split_once("mod ").filter(|_| !line.starts_with(' ')) {
            let child = format!("{module}::{}", declared.trim_end_matches([';', '{', ' ']));
            let body = if declared.ends_with('{') {
                lines.by_ref().take_while(|&line| line != "}").collect::<Vec<_>>().join("\n")
            } else {
                read(&child)
            };
            if !is_test {
                load(&child, &body, read, sources);
            }
        } else {
            code += line;
            code.push('\n');
        }
        is_test = line == "#[cfg(test)]";
    }
    sources.entry(module.to_owned()).or_default().push_str(&code);
}

/// Every path in `code`, with the name that it has there. Groups such as `a::{b, c as d}` are expanded.
fn paths(code: &str) -> Vec<(String, String)> {
    let is_in_path = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == ':';
    let mut found: Vec<(String, String)> = Vec::new();
    let mut prefixes: Vec<String> = Vec::new();
    let mut is_renaming = false;
    for piece in code.split_inclusive(|letter| !is_in_path(letter)) {
        let word = piece.trim_end_matches(|letter| !is_in_path(letter));
        let path = prefixes.last().cloned().unwrap_or_default() + word;
        if piece.ends_with("::{") {
            prefixes.push(path);
        } else if is_renaming {
            found.last_mut().unwrap().1 = word.to_owned();
        } else if !word.is_empty() && word != "as" && path.contains("::") {
            let path = path.trim_end_matches("::self");
            found.push((path.to_owned(), path.rsplit("::").next().unwrap().to_owned()));
        }
        is_renaming = word == "as" && code.starts_with("use ") && !found.is_empty();
        if piece.ends_with('}') {
            prefixes.pop();
        }
    }
    found
}

/// The path by which a `use` item of `code` imports `name`.
fn import_of(name: &str, code: &str) -> Option<String> {
    let starts = code.match_indices("use ").map(|(start, _)| start);
    let starts = starts.filter(|&start| !code[..start].ends_with(char::is_alphanumeric));
    let items = starts.filter_map(|start| code[start..].split(';').next());
    let mut imports = items.flat_map(paths);
    // In `use memchr::memchr`, the first name is a crate, and following it would never end.
    let leads_on = |path: &str| path.split("::").next() != Some(name);
    imports.find(|(path, alias)| alias == name && leads_on(path)).map(|(path, _)| path)
}

/// The module that defines what `path` names in `module`. A path into another crate stays in `module`.
fn resolve(path: &str, module: &str, sources: &Sources) -> String {
    let (first, rest) = path.split_once("::").unwrap_or((path, ""));
    let child = format!("{module}::{first}");
    match first {
        "" => module.to_owned(),
        "crate" => resolve(rest, "crate", sources),
        "self" => resolve(rest, module, sources),
        "super" => resolve(rest, module.rsplit_once("::").unwrap().0, sources),
        _ if sources.contains_key(&child) => resolve(rest, &child, sources),
        _ => match import_of(first, &sources[module]) {
            Some(import) => resolve(&format!("{import}::{rest}"), module, sources),
            None => module.to_owned(),
        },
    }
}

/// The modules along one circle of imports, if there is any.
fn find_circle(root: &str, read: &dyn Fn(&str) -> String) -> Option<Vec<String>> {
    let mut sources = Sources::new();
    load("crate", root, read, &mut sources);
    let mut imports: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();
    for (module, code) in &sources {
        let targets = paths(code).into_iter().map(|(path, _)| resolve(&path, module, &sources));
        imports.insert(module, targets.filter(|target| target != module).collect());
    }
    assert!(imports.values().any(|targets| !targets.is_empty()), "no import was found");

    // Peel off the modules that import nothing. Each one that is left then imports another of them.
    while let Some((&lowest, _)) = imports.iter().find(|(_, targets)| targets.is_empty()) {
        imports.remove(lowest);
        for targets in imports.values_mut() {
            targets.remove(lowest);
        }
    }
    let mut walk = vec![imports.keys().next()?.to_string()];
    loop {
        let next = imports[walk.last()?.as_str()].first()?;
        match walk.iter().position(|module| module == next) {
            Some(start) => return Some(walk.split_off(start)),
            None => walk.push(next.clone()),
        }
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    for (folder, root) in CRATES {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        let read_file = |name: &str| std::fs::read_to_string(folder.join(name));
        let read = |module: &str| {
            let stem = module.trim_start_matches("crate::").replace("::", "/");
            let text = read_file(&format!("{stem}.rs"));
            text.or_else(|_| read_file(&format!("{stem}/mod.rs"))).expect(module)
        };
        assert_eq!(find_circle(&read_file(root).unwrap(), &read), None, "in {}", folder.display());
    }
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let circle_with = |low: &str| {
        let read = |module: &str| match module {
            "crate::high" => "use crate::low::Low;\npub struct High(Low);".to_owned(),
            _ => low.to_owned(),
        };
        let root = "mod high;\nmod low;\npub use high::{High, High as Top};\npub struct Root;";
        find_circle(root, &read).map(|modules| modules.join(" "))
    };
    for low in [
        "use crate::high::High;",
        "use crate::{Top, high::High};",
        "use crate::Top;",
        "use super::high::{self};",
        "fn make() -> crate::high::High {}",
    ] {
        assert_eq!(circle_with(low).as_deref(), Some("crate::high crate::low"), "{low}");
    }
    assert_eq!(circle_with("use super::Root;").as_deref(), Some("crate crate::high crate::low"));
    assert_eq!(circle_with("/// See [`crate::High`].\npub struct Low;"), None);
    assert_eq!(circle_with("#[cfg(test)]\nmod tests {\n    use crate::High;\n}"), None);
}
