//! Files that repeat something must agree with their source.

use std::fs;
use std::path::{Path, PathBuf};

const HEADER: &str = include_str!("../../include/hflcheck.h");

fn read(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn files_in(folder: &str, extension: &str) -> impl Iterator<Item = PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(move |path| path.extension().is_some_and(|found| found == extension))
}

/// The names in C or C++ code, outside its comments.
fn names(code: &str) -> impl Iterator<Item = &str> {
    let code = code.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code));
    code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'))
}

/// The functions of the header that `code` does not mention.
fn unused_by(code: &str) -> Vec<&'static str> {
    let is_function =
        |name: &&str| name.starts_with("hfl_") && HEADER.contains(&format!("{name}("));
    let functions: Vec<_> = names(HEADER).filter(is_function).collect();
    assert!(functions.contains(&"hfl_check"));
    functions.into_iter().filter(|&function| !names(code).any(|name| name == function)).collect()
}

/// Both bindings have strings that know their length, and so no use for `hfl_cstr`.
#[test]
fn the_bindings_cover_the_c_api() {
    let headers: String = files_in("bindings/cpp/hflcheck", "hpp").map(read).collect();
    assert_eq!(unused_by(&headers), ["hfl_cstr"]);
    let stubs: String = files_in("bindings/ocaml/src", "c").map(read).collect();
    assert_eq!(unused_by(&stubs), ["hfl_cstr"]);
}

#[test]
fn the_c_tests_cover_the_c_api() {
    assert_eq!(unused_by(&files_in("c-tests", "c").map(read).collect::<String>()), [""; 0]);
}

#[test]
fn the_opam_file_has_the_crates_version() {
    let line = format!("\nversion: \"{}\"\n", hflcheck::VERSION);
    assert!(read("hflcheck.opam").contains(&line));
}

/// `make test` compiles and runs the examples, so this makes it cover the manual's code too.
#[test]
fn the_manuals_code_is_from_the_examples() {
    let unindented = |code: &str| code.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    let examples =
        ["c", "cpp", "ml", "rs"].into_iter().flat_map(|ending| files_in("examples", ending));
    let sources = examples.chain(files_in("c-tests/installed", "txt"));
    let sources: Vec<_> = sources.map(|source| unindented(&read(source))).collect();
    let mut blocks = 0;
    for page in files_in(".", "md").chain(files_in("docs", "md")) {
        let text = read(&page);
        for language in ["c", "cpp", "ocaml", "rust", "cmake"] {
            for rest in text.split(&format!("```{language}\n")).skip(1) {
                let block = unindented(rest.split_once("```").expect("a closing fence").0);
                let found = sources.iter().any(|source| source.contains(&block));
                assert!(found, "{} has code that is in no example:\n{block}", page.display());
                blocks += 1;
            }
        }
    }
    assert!(blocks > 0);
}
