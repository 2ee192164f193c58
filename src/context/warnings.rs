//! Signs that a formula does not say what was meant.

use super::{Context, deciding};
use crate::control::error::{ErrorKind, Result};
use crate::control::{Budget, Options, Phase, Run, StopReason};
use crate::data::specification::{NEEDS_MODEL, Sort};
use crate::expand::{self, Reading, Warning, WarningKind};
use crate::instances::unpinned_variables;
use crate::lower::NormalForm;
use crate::model::Model;

impl Context {
    /// Signs that the formula does not say what was meant on the system as it is now, such as an action
    /// that no transition has but that looks like one that some has. There are at most ten about
    /// actions. It fails at a limit of `options`, or if data do not fit their declarations.
    ///
    /// Where the values of a sort are taken from the labels, it may check the formula to see whether one more
    /// would change the verdict. That takes at most a quarter of the time limit.
    pub fn warnings(&self, options: &Options) -> Result<Vec<Warning>> {
        if self.translation.is_some() {
            return Ok(Vec::new());
        }
        let run = Run::new(options);
        let budget = run.budget(Phase::Lowering);
        let (mut warnings, guessed) = expand::warnings(&self.model, &budget)?;
        if guessed.is_empty() || !may_try_other_values(&self.model, &budget)? {
            return Ok(warnings);
        }
        drop(budget);
        let mut limits = options.only_limits();
        limits.time_limit = limits.time_limit.map(|limit| limit / 4);
        let run = Run::new(&limits);
        let usual = holds(&self.model, Reading::Usual, &run)?;
        for (sort, name) in guessed {
            let with_more = holds(&self.model, Reading::OneMoreValue(sort), &run)?;
            let verb = match usual.zip(with_more) {
                Some((usual, with_more)) if usual == with_more => continue,
                Some(_) => "would",
                None => "might",
            };
            let message = format!(
                "one more value of the sort {name}, which no label holds, {verb} change the verdict; {NEEDS_MODEL}"
            );
            warnings.push(Warning::new(WarningKind::UndeclaredSort, &name, None, message));
        }
        Ok(warnings)
    }
}

/// Whether a value that no label holds can matter at all. It cannot for a variable that labels pin.
fn may_try_other_values(model: &Model, budget: &Budget<'_>) -> Result<bool> {
    let equations =
        match model.require_complete().and_then(|_| NormalForm::new(model, Reading::Usual, budget))
        {
            Ok(equations) => equations,
            Err(error) => return if error.is_stop() { Err(error) } else { Ok(false) },
        };
    let Some(expansion) = equations.expansion() else { return Ok(false) };
    let specification = &expansion.setting.specification;
    let is_built_in = |sort| matches!(specification.sorts.get(sort), Sort::Bool | Sort::Number(_));
    let unpinned =
        unpinned_variables(&equations.program, expansion, &model.formula.derived, budget)?;
    Ok(unpinned.into_iter().any(|variable| !is_built_in(specification.ranges[variable])))
}

/// `None` if that could not be found out.
fn holds(model: &Model, reading: Reading, run: &Run<'_>) -> Result<Option<bool>> {
    match deciding::decide(
        (model, false),
        reading,
        &run.budget(Phase::Lowering),
        &mut Default::default(),
    ) {
        Err(error) if error.kind() == ErrorKind::Stopped(StopReason::Cancelled) => Err(error),
        found => Ok(found.ok().and_then(Result::ok).map(|solved| solved.answer.holds)),
    }
}
