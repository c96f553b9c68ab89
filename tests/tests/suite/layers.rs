//! Imports between modules run one way, in every crate.

use proc_macro2::{TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

type Module = Vec<String>;
/// Each module's imports, as paths from the crate's root.
type Imports = BTreeMap<Module, Vec<Module>>;

const CRATES: [&str; 4] =
    ["dp-macros/compiler/src", "dp-macros/plan/src", "dp-runtime/src", "leuvenshtein/src"];

const RUNTIME_LAYERS: [&str; 10] = [
    "base", "crypto", "data", "format", "backend", "circuit", "engines", "output", "schedule",
    "api",
];

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The source of each module in a folder, without its tests.
fn sources(folder: &Path, module: &[String], found: &mut BTreeMap<Module, String>) {
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = [module, std::slice::from_ref(&name)].concat();
        match (name.as_str(), path.extension()) {
            ("tests" | "bin", _) => {}
            _ if path.is_dir() => sources(&path, &own, found),
            (_, Some(extension)) if extension == "rs" => {
                let text = std::fs::read_to_string(&path).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned();
                found.insert(
                    if ["mod", "lib", "main"].contains(&&*name) { module.to_vec() } else { own },
                    code,
                );
            }
            _ => {}
        }
    }
}

/// The paths that continue `path` with these tokens, which may branch in braces.
fn continuations(mut path: Module, tokens: &[TokenTree]) -> Vec<Module> {
    match tokens {
        [TokenTree::Ident(name), rest @ ..] => {
            match name.to_string().as_str() {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                "self" => {}
                name => path.push(name.to_owned()),
            }
            match rest {
                [colon, _, rest @ ..] if colon.to_string() == ":" => continuations(path, rest),
                _ => vec![path],
            }
        }
        [TokenTree::Group(group), ..] => {
            let inside = Vec::from_iter(group.stream());
            let branches =
                inside.split(|token| token.to_string() == ",").filter(|branch| !branch.is_empty());
            branches.flat_map(|branch| continuations(path.clone(), branch)).collect()
        }
        _ => vec![path],
    }
}

/// Every path that starts with `crate::` or `super::`, other than that of a visibility.
fn paths(module: &Module, stream: TokenStream) -> Vec<Module> {
    let (tokens, mut found) = (Vec::from_iter(stream), Vec::new());
    let is_colon = |index: usize| tokens.get(index).is_some_and(|token| token.to_string() == ":");
    for (index, token) in tokens.iter().enumerate() {
        let continues_a_path = index > 1 && is_colon(index - 1) && is_colon(index - 2);
        match token {
            TokenTree::Group(group) if group.to_string().starts_with("(in ") => {}
            TokenTree::Group(group) => found.extend(paths(module, group.stream())),
            TokenTree::Ident(name)
                if (name == "crate" || name == "super")
                    && is_colon(index + 1)
                    && !continues_a_path =>
            {
                found.extend(continuations(module.clone(), &tokens[index..]));
            }
            _ => {}
        }
    }
    found
}

/// Each path is cut to the module that it names or reaches into.
fn imports(sources: &BTreeMap<Module, String>) -> Imports {
    let to_module = |mut path: Module| {
        while !sources.contains_key(&path) && path.pop().is_some() {}
        path
    };
    let of = |(module, code): (&Module, &String)| {
        (module.clone(), paths(module, code.parse().unwrap()).into_iter().map(to_module).collect())
    };
    sources.iter().map(of).collect()
}

fn imports_of(folder: &str) -> Imports {
    let mut found = BTreeMap::new();
    sources(&workspace().join(folder), &[], &mut found);
    imports(&found)
}

/// Imports of a module's own parents, and the siblings that are on or behind a cycle.
fn faults(imports: &Imports) -> Vec<String> {
    let (mut faults, mut edges) = (Vec::new(), BTreeSet::new());
    for (from, to) in imports.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to))) {
        let shared = from.iter().zip(to).take_while(|(own, other)| own == other).count();
        if shared == to.len() && shared < from.len() {
            faults.push(format!("{} imports from its parent", from.join("::")));
        } else if shared < from.len() {
            edges.insert((from[..=shared].join("::"), to[..=shared].join("::")));
        }
    }
    loop {
        let (before, importers) =
            (edges.len(), BTreeSet::from_iter(edges.iter().map(|edge| edge.0.clone())));
        edges.retain(|(_, to)| importers.contains(to));
        if edges.len() == before {
            faults.extend(edges.iter().map(|(from, to)| format!("{from} -> {to}")));
            faults.dedup();
            return faults;
        }
    }
}

#[test]
fn imports_run_one_way_in_every_crate() {
    let all = CRATES.map(|folder| (folder, imports_of(folder)));
    assert!(all.iter().all(|(_, imports)| imports.values().flatten().count() > 5));
    let faults = all.map(|(folder, imports)| (folder, faults(&imports)));
    assert!(faults.iter().all(|(_, faults)| faults.is_empty()), "{faults:#?}");
}

#[test]
fn the_runtimes_layers_use_only_those_above_them() {
    let rank =
        |module: &Module| RUNTIME_LAYERS.iter().position(|layer| *layer == module[0]).unwrap();
    for (from, all) in imports_of("dp-runtime/src").iter().filter(|(from, _)| !from.is_empty()) {
        assert!(all.iter().all(|to| rank(to) <= rank(from)), "{from:?} imports {all:?}");
    }
}

#[test]
fn only_the_crypto_layer_names_tfhes_core() {
    let mut found = BTreeMap::new();
    sources(&workspace().join("dp-runtime/src"), &[], &mut found);
    found.retain(|_, code| code.contains("core_crypto"));
    assert_eq!(
        BTreeSet::from_iter(found.keys().map(|module| &*module[0])),
        BTreeSet::from(["crypto"])
    );
}

#[test]
fn a_cycle_and_an_import_from_a_parent_are_found() {
    let of = |files: &[(&str, &str)]| {
        let module = |name: &str| name.split_terminator('/').map(String::from).collect();
        faults(&imports(
            &files.iter().map(|(name, code)| (module(name), code.to_string())).collect(),
        ))
    };
    let sound = [
        ("", ""),
        ("a", ""),
        ("a/inner", "use crate::{b::B, c};"),
        ("b", "fn f() { super::c::g() }"),
    ];
    assert_eq!(of(&[&sound[..], &[("c", "")]].concat()), [""; 0]);
    assert_eq!(of(&[&sound[..], &[("c", "use crate::a::A;")]].concat()).len(), 4);
    assert_eq!(
        of(&[&sound[..], &[("c", "use crate::Thing;")]].concat()),
        ["c imports from its parent"]
    );
}
