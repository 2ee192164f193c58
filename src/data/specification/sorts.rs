//! Sorts, with their aliases resolved, and how they relate.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::collections::ids::IdVec;
use crate::control::error::{ErrorKind, Result};
use crate::control::{Budget, Stop, footprint, limits};
use crate::data::syntax::{
    Declaration, NameId, Numbers, Quotation, Syntax, WrittenSort, WrittenSortId,
};
use crate::data::values::{SortId, SymbolId, Value};
use crate::text::brackets::canonical;
use crate::text::clipped;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    /// That of `_`, and of the elements of `[]`.
    Any,
    /// That of a name which nothing declares, and which is taken for a constructor.
    Undeclared,
    Bool,
    Number(Numbers),
    List(SortId),
    Set(SortId),
    Bag(SortId),
    Function(Box<[SortId]>, SortId),
    /// A `struct`, by where it is written.
    Structure(WrittenSortId),
    /// A name without a definition. Unless `cons` gives it constructors, its values are those that labels
    /// hold.
    Named(NameId),
}

impl SortId {
    pub(super) const ANY: Self = Self(0);
    pub(super) const UNDECLARED: Self = Self(1);
    pub(crate) const BOOL: Self = Self(2);

    pub(crate) const fn of_numbers(numbers: Numbers) -> Self {
        Self(3 + numbers as u32)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Constructor {
    pub(crate) symbol: SymbolId,
    pub(crate) fields: Box<[SortId]>,
}

/// What is known of a sort.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub(crate) sort: Sort,
    /// What `sort` calls it.
    pub(super) name: Option<NameId>,
    /// In the order of `<`.
    pub(crate) constructors: Vec<Constructor>,
    /// Its values, if they come from the labels.
    pub(crate) listed: Option<Vec<Value>>,
    /// The number of its values, up to the largest `u64`. `None` if they have no end.
    pub(crate) size: Option<u64>,
}

#[derive(Clone, Default)]
pub(crate) struct Sorts {
    pub(crate) entries: IdVec<SortId, Entry>,
    /// Finds an entry by the hash of its sort.
    index: HashTable<SortId>,
    /// What each name that `sort` declares is defined as.
    definitions: FxHashMap<NameId, Option<WrittenSortId>>,
    written: FxHashMap<WrittenSortId, SortId>,
}

footprint!(Sorts { entries, index, definitions, written });

impl Sorts {
    /// With `is_strict`, each sort that is not built in must be declared.
    pub(super) fn new(syntax: &Syntax, is_strict: bool, budget: &Budget<'_>) -> Result<Self> {
        let mut sorts = Self::default();
        let numbers = [Numbers::Pos, Numbers::Nat, Numbers::Int, Numbers::Real].map(Sort::Number);
        for sort in [Sort::Any, Sort::Undeclared, Sort::Bool].into_iter().chain(numbers) {
            sorts.intern(sort);
        }
        for (first, again) in sorts.define_names(syntax)? {
            let sort = sorts.resolve(first, syntax, is_strict, limits::EXPRESSION_DEPTH)?;
            sorts.written.insert(again, sort);
        }
        for written in syntax.sorts.ids() {
            budget.step(8)?;
            sorts.resolve(written, syntax, is_strict, limits::EXPRESSION_DEPTH)?;
        }
        for declaration in &syntax.declarations {
            if let &Declaration::Sort(name, definition, _) = declaration {
                let sort = match definition {
                    Some(definition) => sorts.of(definition),
                    None => sorts.intern(Sort::Named(name)),
                };
                if matches!(sorts.entries[sort].sort, Sort::Structure(_) | Sort::Named(_)) {
                    sorts.entries[sort].name.get_or_insert(name);
                }
            }
        }
        Ok(sorts)
    }

    /// As in mCRL2, a definition may be repeated. Returns each repeat with the definition that it repeats.
    fn define_names(&mut self, syntax: &Syntax) -> Result<Vec<(WrittenSortId, WrittenSortId)>> {
        let (mut repeats, mut places) = (Vec::new(), FxHashMap::default());
        let spelling = |definition: Option<WrittenSortId>| {
            let mut quotation = Quotation::default();
            definition.inspect(|&sort| quotation.push_extent(syntax, syntax.sorts[sort].1));
            canonical(&quotation.text)
        };
        for declaration in &syntax.declarations {
            let &Declaration::Sort(name, definition, extent) = declaration else { continue };
            let (first, place) = (
                *self.definitions.entry(name).or_insert(definition),
                *places.entry(name).or_insert(extent),
            );
            if first != definition && spelling(first) != spelling(definition) {
                // The text that is being loaded comes first, and is the one that the error is about.
                let place = if place.passage == extent.passage { extent } else { place };
                let message =
                    format!("the sort `{}` is defined twice", clipped(syntax.text(place)));
                return Err(syntax.error(ErrorKind::DefinedTwice, place, message));
            }
            repeats.extend(first.zip(definition).filter(|(first, again)| first != again));
        }
        Ok(repeats)
    }

