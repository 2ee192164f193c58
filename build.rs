//! With the feature `header`, generates `include/hflcheck.h` from `src/capi`.
//!
//! The header is committed, so that an ordinary build need not compile cbindgen.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "header")]
    header::update();
}

#[cfg(feature = "header")]
mod header {
    use std::fs;

    const HEADER: &str = "include/hflcheck.h";
    const CONFIGURATION: &str = "cbindgen.toml";
    const SOURCES: &str = "src/capi";

    /// The transparent wrappers of `capi::pointers`, each with the qualifier of its C pointer.
    const POINTERS: [(&str, &str); 4] =
        [("Mut<", ""), ("Ref<", "const "), ("Out<", ""), ("Array<", "const ")];

    /// Leaves a current header untouched, so that nothing that includes it is built again.
    pub fn update() {
        for input in [HEADER, CONFIGURATION, SOURCES] {
            println!("cargo::rerun-if-changed={input}");
        }
        let header = generate();
        if !fs::read_to_string(HEADER).is_ok_and(|former| former == header) {
            fs::write(HEADER, header).expect("the header can be written");
        }
    }

    fn generate() -> String {
        let mut config = cbindgen::Config::from_file(CONFIGURATION).expect("a valid configuration");
        config.after_includes = Some(version_macros());
        let builder = cbindgen::Builder::new().with_config(config);
        let bindings = builder.with_src(format!("{SOURCES}/mod.rs")).generate();
        let mut header = Vec::new();
        bindings.expect("cbindgen can read the C API").write(&mut header);
        spell_pointers(String::from_utf8(header).expect("cbindgen writes UTF-8"))
    }

    fn version_macros() -> String {
        let mut text = String::from("\n// The version of this header. See also `hfl_version`.");
        for (part, number) in [
            ("MAJOR", env!("CARGO_PKG_VERSION_MAJOR")),
            ("MINOR", env!("CARGO_PKG_VERSION_MINOR")),
            ("PATCH", env!("CARGO_PKG_VERSION_PATCH")),
        ] {
            text += &format!("\n#define HFL_VERSION_{part} {number}");
        }
        text
    }

    /// Rewrites `Ref<T> x` as `const T *x`, and so on. It goes from the end of the text, so that the
    /// inner one of two nested wrappers comes first.
    fn spell_pointers(mut header: String) -> String {
        while let Some((start, (opening, qualifier))) =
            POINTERS.iter().filter_map(|&pointer| Some((header.rfind(pointer.0)?, pointer))).max()
        {
            let (target, rest) =
                header[start + opening.len()..].split_once('>').expect("a closed `<`");
            let star = if target.ends_with('*') { "*" } else { " *" };
            header = format!("{}{qualifier}{target}{star}{}", &header[..start], rest.trim_start());
        }
        header
    }
}
