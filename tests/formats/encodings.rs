//! Files as people save them give the same result as the clean file, in every format.

use hflcheck::{ErrorKind, Options, Verdict};

use crate::{action_names, assert_error, loaded, refusal, reprinted};

const HES: &str = "// a lock\n%HES\nS =_\\nu [lock]<unlock>S; /* for ever */\n%LTS\n\
                   initial state: p\ntransitions:\np lock -> q. // held\nq unlock -> p.\n";
const AUT: &str = "des (0, 2, 2)\n(0, \"lock\", 1)\n(1, unlock, 0)\n";
const SCHEME: &str = "/* a loop */\n%BEGING\nS -> a S.\n%ENDG\n%BEGINA\nq a -> q.\n%ENDA\n";
const PARITY_SCHEME: &str =
    "%GRAMMAR\nS -> a S.\n%TRANSITION\nq a -> (1, q).\n%PRIORITY\nq -> 1.\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes).collect()
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let both = [text.to_owned(), format!("\u{FEFF}{text}")];
    let encode = |text: &String| {
        [
            text.clone().into_bytes(),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            utf32(text, u32::to_le_bytes),
            utf32(text, u32::to_be_bytes),
        ]
    };
    both.iter().flat_map(encode).collect()
}

/// Every way to save `text`.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let lower = |line: &str| if line.starts_with('%') { line.to_lowercase() } else { line.into() };
    let layouts = [
        text.to_owned(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace(' ', "\t"),
        text.replace(' ', "\u{A0}"),
        text.replace(' ', "\u{3000}"),
        text.replace('\n', "  \n\n"),
        text.trim_end().to_owned(),
        format!("\n{text}\u{1A}"),
        format!("\u{A0}{text}"),
        text.split_inclusive('\n').map(lower).collect(),
    ];
    let mut variants: Vec<_> = layouts.iter().flat_map(|layout| encodings(layout)).collect();
    // Latin-1, and Shift-JIS whose second bytes look like `\` and `|`.
    for foreign in [&b"caf\xE9 \xA0\x85"[..], b"\x95\x5C\x83\x7C\x82"] {
        variants.push([b"//", foreign, b"\n", text.as_bytes(), b"/*", foreign, b"*/"].concat());
    }
    variants
}

#[test]
fn every_variant_of_a_problem_reads_as_the_clean_file() {
    for clean in [HES, AUT, SCHEME, PARITY_SCHEME] {
        let expected = reprinted(clean);
        for variant in variants(clean) {
            assert_eq!(reprinted(&variant), expected, "{}", variant.escape_ascii());
        }
    }
}

#[test]
fn every_variant_of_a_certificate_verifies() {
    let (context, mut options) = (loaded(HES), Options::new());
    let outcome = context.check(options.set_evidence(true)).unwrap();
    for variant in variants(&outcome.certificate(&options).unwrap()) {
        let verdict = context.verify(&variant, &options).map_err(|error| error.to_string());
        assert_eq!(verdict, Ok(Verdict::Satisfied), "{}", variant.escape_ascii());
    }
}

#[test]
fn a_quoted_name_is_left_as_it_is() {
    let name = "a\u{A0}\t\u{FEFF}μ😀\u{FFFD}";
    for text in [format!("%LTS p \"{name}\" -> p"), format!("des (0,1,1)\n(0,\"{name}\",0)")] {
        for bytes in encodings(&text) {
            assert_eq!(action_names(&loaded(bytes)), [name]);
        }
    }
}

#[test]
fn an_error_has_the_same_place_with_any_line_end() {
    for line_end in ["\n", "\r\n", "\r"] {
        for bytes in encodings(&["%HES", "// é", "S = ⟨a⟩T"].join(line_end)) {
            assert_error(&refusal(bytes), 3, 8, "`T`");
        }
    }
}

#[test]
fn bytes_that_are_not_text_are_refused_outside_comments() {
    let mut cut_short = utf16("%LTS\np a -> q", u16::to_le_bytes);
    cut_short.pop();
    for (bytes, line, column) in [
        (&b"%LTS\np caf\xE9 -> q"[..], 2, 6),
        (b"%LTS\np \"caf\xE9\" -> q", 2, 7),
        (b"%HES\nS = \x83\xCA X. X", 2, 5),
        (b"des (0,1,1)\n(0,\"caf\xE9\",0)", 2, 8),
        (b"%BEGING\nS -> caf\xE9.", 2, 9),
        (&cut_short, 2, 8),
        (b"\x89PNG\r\n", 1, 1),
        (b"\0\0\0\0\0", 1, 1),
    ] {
        let error = refusal(bytes);
        assert_error(&error, line, column, "byte");
        assert_eq!(error.kind(), ErrorKind::Encoding);
    }
}
