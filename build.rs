//! Generates the C header into `OUT_DIR`. `make header` copies it to `include/`, and a test
//! compares the two.

use std::env;
use std::error::Error;
use std::fs;
use std::path::Path;

/// The transparent wrappers of `capi::pointers`, each with the qualifier of its C pointer.
const POINTERS: [(&str, &str); 4] =
    [("Mut<", ""), ("Ref<", "const "), ("Out<", ""), ("Array<", "const ")];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src/capi");
    println!("cargo::rerun-if-changed=cbindgen.toml");

    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    config.after_includes = Some(version_macros()?);
    let mut header = Vec::new();
    let builder = cbindgen::Builder::new().with_config(config).with_src("src/capi/mod.rs");
    builder.generate()?.write(&mut header);

    let header = spell_pointers(String::from_utf8(header)?);
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("hflcheck.h"), header)?)
}

fn version_macros() -> Result<String, env::VarError> {
    let mut text = String::from("\n// The version of this header. See also `hfl_version`.");
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}"))?;
        text += &format!("\n#define HFL_VERSION_{part} {number}");
    }
    Ok(text)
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
