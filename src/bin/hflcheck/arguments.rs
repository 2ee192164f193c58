//! The command line.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use hflcheck::{Engine, Verdict};

use crate::escape;

/// The path that stands for standard input or output.
pub const STANDARD_STREAM: &str = "-";

const STAND_INS: [(&str, &str); 4] = [
    ("horsat", "Stand in for HorSat, with its options and output"),
    ("horsat2", "Stand in for HorSat2"),
    ("horsatp", "Stand in for HorSatP"),
    ("trecs", "Stand in for TRecS"),
];

pub struct Arguments {
    pub task: Task,
    /// The arguments that are not options. There is at least one.
    pub files: Vec<PathBuf>,
    pub models: Vec<PathBuf>,
    pub lts: Option<PathBuf>,
    pub internal_actions: Vec<String>,
    pub time_limit: Option<Duration>,
    pub memory_limit: Option<usize>,
    pub json: bool,
    pub strict: bool,
    pub expected: Option<Verdict>,
}

pub enum Task {
    Check(Request),
    Verify { certificate: PathBuf },
    Convert,
}

/// The options that only a check has.
pub struct Request {
    pub engine: Engine,
    pub threads: Option<usize>,
    pub iteration_limit: Option<u64>,
    pub verbosity: u32,
    pub unique_names: bool,
    pub all_states: bool,
    pub certificate: Option<PathBuf>,
    pub explain: bool,
    pub types: bool,
    pub rules: bool,
    pub shortest: bool,
    pub explain_limit: Option<usize>,
    pub dot: Option<PathBuf>,
    pub trace: bool,
    pub trace_aut: Option<PathBuf>,
}

/// An option that writes a file.
pub struct Output<'a> {
    pub option: &'static str,
    /// What the files' names end in, when there are several properties and the path is a folder.
    pub extension: &'static str,
    pub path: Option<&'a Path>,
}

impl Arguments {
    /// Ends the process on bad usage, `--help` or `--version`.
    pub fn parse() -> Self {
        let mut all = command().get_matches();
        let (name, mut own) = match all.remove_subcommand() {
            None => (None, all),
            Some((name, own)) => {
                refuse_check_options(&all, &name);
                (Some(name), own)
            }
        };
        let mut files = take_all(&mut own, "FILE");
        if let Ok(Some(by_flag)) = own.try_remove_one("file") {
            files = vec![by_flag];
        }
        let task = match name.as_deref() {
            None => Task::Check(Request::take(&mut own)),
            Some("convert") => Task::Convert,
            Some("verify") => {
                files.extend(take_all(&mut own, "CERTIFICATE"));
                Task::Verify { certificate: files.pop().expect("the argument is required") }
            }
            Some(name) => refuse(&format!("`{name}` must be the first argument")),
        };
        let arguments = Self {
            task,
            files,
            models: take_all(&mut own, "data"),
            lts: own.remove_one("lts"),
            internal_actions: take_all::<Vec<_>>(&mut own, "tau").concat(),
            time_limit: own.remove_one("time-limit"),
            memory_limit: own.remove_one("memory-limit"),
            json: own.get_flag("json"),
            strict: own.get_flag("strict"),
            expected: own.remove_one("expect"),
        };
        arguments.refuse_conflicts();
        arguments
    }

    /// The files that are read.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let certificate = match &self.task {
            Task::Verify { certificate } => Some(certificate),
            _ => None,
        };
        self.files.iter().chain(&self.models).chain(&self.lts).chain(certificate).cloned().collect()
    }

    fn refuse_conflicts(&self) {
        if self.inputs().iter().filter(|path| path.as_os_str() == STANDARD_STREAM).count() > 1 {
            refuse("only one of the inputs can be standard input");
        }
        match &self.task {
            Task::Convert if self.json => refuse("`convert` prints .hes, so it takes no --json"),
            Task::Convert if self.expected.is_some() => {
                refuse("`convert` gives no verdict, so it takes no --expect")
            }
            _ => {}
        }
    }
}

