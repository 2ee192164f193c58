//! Problems as `.hes` text.

use std::fmt::{Display, Formatter, Result};

use hflcheck::Fixpoint;

use super::problem::{Actions, Form, Kind, Problem, Term};

impl Display for Kind {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for argument in &self.0 {
            if argument.0.is_empty() { write!(f, "o -> ")? } else { write!(f, "({argument}) -> ")? }
        }
        write!(f, "o")
    }
}

impl Display for Actions {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let names = |listed: &[usize]| {
            listed.iter().map(|action| format!("a{action}")).collect::<Vec<_>>().join(", ")
        };
        match self {
            Self::One(action) => write!(f, "a{action}"),
            Self::AnyOf(listed) => write!(f, "{}", names(listed)),
            Self::AllBut(listed) if listed.is_empty() => write!(f, "*"),
            Self::AllBut(listed) => write!(f, "!{}", names(listed)),
        }
    }
}

fn keyword(fixpoint: Fixpoint) -> &'static str {
    if fixpoint == Fixpoint::Least { "\\mu" } else { "\\nu" }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let parts = &self.parts;
        match &self.form {
            Form::Constant(value) => write!(f, "\\{value}"),
            Form::Variable(name) => write!(f, "{name}"),
            Form::Or => write!(f, "({} \\lor {})", parts[0], parts[1]),
            Form::And => write!(f, "({} \\land {})", parts[0], parts[1]),
            Form::Diamond(actions) => write!(f, "<{actions}>{}", parts[0]),
            Form::Box(actions) => write!(f, "[{actions}]{}", parts[0]),
            Form::Apply => write!(f, "({} {})", parts[0], parts[1]),
            Form::Lambda(name, kind) => write!(f, "(\\lambda {name} : {kind}. {})", parts[0]),
            Form::Fix(fixpoint, name, kind) => {
                write!(f, "({} {name} : {kind}. {})", keyword(*fixpoint), parts[0])
            }
        }
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let Self { states, annotated, shared, .. } = self;
        writeln!(f, "// states: {states}, kinds given: {annotated}, terms shared: {shared}\n%HES")?;
        for equation in &self.equations {
            let fixpoint = keyword(equation.fixpoint);
            writeln!(f, "{} : {} =_{fixpoint} {};", equation.name, equation.kind, equation.body)?;
        }
        writeln!(f, "%LTS\ninitial state: q{}\ntransitions:", self.initial)?;
        for (source, action, target) in &self.transitions {
            writeln!(f, "q{source} a{action} -> q{target}.")?;
        }
        Ok(())
    }
}
