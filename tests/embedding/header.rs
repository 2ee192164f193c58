//! Generates the C header from `src/capi`. It is committed, so that building needs no cbindgen.

use std::{env, fs};

const PATH: &str = "include/hflcheck.h";

/// The transparent wrappers of `capi::pointers`, each with the qualifier of its C pointer.
const POINTERS: [(&str, &str); 4] =
    [("Mut<", ""), ("Ref<", "const "), ("Out<", ""), ("Array<", "const ")];

/// `make header` sets the variable.
#[test]
fn the_committed_header_is_current() {
    let mut config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
    config.after_includes = Some(version_macros());
    let mut header = Vec::new();
    let builder = cbindgen::Builder::new().with_config(config).with_src("src/capi/mod.rs");
    builder.generate().unwrap().write(&mut header);
    let header = spell_pointers(String::from_utf8(header).unwrap());
    if env::var_os("HFLCHECK_WRITE_HEADER").is_some() {
        fs::write(PATH, &header).unwrap();
    }
    assert!(fs::read_to_string(PATH).unwrap() == header, "{PATH} is stale: run `make header`");
}

fn version_macros() -> String {
    let mut text = String::from("\n// The version of this header. See also `hfl_version`.");
    for (part, number) in ["MAJOR", "MINOR", "PATCH"].into_iter().zip(hflcheck::VERSION.split('.'))
    {
        text += &format!("\n#define HFL_VERSION_{part} {number}");
    }
    text
}

/// Rewrites `Ref<T> x` as `const T *x`, and so on. The last wrapper in the text holds no other.
fn spell_pointers(mut header: String) -> String {
    while let Some((start, (opening, qualifier))) =
        POINTERS.iter().filter_map(|&pointer| Some((header.rfind(pointer.0)?, pointer))).max()
    {
        let (target, rest) = header[start + opening.len()..].split_once('>').expect("a closed `<`");
        let star = if target.ends_with('*') { "*" } else { " *" };
        header = format!("{}{qualifier}{target}{star}{}", &header[..start], rest.trim_start());
    }
    header
}
