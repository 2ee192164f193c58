//! A problem as plain syntax, in which every name is found by its nearest binder.

use std::rc::Rc;

use hflcheck::Fixpoint;

pub type Name = Rc<str>;

/// The kind `k1 -> … -> kn -> o`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Kind(pub Vec<Kind>);

impl Kind {
    pub const PROP: Self = Self(Vec::new());

    pub fn arrow(argument: Self, mut result: Self) -> Self {
        result.0.insert(0, argument);
        result
    }

    /// The argument and the result, unless this is `o`.
    pub fn split(&self) -> Option<(&Self, Self)> {
        self.0.split_first().map(|(first, rest)| (first, Self(rest.to_vec())))
    }

    pub fn order(&self) -> usize {
        self.0.iter().map(|argument| argument.order() + 1).max().unwrap_or(0)
    }
}

/// The actions of a modality. Action `n` is called `a{n}`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Actions {
    One(usize),
    AnyOf(Vec<usize>),
    AllBut(Vec<usize>),
}

impl Actions {
    pub fn admits(&self, action: usize) -> bool {
        match self {
            Self::One(one) => *one == action,
            Self::AnyOf(listed) => listed.contains(&action),
            Self::AllBut(listed) => !listed.contains(&action),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Constant(bool),
    Variable(Name),
    Or,
    And,
    Diamond(Actions),
    Box(Actions),
    Apply,
    Lambda(Name, Kind),
    Fix(Fixpoint, Name, Kind),
}

/// `Or`, `And` and `Apply` have two parts, constants and variables none, and the rest one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub form: Form,
    pub parts: Rc<[Term]>,
}

/// The names in scope, innermost last.
pub type Scope = Vec<(Name, Kind)>;

impl Term {
    pub fn new(form: Form, parts: impl IntoIterator<Item = Self>) -> Self {
        Self { form, parts: parts.into_iter().collect() }
    }

    pub fn constant(value: bool) -> Self {
        Self::new(Form::Constant(value), [])
    }

    pub fn variable(name: &Name) -> Self {
        Self::new(Form::Variable(name.clone()), [])
    }

    pub fn size(&self) -> usize {
        1 + self.parts.iter().map(Self::size).sum::<usize>()
    }

    /// `None` if the term is ill kinded or uses a name that is not in scope.
    pub fn kind(&self, scope: &mut Scope) -> Option<Kind> {
        match &self.form {
            Form::Variable(name) => {
                scope.iter().rfind(|(bound, _)| bound == name).map(|(_, kind)| kind.clone())
            }
            Form::Apply => {
                let function = self.parts[0].kind(scope)?;
                let (argument, result) = function.split()?;
                (self.parts[1].kind(scope)? == *argument).then_some(result)
            }
            Form::Lambda(name, kind) | Form::Fix(_, name, kind) => {
                scope.push((name.clone(), kind.clone()));
                let body = self.parts[0].kind(scope);
                scope.pop();
                match self.form {
                    Form::Lambda(..) => Some(Kind::arrow(kind.clone(), body?)),
                    _ => body.filter(|body| body == kind),
                }
            }
            _ => {
                let fits = self.parts.iter().all(|part| part.kind(scope) == Some(Kind::PROP));
                fits.then_some(Kind::PROP)
            }
        }
    }

    /// This term with one subterm replaced by one of those that `replacements` offers for it.
    pub fn edits(&self, replacements: &dyn Fn(&Self) -> Vec<Self>) -> Vec<Self> {
        let mut edits = replacements(self);
        for (position, part) in self.parts.iter().enumerate() {
            for edited in part.edits(replacements) {
                let mut parts = self.parts.to_vec();
                parts[position] = edited;
                edits.push(Self::new(self.form.clone(), parts));
            }
        }
        edits
    }

    pub fn dual(&self) -> Self {
        let form = match self.form.clone() {
            Form::Constant(value) => Form::Constant(!value),
            Form::Or => Form::And,
            Form::And => Form::Or,
            Form::Diamond(actions) => Form::Box(actions),
            Form::Box(actions) => Form::Diamond(actions),
            Form::Fix(fixpoint, name, kind) => Form::Fix(flipped(fixpoint), name, kind),
            same => same,
        };
        Self::new(form, self.parts.iter().map(Self::dual))
    }
}

pub fn flipped(fixpoint: Fixpoint) -> Fixpoint {
    match fixpoint {
        Fixpoint::Least => Fixpoint::Greatest,
        Fixpoint::Greatest => Fixpoint::Least,
    }
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub name: Name,
    pub kind: Kind,
    pub fixpoint: Fixpoint,
    pub body: Term,
}

/// State `n` is called `q{n}`.
#[derive(Clone, Debug)]
pub struct Problem {
    pub states: usize,
    pub initial: usize,
    /// Source, action and target.
    pub transitions: Vec<(usize, usize, usize)>,
    /// Outermost first. The first is the property.
    pub equations: Vec<Equation>,
    /// Whether the library is told the kinds, or must infer them.
    pub annotated: bool,
    /// Whether equal subterms are built once through the API.
    pub shared: bool,
}

impl Problem {
    pub fn scope(&self) -> Scope {
        self.equations.iter().map(|one| (one.name.clone(), one.kind.clone())).collect()
    }

    pub fn is_well_kinded(&self) -> bool {
        let scope = &mut self.scope();
        self.equations.first().is_some_and(|property| property.kind == Kind::PROP)
            && self.equations.iter().all(|one| one.body.kind(scope).as_ref() == Some(&one.kind))
    }

    /// The problem that holds exactly where this one does not.
    pub fn dual(&self) -> Self {
        let mut dual = self.clone();
        for equation in &mut dual.equations {
            equation.fixpoint = flipped(equation.fixpoint);
            equation.body = equation.body.dual();
        }
        dual
    }

    pub fn successors(&self, state: usize, actions: &Actions) -> impl Iterator<Item = usize> {
        let leaving = self.transitions.iter().filter(move |&&(source, ..)| source == state);
        leaving.filter(|&&(_, action, _)| actions.admits(action)).map(|&(.., target)| target)
    }
}
