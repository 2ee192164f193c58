//! Builds a problem through the library's public API.

use std::collections::HashMap;

use hflcheck::{Action, ActionSet, Context, Fixpoint, Result, Variable};

use super::problem::{Actions, Form, Kind, Name, Problem, Term};

impl Problem {
    /// The states are added in order, so the context numbers them as the problem does.
    pub fn context(&self) -> Context {
        self.build(false).0
    }

    /// Every term is tagged with its position in the list.
    pub fn tagged_context(&self) -> (Context, Vec<Term>) {
        self.build(true)
    }

    fn build(&self, tagged: bool) -> (Context, Vec<Term>) {
        let mut builder = Builder {
            problem: self,
            context: Context::new(),
            scope: Vec::new(),
            variables: HashMap::new(),
            built: HashMap::new(),
            tags: tagged.then(Vec::new),
        };
        builder.all().expect("the library accepts a well-kinded problem");
        (builder.context, builder.tags.unwrap_or_default())
    }
}

struct Builder<'a> {
    problem: &'a Problem,
    context: Context,
    scope: Vec<(Name, Variable)>,
    /// One variable serves all binders of a name and a kind, so that terms under them can be shared.
    variables: HashMap<(Name, Kind), Variable>,
    built: HashMap<(Form, Option<Variable>, Vec<hflcheck::Term>), hflcheck::Term>,
    tags: Option<Vec<Term>>,
}

impl Builder<'_> {
    fn all(&mut self) -> Result<()> {
        let problem = self.problem;
        let names = (0..problem.states).map(|state| format!("q{state}"));
        let states = names.map(|name| self.context.state(&name)).collect::<Result<Vec<_>>>()?;
        self.context.set_initial_state(states[problem.initial])?;
        for &(source, action, target) in &problem.transitions {
            let action = self.action(action)?;
            self.context.add_transition(states[source], action, states[target])?;
        }
        for equation in &problem.equations {
            let kind = self.annotation(&equation.kind)?;
            self.scope.push((equation.name.clone(), self.context.declare(&equation.name, kind)?));
        }
        for (position, equation) in problem.equations.iter().enumerate() {
            let body = self.term(&equation.body)?;
            self.context.define(self.scope[position].1, equation.fixpoint, body)?;
        }
        Ok(())
    }

    fn term(&mut self, term: &Term) -> Result<hflcheck::Term> {
        let outer = self.scope.len();
        let variable = match &term.form {
            Form::Variable(name) => self.scope.iter().rfind(|(bound, _)| bound == name),
            Form::Lambda(name, kind) | Form::Fix(_, name, kind) => {
                self.bind(name, kind)?;
                self.scope.last()
            }
            _ => None,
        };
        let variable = variable.map(|&(_, variable)| variable);
        let parts = term.parts.iter().map(|part| self.term(part)).collect::<Result<Vec<_>>>()?;
        self.scope.truncate(outer);
        let key = (term.form.clone(), variable, parts);
        if let Some(&known) = self.built.get(&key) {
            return Ok(known);
        }
        let built = self.node(&term.form, variable, &key.2)?;
        if let Some(tags) = &mut self.tags {
            self.context.set_tag(built, tags.len() as i64)?;
            tags.push(term.clone());
        }
        if self.problem.shared {
            self.built.insert(key, built);
        }
        Ok(built)
    }

    fn node(
        &mut self,
        form: &Form,
        variable: Option<Variable>,
        parts: &[hflcheck::Term],
    ) -> Result<hflcheck::Term> {
        let variable = || variable.expect("every name is in scope");
        match form {
            Form::Constant(value) => self.context.constant(*value),
            Form::Variable(_) => self.context.var(variable()),
            Form::Or => self.context.or(parts[0], parts[1]),
            Form::And => self.context.and(parts[0], parts[1]),
            Form::Diamond(Actions::One(action)) => {
                self.action(*action).and_then(|action| self.context.diamond(action, parts[0]))
            }
            Form::Box(Actions::One(action)) => {
                self.action(*action).and_then(|action| self.context.boxed(action, parts[0]))
            }
            Form::Diamond(actions) => {
                self.action_set(actions).and_then(|set| self.context.diamond_over(set, parts[0]))
            }
            Form::Box(actions) => {
                self.action_set(actions).and_then(|set| self.context.boxed_over(set, parts[0]))
            }
            Form::Apply => self.context.apply(parts[0], parts[1]),
            Form::Lambda(..) => self.context.lambda(variable(), parts[0]),
            Form::Fix(Fixpoint::Least, ..) => self.context.mu(variable(), parts[0]),
            Form::Fix(Fixpoint::Greatest, ..) => self.context.nu(variable(), parts[0]),
        }
    }

    fn bind(&mut self, name: &Name, kind: &Kind) -> Result<()> {
        let key = (name.clone(), kind.clone());
        let variable = match self.variables.get(&key) {
            Some(&known) => known,
            None => self.annotation(kind).and_then(|kind| self.context.variable(name, kind))?,
        };
        if self.problem.shared {
            self.variables.insert(key, variable);
        }
        self.scope.push((name.clone(), variable));
        Ok(())
    }

    fn annotation(&mut self, kind: &Kind) -> Result<Option<hflcheck::Kind>> {
        self.problem.annotated.then(|| self.kind(kind)).transpose()
    }

    fn kind(&mut self, kind: &Kind) -> Result<hflcheck::Kind> {
        kind.0.iter().try_rfold(self.context.prop_kind(), |result, argument| {
            let argument = self.kind(argument)?;
            self.context.arrow_kind(argument, result)
        })
    }

    fn action(&mut self, action: usize) -> Result<Action> {
        self.context.action(&format!("a{action}"))
    }

    fn action_set(&mut self, actions: &Actions) -> Result<ActionSet> {
        let listed = match actions {
            Actions::One(one) => std::slice::from_ref(one),
            Actions::AnyOf(listed) | Actions::AllBut(listed) => listed,
        };
        let listed = listed.iter().map(|&one| self.action(one)).collect::<Result<Vec<_>>>()?;
        match actions {
            Actions::AllBut(_) => self.context.action_set_except(&listed),
            _ => self.context.action_set(&listed),
        }
    }
}
