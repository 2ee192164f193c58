//! The modules of `src` use each other one way only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

type Uses = BTreeMap<String, BTreeSet<String>>;

fn children(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).map_or(Vec::new(), |all| all.map(|one| one.unwrap().path()).collect())
}

/// The names that follow `prefix` in code, alone or in braces.
fn names_after<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let is_in_name = |character: char| character.is_alphanumeric() || character == '_';
    let paths = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| path.trim().split(|next| !is_in_name(next)).next()).collect()
}

/// The neighbours that the module at `path` names. It lies `depth` modules below them.
fn named_neighbours(path: &Path, depth: usize, prefix: &str) -> BTreeSet<String> {
    if path.is_dir() {
        let below = |child: &PathBuf| depth + usize::from(!child.ends_with("mod.rs"));
        let all = children(path).into_iter().filter(|child| !child.ends_with("tests.rs"));
        return all.flat_map(|child| named_neighbours(&child, below(&child), prefix)).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let code: String = text.lines().map(|line| line.split("//").next().unwrap()).collect();
    let relative = "super::".repeat(depth + 1);
    [prefix, &relative]
        .into_iter()
        .flat_map(|start| names_after(&code, start))
        .map(str::to_owned)
        .collect()
}

/// Which of the modules in `folder` each of them uses. `prefix` is the folder's path in Rust.
fn uses(folder: &Path, prefix: &str) -> Uses {
    let name = |path: &Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    let is_module =
        |path: &PathBuf| !["mod", "lib", "main", "bin", "tests"].contains(&&*name(path));
    let modules: Vec<_> = children(folder).into_iter().filter(is_module).collect();
    let all: BTreeSet<_> = modules.iter().map(|path| name(path)).collect();
    let used = |path: &PathBuf| {
        let mut used = &named_neighbours(path, 0, prefix) & &all;
        used.remove(&name(path));
        (name(path), used)
    };
    modules.iter().map(used).collect()
}

/// Takes away what uses nothing that is left. What remains lies on a circle, or uses one.
fn circular(mut uses: Uses) -> Uses {
    loop {
        let left: BTreeSet<_> = uses.keys().cloned().collect();
        uses.retain(|_, used| !used.is_disjoint(&left));
        if uses.len() == left.len() {
            return uses;
        }
    }
}

#[test]
fn each_layer_uses_only_those_that_come_before_it() {
    let (root, layers) =
        (fs::read_to_string("src/lib.rs").unwrap(), uses("src".as_ref(), "crate::"));
    let position = |layer: &String| root.find(&format!("mod {layer};")).unwrap();
    assert!(layers["engine"].contains("lower"));
    for (layer, used) in &layers {
        assert!(Path::new("src").join(layer).is_dir(), "{layer}.rs lies loose at the top");
        let above: Vec<_> = used.iter().filter(|other| position(other) > position(layer)).collect();
        assert!(above.is_empty(), "{layer} uses {above:?}");
    }
    assert!(layers["evidence"].is_disjoint(&["engine", "game"].map(str::to_owned).into()));
}

#[test]
fn no_folder_has_a_circle() {
    let mut folders = Vec::from(
        ["src", "src/bin/hflcheck"].map(|root| (PathBuf::from(root), "crate::".to_owned())),
    );
    assert!(uses(&folders[1].0, "crate::")["report"].contains("json"));
    while let Some((folder, prefix)) = folders.pop() {
        assert_eq!(circular(uses(&folder, &prefix)), Uses::new(), "in {}", folder.display());
        for child in
            children(&folder).into_iter().filter(|one| one.is_dir() && !one.ends_with("bin"))
        {
            let prefix = format!("{prefix}{}::", child.file_name().unwrap().to_str().unwrap());
            folders.push((child, prefix));
        }
    }
}

#[test]
fn the_verifier_shares_neither_the_graph_nor_the_dual() {
    for file in children("src/evidence/verifier".as_ref()) {
        let text = fs::read_to_string(&file).unwrap();
        let code: String = text.lines().filter(|line| !line.trim().starts_with("//")).collect();
        // The diagnosis only words a rejection.
        let words = if file.ends_with("diagnosis.rs") {
            &["Graph"][..]
        } else {
            &["Graph", "Digraph", ".dual"]
        };
        assert!(words.iter().all(|word| !code.contains(word)), "{}", file.display());
    }
}