    fn resolve(
        &mut self,
        written: WrittenSortId,
        syntax: &Syntax,
        is_strict: bool,
        room: usize,
    ) -> Result<SortId> {
        if let Some(&known) = self.written.get(&written) {
            return Ok(known);
        }
        let (sort, extent) = &syntax.sorts[written];
        let refuse = |kind, complaint: &str| {
            let message = format!("the sort `{}` {complaint}", clipped(syntax.text(*extent)));
            Err(syntax.error(kind, *extent, message))
        };
        let Some(room) = room.checked_sub(1) else {
            return refuse(ErrorKind::TooLarge, "is defined by itself, or nests too deep");
        };
        let mut inner = |part: &WrittenSortId| self.resolve(*part, syntax, is_strict, room);
        let sort = match sort {
            WrittenSort::List(element) => Sort::List(inner(element)?),
            WrittenSort::Set(element) => Sort::Set(inner(element)?),
            WrittenSort::Bag(element) => Sort::Bag(inner(element)?),
            WrittenSort::Function(from, to) => {
                Sort::Function(from.iter().map(&mut inner).collect::<Result<_>>()?, inner(to)?)
            }
            WrittenSort::Structure(_) => Sort::Structure(written),
            &WrittenSort::Named(name) => {
                match (self.definitions.get(&name), syntax.names.name(name)) {
                    (Some(&Some(definition)), _) => {
                        let defined = self.resolve(definition, syntax, is_strict, room)?;
                        self.entries[defined].sort.clone()
                    }
                    (Some(None), _) => Sort::Named(name),
                    (None, "Bool") => Sort::Bool,
                    (None, text) => match Numbers::named(text) {
                        Some(numbers) => Sort::Number(numbers),
                        None if is_strict && !syntax.passages[extent.passage].is_model => {
                            return refuse(ErrorKind::Undefined, "is not declared in the model");
                        }
                        None => Sort::Named(name),
                    },
                }
            }
        };
        let id = self.intern(sort);
        self.written.insert(written, id);
        Ok(id)
    }

    pub(crate) fn intern(&mut self, sort: Sort) -> SortId {
        let hash = FxBuildHasher.hash_one(&sort);
        if let Some(&known) = self.index.find(hash, |&id| self.is(id, &sort)) {
            return known;
        }
        let entry = Entry { sort, name: None, constructors: Vec::new(), listed: None, size: None };
        let id = self.entries.push(entry);
        self.index.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(&self.entries[id].sort));
        id
    }

    /// Inlined into the loop of a look-up, the comparison would test a function's number of arguments before
    /// it knows that `sort` is a function. That is harmless, but a host's Valgrind would report it.
    #[inline(never)]
    fn is(&self, id: SortId, sort: &Sort) -> bool {
        self.entries[id].sort == *sort
    }

    pub(crate) fn of(&self, written: WrittenSortId) -> SortId {
        self.written[&written]
    }

    #[inline]
    pub(crate) fn get(&self, sort: SortId) -> &Sort {
        &self.entries[sort].sort
    }

    /// The sorts of the arguments and of the result. A constant has no arguments.
    pub(crate) fn signature(&self, sort: SortId) -> (&[SortId], SortId) {
        if let Sort::Function(from, to) = self.get(sort) { (from, *to) } else { (&[], sort) }
    }

    /// How many arguments it takes before the result is no function.
    pub(crate) fn total_arity(&self, mut sort: SortId) -> usize {
        let mut arity = 0;
        while let Sort::Function(from, to) = self.get(sort) {
            (arity, sort) = (arity + from.len(), *to);
        }
        arity
    }

    /// Finds the sizes, once the constructors and the listed values are there. A sort that contains itself
    /// never gets one.
    pub(crate) fn count_values(&mut self, budget: &Budget<'_>) -> Result<(), Stop> {
        self.entries.iter_mut().for_each(|entry| entry.size = None);
        loop {
            let mut has_grown = false;
            for sort in self.entries.ids() {
                budget.step(2 + self.entries[sort].constructors.len())?;
                let size = self.size_from_parts(sort);
                has_grown |= std::mem::replace(&mut self.entries[sort].size, size) != size;
            }
            if !has_grown {
                return Ok(());
            }
        }
    }

