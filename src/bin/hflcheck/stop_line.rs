//! The result of a property that was stopped. A signal handler may print it, so that takes no lock and
//! allocates nothing.

use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use hflcheck::{StopReason, Verdict};
use serde_json::Value;

use crate::form::Form;
use crate::progress;
use crate::raw_output::{write_now, write_text_now};

#[derive(Clone, Copy)]
pub enum Style {
    Text,
    Json,
    /// On standard error alone, where a verifier cannot take it for a verdict.
    Diagnostic,
}

static STYLE: OnceLock<Style> = OnceLock::new();

/// With several properties, how the line of each begins.
static HEADINGS: OnceLock<Vec<Heading>> = OnceLock::new();

/// How many properties have their answer.
static ANSWERED: AtomicUsize = AtomicUsize::new(0);

/// Set while the evidence of a lone property is worked out.
static VERDICT: OnceLock<Verdict> = OnceLock::new();

struct Heading {
    text: String,
    json: String,
}

pub fn set_style(style: Style) {
    STYLE.get_or_init(|| style);
}

/// Registers the properties, so that a stop can print a line for each.
pub fn expect(forms: &[Form]) {
    let heading = |form: &Form| {
        let json = format!("{{\"file\":{},", Value::from(form.file.as_deref()));
        Heading { text: form.prefix(), json }
    };
    HEADINGS.get_or_init(|| forms.iter().map(heading).collect());
}

/// Registers the verdict, so that a stop during the work on its evidence still reports it.
pub fn keep_verdict(verdict: Verdict) {
    VERDICT.get_or_init(|| verdict);
}

/// Counts an answer, and tells whether another is owed.
pub fn count_answer() -> bool {
    ANSWERED.fetch_add(1, SeqCst) + 1 < HEADINGS.get().map_or(1, Vec::len)
}

/// Prints `reason` as the result of each property that has no answer yet.
pub fn print_for_the_rest(reason: StopReason) {
    for index in ANSWERED.load(SeqCst)..HEADINGS.get().map_or(1, Vec::len) {
        print(index, reason, VERDICT.get().copied());
    }
}

/// Prints `reason` as the result of the next property, with the verdict if only its evidence was
/// stopped.
pub fn print_for_one(reason: StopReason, verdict: Option<Verdict>) {
    print(ANSWERED.load(SeqCst), reason, verdict);
}

fn print(index: usize, reason: StopReason, verdict: Option<Verdict>) {
    progress::erase();
    let heading = HEADINGS.get().and_then(|all| all.get(index));
    let (prefix, opening) = heading.map_or(("", "{"), |one| (&one.text, &one.json));
    let (out, err) = (libc::STDOUT_FILENO, libc::STDERR_FILENO);
    let style = STYLE.get().unwrap_or(&Style::Text);
    write_text_now(out, if let Style::Json = style { opening } else { prefix });
    match (style, verdict) {
        (Style::Diagnostic, _) => write_now(err, format_args!("error: stopped: {reason}\n")),
        (Style::Text, _) => write_now(out, format_args!("result: {reason}\n")),
        (Style::Json, None) => write_now(out, format_args!("\"result\":\"{reason}\"}}\n")),
        (Style::Json, Some(verdict)) => {
            write_now(out, format_args!("\"result\":\"{reason}\",\"verdict\":\"{verdict}\"}}\n"));
        }
    }
    if let Some(verdict) = verdict {
        ["note: ", prefix].iter().for_each(|text| write_text_now(err, text));
        let note = "but its evidence was not finished";
        write_now(err, format_args!("the verdict is `{verdict}`, {note}\n"));
    }
}
