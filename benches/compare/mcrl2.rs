//! The speed beside mCRL2, on state spaces that its own tools generate from the models below.

use std::path::Path;
use std::process::Command;
use std::{fs, io};

use crate::process::{Answer, Measurement, measure};
use crate::{about, check, report};

struct Model {
    name: &'static str,
    text: &'static str,
    properties: &'static [Property],
}

struct Property {
    name: &'static str,
    formula: &'static str,
    /// It is known from the way the model is made.
    holds: bool,
    has_data: bool,
}

const fn plain(name: &'static str, holds: bool, formula: &'static str) -> Property {
    Property { name, formula, holds, has_data: false }
}

const fn with_data(name: &'static str, holds: bool, formula: &'static str) -> Property {
    Property { name, formula, holds, has_data: true }
}

const QUEUE: Model = Model {
    name: "queue",
    text: "sort Item = struct red | green | blue;
        map CAPACITY: Nat;
        eqn CAPACITY = 10;
        act put, get: Item;
        proc Queue(items: List(Item)) =
            sum d: Item. (#items < CAPACITY) -> put(d) . Queue(items <| d)
          + (items != []) -> get(head(items)) . Queue(tail(items));
        init Queue([]);",
    properties: &[
        plain("no deadlock", true, "[true*]<true>true"),
        plain("red can come out", true, "[true*.put(red)]<true*.get(red)>true"),
        with_data(
            "each item comes out",
            true,
            "forall d: Item. [true*.put(d)] mu X. ([!get(d)]X && <true>true)",
        ),
        with_data(
            "bounded",
            true,
            "nu X(n: Int = 0). (val(0 <= n && n <= CAPACITY)
                && [exists d: Item. put(d)]X(n + 1) && [exists d: Item. get(d)]X(n - 1))",
        ),
        with_data(
            "in order",
            true,
            "nu X(q: List(Item) = []). forall d: Item.
                ([put(d)]X(q <| d) && [get(d)](val(q != [] && head(q) == d) && X(tail(q))))",
        ),
    ],
};

/// Clients ask for a lock, and any that waits may get it.
const LOCK: Model = Model {
    name: "lock",
    text: "map CLIENTS: Pos;
        eqn CLIENTS = 12;
        act ask, enter, leave: Pos;
        proc Lock(waiting: FSet(Pos), holder: Nat) = sum c: Pos. (c <= CLIENTS) -> (
            (!(c in waiting) && holder != c) -> ask(c) . Lock(waiting + {c}, holder)
          + (c in waiting && holder == 0) -> enter(c) . Lock(waiting - {c}, c)
          + (holder == c) -> leave(c) . Lock(waiting, 0));
        init Lock({}, 0);",
    properties: &[
        plain("two exclude each other", true, "[true*.enter(1).(!leave(1))*.enter(2)]false"),
        plain("no starvation", false, "[true*.ask(1)] mu X. ([!enter(1)]X && <true>true)"),
        plain(
            "no starvation if fair",
            true,
            "[true*.ask(1)] nu X. mu Y.
                (([enter(1)]false && [true]Y) || (<enter(1)>true && [!enter(1)]X))",
        ),
        with_data(
            "all exclude each other",
            true,
            "forall c: Pos. val(c <= CLIENTS) =>
                [true*.enter(c).(!leave(c))*.exists d: Pos. enter(d)]false",
        ),
        with_data(
            "only who waits enters",
            true,
            "nu X(w: FSet(Pos) = {}). forall c: Pos. (val(c <= CLIENTS) =>
                ([ask(c)]X(w + {c}) && [enter(c)](val(c in w) && X(w - {c})) && [leave(c)]X(w)))",
        ),
    ],
};

/// `tools` is the folder of `mcrl22lps`, `lps2lts`, `lts2pbes` and `pbessolve`.
pub fn figures(tools: &Path, limit: f64) -> io::Result<String> {
    let mut text = format!(
        "On {}:\n\n| Model | Transitions | Property | Data | Verdict | hflcheck, s | MiB \
         | mCRL2, s | MiB | Speed-up |\n|---|--:|---|---|---|--:|--:|--:|--:|--:|\n",
        report::hardware()
    );
    let tools = &std::path::absolute(tools)?;
    for model in [QUEUE, LOCK] {
        let folder = tempfile::tempdir()?;
        let bench = Bench { tools, folder: folder.path(), limit };
        let transitions = bench.generate(&model)?;
        for property in model.properties {
            let [ours, theirs] = bench.measure(property)?;
            let line = format!(
                "| `{}` | {transitions} | {} | {} | {} | {} | {} | {} |\n",
                model.name,
                property.name,
                if property.has_data { "yes" } else { "no" },
                if property.holds { "satisfied" } else { "unsatisfied" },
                report::cells(ours),
                report::cells(theirs),
                report::speedup_cell(ours, theirs),
            );
            print!("{line}");
            text += &line;
        }
    }
    Ok(text)
}

struct Bench<'a> {
    tools: &'a Path,
    folder: &'a Path,
    limit: f64,
}

impl Bench<'_> {
    fn tool(&self, line: &str) -> Command {
        let mut words = line.split(' ');
        let mut command = Command::new(self.tools.join(words.next().unwrap_or_default()));
        command.args(words).current_dir(self.folder);
        command
    }

    /// Writes the model and its state space, and gives the number of transitions. This is not timed.
    fn generate(&self, model: &Model) -> io::Result<usize> {
        fs::write(self.folder.join("model.mcrl2"), model.text)?;
        for line in ["mcrl22lps model.mcrl2 model.lps", "lps2lts model.lps system.aut"] {
            let failure = |cause| about(self.tools, format!("`{line}` failed: {cause}"));
            let output = self.tool(line).output().map_err(|error| failure(error.to_string()))?;
            if !output.status.success() {
                return Err(failure(String::from_utf8_lossy(&output.stderr).into_owned()));
            }
        }
        Ok(fs::read_to_string(self.folder.join("system.aut"))?.lines().count() - 1)
    }

    /// hflcheck's run, and the two of mCRL2 as one.
    fn measure(&self, property: &Property) -> io::Result<[Measurement; 2]> {
        fs::write(self.folder.join("property.mcf"), property.formula)?;
        let mut command = check(Path::new("property.mcf"));
        command.args(["--lts", "system.aut"]).current_dir(self.folder);
        command.args(property.has_data.then_some("--data=model.mcrl2"));
        let ours = measure(&mut command, self.limit)?;

        // If translating fails, the last property's equations must not be solved in their place.
        fs::write(self.folder.join("property.pbes"), "")?;
        let translate = "lts2pbes --mcrl2=model.mcrl2 -f property.mcf system.aut property.pbes";
        let mut theirs = measure(&mut self.tool(translate), self.limit)?;
        if theirs.answer != Answer::TimeOut {
            let left = self.limit - theirs.seconds;
            let solving = measure(&mut self.tool("pbessolve property.pbes"), left)?;
            let seconds = theirs.seconds + solving.seconds;
            let mebibytes = theirs.mebibytes.max(solving.mebibytes);
            theirs = Measurement { seconds, mebibytes, ..solving };
        }
        for (who, run) in [("hflcheck", ours), ("mCRL2", theirs)] {
            if run.answer == Answer::Verdict(!property.holds) {
                return Err(about(
                    Path::new(property.name),
                    format!("{who} has the other verdict"),
                ));
            }
        }
        Ok([ours, theirs])
    }
}
