//! The limit on the order of inferred kinds, checked while a reader still knows the places.

use crate::collections::ids::IdVec;
use crate::control::error::Result;
use crate::control::{Budget, limits};
use crate::model::{Formula, KindId, Shape, VariableId};
use crate::text::clipped;

const UNKNOWN: u8 = u8::MAX;

/// For a formula in which no kind contains itself.
pub(crate) struct OrderLimit<'a> {
    formula: &'a Formula,
    budget: &'a Budget<'a>,
    /// Of the representatives. An order past the limit counts as the first such.
    orders: IdVec<KindId, u8>,
    waiting: Vec<KindId>,
}

impl<'a> OrderLimit<'a> {
    pub(crate) fn new(formula: &'a Formula, budget: &'a Budget<'a>) -> Self {
        let orders = IdVec::filled(UNKNOWN, formula.kinds().len());
        Self { formula, budget, orders, waiting: Vec::new() }
    }

    /// Fails if the kind of `variable` is past the limit. The message calls it `name`.
    pub(crate) fn require(&mut self, variable: VariableId, name: &str) -> Result<()> {
        if u32::from(self.order(self.formula.variable(variable).kind)?) <= limits::KIND_ORDER {
            return Ok(());
        }
        let what = format!("the order of the kind of `{}`", clipped(name));
        Err(limits::exceeded(&what, limits::KIND_ORDER))
    }

    fn order(&mut self, kind: KindId) -> Result<u8> {
        let kinds = self.formula.kinds();
        let root = kinds.find(kind);
        let mut next = (self.orders[root] == UNKNOWN).then_some(root);
        while let Some(kind) = next.take().or_else(|| self.waiting.pop()) {
            self.budget.step(1)?;
            let Shape::Arrow(from, to) = kinds.shape(kind) else {
                self.orders[kind] = 0;
                continue;
            };
            let (from, to) = (kinds.find(from), kinds.find(to));
            next = [from, to].into_iter().find(|&part| self.orders[part] == UNKNOWN);
            if next.is_some() {
                self.waiting.push(kind);
            } else {
                let order = self.orders[to].max(self.orders[from] + 1);
                self.orders[kind] = order.min(limits::KIND_ORDER as u8 + 1);
            }
        }
        Ok(self.orders[root])
    }
}
