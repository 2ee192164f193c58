//! How the operators of a formula are spelled. Every printer takes its words from here.

use super::derived::Quantifier;
use super::formula::Notation;
use super::terms::Fixpoint;

impl Notation {
    pub(crate) fn pick<T>(self, in_hes: T, in_mcf: T) -> T {
        if self == Self::Hes { in_hes } else { in_mcf }
    }

    pub(crate) fn constant(self, truth: bool) -> &'static str {
        if truth { self.pick("\\true", "true") } else { self.pick("\\false", "false") }
    }

    pub(crate) fn connective(self, junction: Quantifier) -> &'static str {
        match junction {
            Quantifier::Exists => self.pick(" \\lor ", " || "),
            Quantifier::Forall => self.pick(" \\land ", " && "),
        }
    }

    pub(crate) fn negation(self) -> &'static str {
        self.pick("\\lnot ", "!")
    }

    pub(crate) fn implication(self) -> &'static str {
        self.pick(" \\Rightarrow ", " => ")
    }

    /// A `λ` has no fixpoint.
    pub(crate) fn binder(self, fixpoint: Option<Fixpoint>) -> &'static str {
        match fixpoint {
            None => "\\lambda ",
            Some(Fixpoint::Least) => self.pick("\\mu ", "mu "),
            Some(Fixpoint::Greatest) => self.pick("\\nu ", "nu "),
        }
    }

    pub(crate) fn quantifier(self, quantifier: Quantifier) -> &'static str {
        match quantifier {
            Quantifier::Exists => self.pick("\\exists ", "exists "),
            Quantifier::Forall => self.pick("\\forall ", "forall "),
        }
    }
}

impl Quantifier {
    /// The brackets of the modality that is about some path, or about all.
    pub(crate) fn brackets(self) -> [&'static str; 2] {
        if self == Self::Exists { ["<", ">"] } else { ["[", "]"] }
    }
}