impl Request {
    fn take(matches: &mut ArgMatches) -> Self {
        Self {
            engine: take(matches, "engine"),
            threads: matches.remove_one("threads"),
            iteration_limit: matches.remove_one("iteration-limit"),
            verbosity: take(matches, "verbosity"),
            unique_names: matches.get_flag("unique-names"),
            all_states: matches.get_flag("all-states"),
            certificate: matches.remove_one("certificate"),
            explain: ["explain", "types", "rules"].iter().any(|flag| matches.get_flag(flag)),
            types: matches.get_flag("types"),
            rules: matches.get_flag("rules"),
            shortest: !matches.get_flag("no-shortest"),
            explain_limit: matches.remove_one("explain-limit"),
            dot: matches.remove_one("dot"),
            trace: matches.get_flag("trace"),
            trace_aut: matches.remove_one("trace-aut"),
        }
    }

    pub fn outputs(&self) -> [Output<'_>; 3] {
        [
            ("--certificate", "cert", &self.certificate),
            ("--dot", "dot", &self.dot),
            ("--trace-aut", "aut", &self.trace_aut),
        ]
        .map(|(option, extension, path)| Output {
            option,
            extension,
            path: path.as_deref(),
        })
    }

    pub fn needs_evidence(&self) -> bool {
        self.explain || self.trace || self.outputs().iter().any(|output| output.path.is_some())
    }
}

pub fn take<T: Clone + Send + Sync + 'static>(matches: &mut ArgMatches, name: &str) -> T {
    matches.remove_one(name).expect("the argument is required or has a default")
}

fn take_all<T: Clone + Send + Sync + 'static>(matches: &mut ArgMatches, name: &str) -> Vec<T> {
    matches.try_remove_many(name).into_iter().flatten().flatten().collect()
}

/// Ends the process for bad usage.
pub fn refuse(message: &str) -> ! {
    command().error(ErrorKind::ArgumentConflict, escape::one_line(message)).exit()
}

fn refuse_check_options(matches: &ArgMatches, subcommand: &str) {
    let given = Some(clap::parser::ValueSource::CommandLine);
    let mut options = problem().into_iter().chain(check_options());
    if let Some(option) = options.find(|one| matches.value_source(one.get_id().as_str()) == given) {
        let name = match (option.get_long(), option.get_short()) {
            (Some(long), _) => format!("--{long}"),
            (_, Some(short)) => format!("-{short}"),
            _ => "FILE".to_owned(),
        };
        refuse(&format!("{name} cannot stand before `{subcommand}`"));
    }
}

fn command() -> Command {
    let verify = Command::new("verify")
        .about("Check a certificate, and print the result that it proves")
        .defer(|verify| {
            // clap allows options between the files only if the last operand is the one that repeats.
            // So `CERTIFICATE` takes all files after the first.
            let help =
                "The certificate, or - for standard input, after any further files of the problem";
            let certificate = operand("CERTIFICATE", help).action(ArgAction::Append);
            verify
                .override_usage("hflcheck verify [OPTIONS] <FILE>... <CERTIFICATE>")
                .args([operand("FILE", "The problem"), certificate].map(|one| one.required(true)))
        });
    let convert = Command::new("convert").about("Print any input as .hes");
    Command::new("hflcheck")
        .version(hflcheck::VERSION)
        .about("Decides whether a transition system satisfies a formula of higher-order modal fixpoint logic")
        .after_help(
            "Exit status: 0 for either verdict, 1 for bad input or a rejected certificate, 2 for \
             bad usage,\n3 for no verdict, 4 for the verdict that --expect rules out.",
        )
        .args_override_self(true)
        .subcommand_precedence_over_arg(true)
        .disable_help_subcommand(true)
        .args(problem())
        .args(common_options().map(|option| option.global(true)))
        .args(check_options())
        .subcommand(verify)
        .subcommand(convert.defer(|convert| convert.args(problem())))
        .subcommands(STAND_INS.map(|(name, about)| Command::new(name).about(about)))
}

fn problem() -> [Arg; 2] {
    [
        operand("FILE", "Properties (.hes, .mcf) or recursion schemes, and any system or model; - is standard input")
            .action(ArgAction::Append)
            .default_value(STANDARD_STREAM),
        path("file", "FILE", "The problem, as HomuSat takes it").short('f').conflicts_with("FILE"),
    ]
}

