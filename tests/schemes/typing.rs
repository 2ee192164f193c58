//! A checker of intersection types that shares no code with the library.

use std::collections::HashMap;
use std::rc::Rc;

use hflcheck::hors::{Type, Types};

use crate::parser::{Scheme, Term};

#[derive(Clone, PartialEq)]
enum Base {
    State(String),
    Numeral(u32),
}

/// `arguments[0] -> arguments[1] -> … -> result`.
#[derive(Clone)]
struct Function {
    arguments: Vec<Intersection>,
    result: Base,
}

type Intersection = Rc<Vec<Function>>;

#[derive(Clone)]
enum Value<'a> {
    /// Anything that has these types.
    Assumed(Intersection),
    Closure(&'a Term, Scope<'a>),
}

type Scope<'a> = Rc<Vec<(&'a str, Value<'a>)>>;

struct Checker<'a> {
    scheme: &'a Scheme,
    environment: HashMap<&'a str, Intersection>,
    numerals: Vec<u32>,
}

fn intersection(types: &Types, members: &[usize]) -> Intersection {
    let function = |&(mut index): &usize| {
        let mut arguments = Vec::new();
        loop {
            let result = match types.get(index).unwrap() {
                Type::State(name) => Base::State(name.to_owned()),
                Type::Numeral(value) => Base::Numeral(value),
                Type::Arrow { argument, result, .. } => {
                    arguments.push(intersection(types, argument));
                    index = result;
                    continue;
                }
                other => panic!("unknown {other:?}"),
            };
            return Function { arguments, result };
        }
    };
    Rc::new(members.iter().map(function).collect())
}

impl Scheme {
    /// Whether the start symbol has the initial state, and each rule has its non-terminal's types.
    pub fn has_invariant(&self, types: &Types) -> bool {
        let environment: HashMap<_, _> =
            types.non_terminals().map(|one| (one.name, intersection(types, one.types))).collect();
        let checker = Checker {
            scheme: self,
            environment,
            numerals: (0..=self.greatest_number() + 1).collect(),
        };
        let start = Value::Assumed(checker.environment[self.rules[0].0.as_str()].clone());
        let rules: Vec<Term> = self
            .rules
            .iter()
            .map(|(_, parameters, body)| Term::Function(parameters.clone(), body.clone().into()))
            .collect();
        let checks = |((head, ..), rule): (&(String, _, _), _)| {
            checker.has_all(
                &Value::Closure(rule, Scope::default()),
                &checker.environment[head.as_str()],
            )
        };
        checker.gives(&start, &[], &Base::State(self.conditions[0].0.clone()))
            && self.rules.iter().zip(&rules).all(checks)
    }

    fn greatest_number(&self) -> u32 {
        fn greatest(term: &Term) -> u32 {
            match term {
                Term::Name(_) => 0,
                Term::Numeral(value) => *value,
                Term::Apply(function, argument) => greatest(function).max(greatest(argument)),
                Term::Case(number, branches) => branches
                    .iter()
                    .chain([&**number])
                    .map(greatest)
                    .fold(branches.len() as u32, u32::max),
                Term::Function(_, body) => greatest(body),
            }
        }
        self.rules.iter().map(|(.., body)| greatest(body)).max().unwrap()
    }
}

impl<'a> Checker<'a> {
    fn has_all(&self, value: &Value<'a>, types: &Intersection) -> bool {
        types.iter().all(|Function { arguments, result }| {
            self.gives(
                value,
                &arguments.iter().cloned().map(Value::Assumed).collect::<Vec<_>>(),
                result,
            )
        })
    }

    /// Whether `head`, applied to `arguments`, has the type `wanted`.
    fn gives(&self, head: &Value<'a>, arguments: &[Value<'a>], wanted: &Base) -> bool {
        let (term, scope) = match head {
            Value::Closure(term, scope) => (term, scope),
            Value::Assumed(types) => {
                let fits = |ty: &Function| {
                    ty.arguments.len() == arguments.len()
                        && arguments
                            .iter()
                            .zip(&ty.arguments)
                            .all(|(given, asked)| self.has_all(given, asked))
                };
                return types.iter().any(|ty| ty.result == *wanted && fits(ty));
            }
        };
        let closure = |term| Value::Closure(term, scope.clone());
        match term {
            Term::Numeral(value) => *wanted == Base::Numeral(*value),
            Term::Apply(function, first) => {
                self.gives(&closure(function), &[&[closure(first)], arguments].concat(), wanted)
            }
            Term::Function(parameters, body) => {
                let (taken, rest) = arguments.split_at(parameters.len());
                let bound = parameters.iter().map(String::as_str).zip(taken.iter().cloned());
                self.gives(
                    &Value::Closure(body, Rc::new(bound.chain(scope.iter().cloned()).collect())),
                    rest,
                    wanted,
                )
            }
            Term::Case(number, branches) => self.numerals.iter().any(|&value| {
                self.gives(&closure(number), &[], &Base::Numeral(value))
                    && branches
                        .get(value as usize)
                        .is_none_or(|branch| self.gives(&closure(branch), arguments, wanted))
            }),
            Term::Name(name) => {
                let bound =
                    scope.iter().find(|(bound, _)| bound == name).map(|(_, value)| value.clone());
                match (
                    bound.or_else(|| {
                        self.environment.get(name.as_str()).cloned().map(Value::Assumed)
                    }),
                    wanted,
                ) {
                    (Some(value), _) => self.gives(&value, arguments, wanted),
                    (None, Base::State(state)) => {
                        self.scheme.allows(state, name, &|child, next| {
                            self.gives(&arguments[child - 1], &[], &Base::State(next.to_owned()))
                        })
                    }
                    (None, Base::Numeral(_)) => false,
                }
            }
        }
    }
}
