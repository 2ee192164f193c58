//! Pointers that cross the boundary.
//!
//! The header obliges the caller to pass NULL or a valid pointer. `Mut`, `Out` and `Array` stand for that
//! promise: Rust code reads one only if it came as an argument, and only until the call returns.
//! `build.rs` spells each as the C pointer that it wraps.

use std::sync::Arc;
use std::{ptr, slice};

use libc::{c_char, size_t};

use super::guard::{self, Failure, Fallible};
use super::status::hfl_status;

/// `T *`: an object that C owns.
///
/// Objects are reference-counted, and a call holds a reference of its own. So a callback that frees
/// an object does not pull it from under the call.
#[repr(transparent)]
pub struct Mut<T>(*const T);

/// `const T *`: as [`Mut`], where the call changes nothing that C can see.
pub type Ref<T> = Mut<T>;

impl<T> Mut<T> {
    pub(super) const NULL: Self = Self(ptr::null());

    /// Hands `object` over to C.
    pub(super) fn new(object: T) -> Self {
        Self(Arc::into_raw(Arc::new(object)))
    }

    pub(super) fn optional(self) -> Option<Arc<T>> {
        // SAFETY: the pointer came from `new`, and C's reference keeps it alive until now.
        (!self.0.is_null()).then(|| unsafe {
            Arc::increment_strong_count(self.0);
            Arc::from_raw(self.0)
        })
    }

    pub(super) fn get(self) -> Fallible<Arc<T>> {
        self.optional().ok_or(Failure::null("an object is NULL"))
    }

    /// Drops C's reference.
    pub(super) fn free(self) {
        if !self.0.is_null() {
            // SAFETY: the pointer came from `new`, and C frees an object once.
            let object = unsafe { Arc::from_raw(self.0) };
            guard::or_else((), || Arc::into_inner(object).map(drop));
        }
    }
}

impl<T> Mut<T> {
    /// Runs an entry point that makes an object.
    pub(super) fn create() -> Self
    where
        T: Default,
    {
        guard::or_else(Self::NULL, || Some(Self::new(T::default())))
    }

    /// Runs an entry point that reads a part of an immutable object, which may lack that part.
    pub(super) fn part<P: Into<C>, C>(
        self,
        out: Out<C>,
        part: impl FnOnce(&T) -> Option<P>,
    ) -> hfl_status {
        guard::status(|| out.set(|| part(&*self.get()?).map(P::into).ok_or(Failure::ABSENT)))
    }

    /// As [`part`](Self::part), for a part of one of its items. The outer `None` is an index out of range.
    pub(super) fn item<C>(
        self,
        out: Out<C>,
        part: impl FnOnce(&T) -> Option<Option<C>>,
    ) -> hfl_status {
        guard::status(|| {
            out.set(|| part(&*self.get()?).ok_or(Failure::OUT_OF_RANGE)?.ok_or(Failure::ABSENT))
        })
    }
}

/// `T *`: where to write an output. It need not be initialised.
#[repr(transparent)]
pub struct Out<T>(*mut T);

impl<T> Out<T> {
    /// Writes what `compute` gives. It does not run if there is nowhere to write.
    pub(super) fn set(self, compute: impl FnOnce() -> Fallible<T>) -> Fallible<()> {
        if self.0.is_null() {
            return Err(Failure::null("an output pointer is NULL"));
        }
        let output = compute()?;
        // SAFETY: the caller promised room for a `T`.
        unsafe { self.0.write(output) };
        Ok(())
    }

    /// Writes as many of `items` as fit, and how many there are in all.
    ///
    /// # Safety
    /// `capacity` is the number that the caller passed with this pointer.
    pub(super) unsafe fn fill(
        self,
        capacity: usize,
        count: Out<usize>,
        items: impl ExactSizeIterator<Item: Into<T>>,
    ) -> Fallible<()> {
        if self.0.is_null() && capacity > 0 {
            return Err(Failure::null("an output array is NULL"));
        }
        count.set(|| {
            let total = items.len();
            for (index, item) in items.take(capacity).enumerate() {
                // SAFETY: the caller promised room for `capacity` items.
                unsafe { self.0.add(index).write(item.into()) };
            }
            Ok(total)
        })
    }
}

/// `const T *`: the first of some items.
#[repr(transparent)]
pub struct Array<T>(*const T);

impl<T> Array<T> {
    /// # Safety
    /// `count` is the number that the caller passed with this pointer.
    pub(super) unsafe fn items(&self, count: usize) -> Fallible<&[T]> {
        if count == 0 {
            Ok(&[])
        } else if self.0.is_null() {
            Err(Failure::null("a string or an array is NULL"))
        } else if count > isize::MAX as usize / size_of::<T>() {
            Err(Failure::invalid(format!("no string or array has the length {count}")))
        } else {
            // SAFETY: the caller promised `count` items.
            Ok(unsafe { slice::from_raw_parts(self.0, count) })
        }
    }

    /// The items as the Rust API takes them.
    ///
    /// # Safety
    /// As for [`Self::items`].
    pub(super) unsafe fn convert<U: From<T>>(self, count: usize) -> Fallible<Vec<U>>
    where
        T: Copy,
    {
        // SAFETY: passed on to our caller.
        Ok(unsafe { self.items(count) }?.iter().map(|&item| item.into()).collect())
    }
}

/// An `hfl_str` that Rust lends to C. The function that does so documents for how long.
///
/// It has no lifetime, and so it must offer Rust no way to read the bytes.
#[repr(C)]
pub struct LentStr {
    data: *const c_char,
    length: size_t,
}

impl LentStr {
    pub(super) fn new(text: &str) -> Self {
        // An empty Rust string may point nowhere, which C's functions do not allow.
        let data = if text.is_empty() { c"".as_ptr() } else { text.as_ptr().cast() };
        Self::from_parts(data, text.len())
    }

    pub(super) fn from_parts(data: *const c_char, length: usize) -> Self {
        Self { data, length }
    }
}
