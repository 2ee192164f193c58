//! The value of a name with its arguments. A model's equations are rewrite rules, tried on arguments that have
//! been computed, and the sorts of those tell overloaded names apart.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::comparison::is_of_sort;
use super::sets::Applier;
use super::store::{Computed, Store};
use super::{builtins, patterns};
use crate::control::ChargedMap;
use crate::data::specification::{Meaning, Role, Rule, Sort};
use crate::data::syntax::{DataVariableId, ExpressionId, NameId};
use crate::data::values::{Fault, Head, SortId, Value};

pub(super) type Operands = SmallVec<[Value; 4]>;

/// What the equations have given so far.
pub(super) type Results = FxHashMap<(NameId, Operands), Value>;

/// What can compute the parts of an equation.
pub(super) trait Rewriter<'a>: Applier<'a> {
    /// The store, the values of the variables, and the results.
    fn parts(&mut self) -> (&mut Store<'a>, &mut Vec<(DataVariableId, Value)>, &mut Results);
    /// The value of a right side, applied to any `further` arguments.
    fn side(&mut self, id: ExpressionId, further: &[Value]) -> Computed;
    fn holds(&mut self, condition: ExpressionId) -> Computed;
}

/// With `is_word`, the name is that of a [`Form::Word`](crate::data::syntax::Form::Word).
pub(super) fn call<'a>(
    rewriter: &mut impl Rewriter<'a>,
    name: NameId,
    arguments: &[Value],
    is_word: bool,
) -> Computed {
    let (store, _, results) = rewriter.parts();
    let (meaning, budget) = (&store.specification.meanings[name], store.budget);
    if meaning.rules.is_empty() {
        return declared(rewriter, name, arguments, (None, is_word));
    }
    let key = (name, Operands::from_slice(arguments));
    store.step(8)?;
    if let Some(&known) = results.get(&key) {
        return Ok(known);
    }
    let result = match rewrite(
        rewriter,
        &meaning.rules,
        arguments,
        (meaning.is_overloaded, meaning.is_overloaded),
    )? {
        Some(result) if !meaning.is_overloaded => result,
        rewritten => declared(rewriter, name, arguments, (rewritten, is_word))?,
    };
    rewriter.parts().2.insert_charged(key, result, budget);
    Ok(result)
}

/// The value that the declarations of a name give, which must agree with the `result` of its equations.
fn declared<'a>(
    rewriter: &mut impl Rewriter<'a>,
    name: NameId,
    arguments: &[Value],
    (mut result, is_word): (Option<Value>, bool),
) -> Computed {
    let store = rewriter.store();
    let (specification, meaning) = (store.specification, &store.specification.meanings[name]);
    let (mut is_declared, mut is_partial) = (false, false);
    // Constructors of one name all give the same value, whatever their sorts.
    let is_strict = meaning.is_overloaded && !meaning.only_builds(true);
    for &(sort, role) in &meaning.declarations {
        match accepts(store, sort, arguments, is_strict)? {
            Value::FALSE => continue,
            Value::TRUE => is_declared = true,
            doubt => return Ok(doubt),
        }
        let wants_more = arguments.is_empty() || role == Role::Mapping;
        if wants_more && arguments.len() < specification.sorts.total_arity(sort) {
            is_partial = meaning.rules.iter().all(|rule| rule.patterns.len() > arguments.len());
        } else if by_role(store, meaning, role, arguments)
            .is_some_and(|own| *result.get_or_insert(own) != own)
        {
            return Err(Fault::Ambiguous.into());
        }
    }
    match (result, meaning.builtin.filter(|_| !is_word), meaning.truth) {
        (Some(result), ..) => Ok(result),
        _ if is_partial => Ok(store.make(Head::Function(name), arguments)),
        (_, Some(builtin), _) if !is_declared && builtin.arity() == arguments.len() => {
            builtins::compute(rewriter, builtin, arguments)
        }
        _ if !meaning.declarations.is_empty() => {
            Ok(store.doubt_of(arguments).ok_or(Fault::Stuck)?)
        }
        (_, Some(_), _) if specification.has_model => {
            Ok(store.make(Head::Function(name), arguments))
        }
        (.., Some(truth)) if arguments.is_empty() => Ok(Value::of(truth)),
        _ if specification.has_model && !is_word => Err(Fault::Undeclared.into()),
        _ => Ok(store.make(Head::Construct(meaning.symbol), arguments)),
    }
}

/// Whether a declaration is for these arguments, or for a first part of them. Their sorts count only with
/// `is_strict`.
fn accepts(store: &mut Store<'_>, sort: SortId, arguments: &[Value], is_strict: bool) -> Computed {
    let sorts = &store.specification.sorts;
    let (from, to) = sorts.signature(sort);
    let (wanted, given, takes_more) =
        (from.len(), arguments.len(), matches!(sorts.get(to), Sort::Function(..)));
    let mut whole = Value::of(given == 0 || given == wanted || takes_more && given > wanted);
    for (&wanted, &argument) in from.iter().zip(arguments).filter(|_| is_strict) {
        let own = is_of_sort(store, argument, wanted)?;
        whole = store.join(false, whole, own);
    }
    Ok(whole)
}

/// The value that a declaration gives without any equation, if it gives one.
fn by_role(
    store: &mut Store<'_>,
    meaning: &Meaning,
    role: Role,
    arguments: &[Value],
) -> Option<Value> {
    let values = &store.values;
    let is = |of, arity| {
        values.head(arguments[0]) == Head::Construct(of)
            && values.parts(arguments[0]).len() == arity
    };
    let recognises = |&(_, role): &(SortId, Role)| matches!(role, Role::Recogniser { of, arity } if is(of, arity));
    match role {
        Role::Constructor => Some(store.make(Head::Construct(meaning.symbol), arguments)),
        Role::Projection { of, position, arity } if is(of, arity) => {
            Some(values.parts(arguments[0])[position])
        }
        // Several constructors may share it.
        Role::Recogniser { .. } if matches!(values.head(arguments[0]), Head::Construct(_)) => {
            Some(Value::of(meaning.declarations.iter().any(recognises)))
        }
        _ => None,
    }
}

/// The result of the first rule that applies, or a doubt if one may. With `tries_all`, the later ones must
/// agree: they may be about another mapping of the same name.
pub(super) fn rewrite<'a>(
    rewriter: &mut impl Rewriter<'a>,
    rules: &[Rule],
    arguments: &[Value],
    (is_overloaded, tries_all): (bool, bool),
) -> Computed<Option<Value>> {
    let (base, mut result) = (rewriter.parts().1.len(), None);
    for rule in rules.iter().filter(|rule| rule.patterns.len() <= arguments.len()) {
        let ((store, bindings, _), (matched, further)) =
            (rewriter.parts(), arguments.split_at(rule.patterns.len()));
        bindings.truncate(base);
        let mut applies = patterns::fit(store, (&rule.patterns, matched), is_overloaded, bindings)?;
        if let (Some(condition), Value::TRUE) = (rule.condition, applies) {
            applies = rewriter.holds(condition)?;
            // mCRL2 goes on to the next rule too.
            if let Head::Fault(Fault::Stuck, _) = rewriter.store().values.head(applies) {
                continue;
            }
        }
        let own = match applies {
            Value::FALSE => continue,
            Value::TRUE => rewriter.side(rule.right, further)?,
            doubt => return Ok(Some(doubt)),
        };
        if *result.get_or_insert(own) != own {
            return Ok(Some(rewriter.store().doubt_of(arguments).ok_or(Fault::Ambiguous)?));
        }
        if !tries_all {
            break;
        }
    }
    Ok(result)
}