    fn size_from_parts(&self, sort: SortId) -> Option<u64> {
        let (entry, size) = (&self.entries[sort], |part: SortId| self.entries[part].size);
        match (&entry.listed, &entry.sort) {
            (Some(listed), _) => Some(listed.len() as u64),
            (_, Sort::Bool) => Some(2),
            (_, &Sort::List(element)) => (size(element)? == 0).then_some(1),
            (_, &Sort::Set(element)) => Some(2_u64.saturating_pow(size(element)?.min(64) as u32)),
            (_, Sort::Structure(_) | Sort::Named(_)) => {
                entry.constructors.iter().try_fold(0_u64, |sum, Constructor { fields, .. }| {
                    let times = |product: u64, &field| Some(product.saturating_mul(size(field)?));
                    Some(sum.saturating_add(fields.iter().try_fold(1, times)?))
                })
            }
            _ => None,
        }
    }

    /// Whether nothing declares it, so that it may be an alias for any other.
    pub(super) fn is_undeclared(&self, sort: SortId) -> bool {
        matches!(self.get(sort), Sort::Named(name) if !self.definitions.contains_key(name))
    }

    /// Whether a datum of the sort `given` may stand where `wanted` is asked for. Each level of the
    /// recursion takes a sort apart, and a checked expression has sorts of bounded depth.
    pub(super) fn fits(&self, given: SortId, wanted: SortId) -> bool {
        match (self.get(given), self.get(wanted)) {
            _ if given == wanted => true,
            (Sort::Any, _) | (_, Sort::Any) => true,
            _ if self.is_undeclared(given) || self.is_undeclared(wanted) => true,
            (Sort::Undeclared, Sort::Structure(_) | Sort::Named(_)) => true,
            (Sort::Number(given), Sort::Number(wanted)) => given <= wanted,
            (Sort::List(given), Sort::List(wanted))
            | (Sort::Set(given), Sort::Set(wanted))
            | (Sort::Bag(given), Sort::Bag(wanted)) => self.fits(*given, *wanted),
            (Sort::Set(SortId::ANY), Sort::Bag(_)) => true,
            (Sort::Function(from, given), Sort::Function(asked, wanted)) => {
                from == asked && self.fits(*given, *wanted)
            }
            _ => false,
        }
    }

    /// The sort that has the data of both, if there is one.
    pub(super) fn join(&self, one: SortId, other: SortId) -> Option<SortId> {
        let is_vague =
            matches!(self.get(other), Sort::Any | Sort::List(SortId::ANY) | Sort::Set(SortId::ANY));
        match (self.fits(one, other), self.fits(other, one)) {
            (true, is_mutual) if !(is_mutual && is_vague) => Some(other),
            (_, true) => Some(one),
            _ => None,
        }
    }

    /// How deep it nests, where a name counts as flat.
    pub(super) fn depth(&self, mut sort: SortId) -> usize {
        let mut depth = 0;
        while let &(Sort::List(inner)
        | Sort::Set(inner)
        | Sort::Bag(inner)
        | Sort::Function(_, inner)) = self.get(sort)
        {
            (sort, depth) = (inner, depth + 1);
        }
        depth
    }

    /// Its name, for a message. Sorts within a function's are left out.
    pub(crate) fn name(&self, sort: SortId, syntax: &Syntax) -> String {
        let around = |container: &str, inner| format!("{container}({})", self.name(inner, syntax));
        match (self.entries[sort].name, self.get(sort)) {
            (Some(name), _) | (_, &Sort::Named(name)) => clipped(syntax.names.name(name)).into(),
            (_, Sort::Any | Sort::Undeclared) => "_".to_owned(),
            (_, Sort::Bool) => "Bool".to_owned(),
            (_, Sort::Number(numbers)) => format!("{numbers:?}"),
            (_, &Sort::List(element)) => around("List", element),
            (_, &Sort::Set(element)) => around("Set", element),
            (_, &Sort::Bag(element)) => around("Bag", element),
            (_, &Sort::Function(_, to)) => format!("_ -> {}", self.name(to, syntax)),
            (_, &Sort::Structure(written)) => clipped(syntax.text(syntax.sorts[written].1)).into(),
        }
    }
}
