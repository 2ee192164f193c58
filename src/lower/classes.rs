//! Turns the classes of kind inference into flat tables.

use super::program::{Class, ClassId, Program};
use crate::collections::ids::{IdVec, Span};
use crate::control::error::Result;
use crate::control::limits;
use crate::model::{KindId, Shape, Unifier};

pub(super) struct Classifier<'a> {
    kinds: &'a Unifier,
    known: IdVec<KindId, ClassId>,
    arguments: Vec<ClassId>,
}

const UNKNOWN: ClassId = ClassId(u32::MAX);

impl<'a> Classifier<'a> {
    pub(super) fn new(kinds: &'a Unifier) -> Self {
        Self { kinds, known: IdVec::filled(UNKNOWN, kinds.len()), arguments: Vec::new() }
    }

    /// The class of a parameter.
    #[inline]
    pub(super) fn class(&mut self, kind: KindId, program: &mut Program) -> Result<ClassId> {
        self.class_within(kind, limits::KIND_ORDER - 1, program)
    }

    /// The class of `kind`. Fails if its order is above `order`, which also bounds the recursion.
    fn class_within(&mut self, kind: KindId, order: u32, program: &mut Program) -> Result<ClassId> {
        let root = self.kinds.find(kind);
        if self.known[root] == UNKNOWN {
            self.known[root] = self.new_class(root, order, program)?;
        }
        let class = self.known[root];
        if program.classes[class].order > order { Err(order_exceeded()) } else { Ok(class) }
    }

    fn new_class(&mut self, root: KindId, order: u32, program: &mut Program) -> Result<ClassId> {
        let base = self.arguments.len();
        let mut rest = root;
        while let Shape::Arrow(from, to) = self.kinds.shape(rest) {
            let below = order.checked_sub(1).ok_or_else(order_exceeded)?;
            let argument = self.class_within(from, below, program)?;
            self.arguments.push(argument);
            rest = to;
        }
        let orders = self.arguments[base..].iter().map(|&class| program.classes[class].order + 1);
        let order = orders.max().unwrap_or(0);
        let result = if order == 0 {
            program.classes.next_id()
        } else {
            self.class_within(rest, 0, program)?
        };
        let arguments = Span::append(&mut program.class_arguments, self.arguments.drain(base..));
        if program.class_arguments.len() > limits::LIFTED_ITEMS {
            return Err(limits::exceeded(
                "the number of arrows in all kinds",
                limits::LIFTED_ITEMS,
            ));
        }
        Ok(program.classes.push(Class { arguments, result, order }))
    }
}

fn order_exceeded() -> crate::control::error::Error {
    limits::exceeded("the order of a kind", limits::KIND_ORDER)
}