pub fn common_options() -> [Arg; 8] {
    let verdicts =
        PossibleValuesParser::new(["satisfied", "unsatisfied"]).map(|word| match word.as_str() {
            "satisfied" => Verdict::Satisfied,
            _ => Verdict::Unsatisfied,
        });
    [
        path("lts", "FILE.aut", "The transition system, for files that hold only a property"),
        path(
            "data",
            "MODEL.mcrl2",
            "The mCRL2 model that declares the sorts, functions and actions",
        )
        .action(ArgAction::Append),
        option("tau", "LABELS", "The actions that are internal, as in `i` or `c2,c3`")
            .action(ArgAction::Append)
            .value_parser(actions),
        option("time-limit", "SECONDS", "Give up on a property after this time, reading included")
            .short('t')
            .value_parser(seconds),
        option("memory-limit", "SIZE", "Give up past this much memory, as in 500M or 4G")
            .value_parser(size),
        flag("json", "Print one JSON object for each property, in place of the text"),
        option("expect", "VERDICT", "Exit with status 4 on the other verdict")
            .value_parser(verdicts),
        flag("strict", "Make warnings errors"),
    ]
}

pub fn check_options() -> Vec<Arg> {
    let engines = PossibleValuesParser::new(["auto", "saturation", "evaluation"]);
    let engines = engines.map(|name| match name.as_str() {
        "saturation" => Engine::Saturation,
        "evaluation" => Engine::Evaluation,
        _ => Engine::Auto,
    });
    vec![
        option("iteration-limit", "LOOPS", "Give up after this many rounds of the main loop")
            .short('l')
            .value_parser(value_parser!(u64)),
        option("engine", "NAME", "The method").value_parser(engines).default_value("auto"),
        option("threads", "N", "The most threads to use [default: the available cores]")
            .value_parser(positive),
        flag("all-states", "Also list every state that satisfies the property"),
        path(
            "certificate",
            "OUT",
            "Write a certificate of the verdict; with several properties, each OUT is a folder",
        ),
        flag("explain", "Print a counterexample or a witness"),
        flag("types", "Explain an accepted scheme by the types of its non-terminals")
            .overrides_with("no-types"),
        flag("no-types", "Undo --types, or leave the types out of the reply of `trecs`"),
        flag("no-shortest", "Do not search for the shortest counterexample or witness"),
        flag("rules", "Explain a rejected scheme by rules that generate its counterexample"),
        flag("trace", "Print only the transitions of the counterexample or the witness"),
        path("trace-aut", "OUT", "Write those transitions as an .aut file"),
        option("explain-limit", "N", "The most steps, or transitions of a trace, that are shown")
            .value_parser(positive),
        path("dot", "OUT", "Draw the transition system for Graphviz, with the explanation marked"),
        option(
            "verbosity",
            "LEVEL",
            "1: sizes and times, 2: normal form, 3: flows, 4: derived types",
        )
        .short('v')
        .value_parser(value_parser!(u32))
        .default_value("0"),
        flag("unique-names", "Give every parameter its own name in what -v prints").short('d'),
        // HomuSat's tuning flags are accepted and ignored, so that its command lines work.
        Arg::new("no-optimisations").short('n').action(ArgAction::SetTrue).hide(true),
        Arg::new("mu-kernels").short('m').action(ArgAction::SetTrue).hide(true),
    ]
}

fn operand(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).help(help).value_parser(value_parser!(PathBuf))
}

fn option(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help).allow_negative_numbers(true)
}

fn path(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    option(name, value, help).value_parser(value_parser!(PathBuf))
}

fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).action(ArgAction::SetTrue)
}

fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&number| number > 0).ok_or("expected a whole number, at least 1")
}

/// Splits at the commas outside parentheses, so that `a(1, 2)` stays one label.
fn actions(text: &str) -> Result<Vec<String>, &'static str> {
    let mut depth = 0_isize;
    let actions = text.split(|character| {
        depth += isize::from(character == '(') - isize::from(character == ')');
        character == ',' && depth == 0
    });
    let named = |action: &str| (!action.trim().is_empty()).then(|| action.to_owned());
    actions.map(named).collect::<Option<_>>().ok_or("expected actions with commas between them")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, such as 20 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Every unit is a power of 1024, however it is spelled.
fn size(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a size, such as 500M or 4G";
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = text[number.len()..].to_ascii_uppercase();
    let power = match unit.as_bytes() {
        [] | [b'B'] => 0,
        [prefix] | [prefix, b'B'] | [prefix, b'I', b'B'] => {
            b"KMGT".iter().position(|known| known == prefix).ok_or(EXPECTED)? + 1
        }
        _ => return Err(EXPECTED),
    };
    let number = number.trim().parse().ok().filter(|&number: &f64| number >= 0.0);
    Ok((number.ok_or(EXPECTED)? * 1024_f64.powi(power as i32)) as usize)
}
