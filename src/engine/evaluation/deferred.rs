//! Applications whose arguments have grown. They wait until nothing else is left.
//!
//! On a large system a result often grows one state at a time. Each gain would give a new value to an
//! argument that depends on the result, and so start a new call. Only growth waits here, so all results
//! stay lower bounds.

use rustc_hash::FxHashSet;

use super::links::LinkId;

#[derive(Default)]
pub(super) struct DeferredLinks {
    links: Vec<LinkId>,
    /// The same links, to keep out duplicates.
    listed: FxHashSet<LinkId>,
}

impl DeferredLinks {
    pub(super) fn add(&mut self, link: LinkId) {
        if self.listed.insert(link) {
            self.links.push(link);
        }
    }

    /// Links are taken one at a time, since the new result of one may change the arguments of the others.
    pub(super) fn take(&mut self) -> Option<LinkId> {
        self.links.pop().inspect(|link| _ = self.listed.remove(link))
    }
}
