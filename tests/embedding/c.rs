//! The part of `hflcheck.h` that [`calls`](crate::calls) uses.
//!
//! References and owners stand for the pointers, so that every call is safe.

use std::ffi::c_void;
use std::marker::PhantomData;
use std::ptr::NonNull;

pub type Status = i32;
type Pointer = Option<NonNull<c_void>>;

/// Any of the handle types, which have one layout.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Handle {
    pub id: u64,
}

#[repr(C)]
pub struct Str<'a>(*const u8, usize, PhantomData<&'a [u8]>);

pub fn str(text: &(impl AsRef<[u8]> + ?Sized)) -> Str<'_> {
    Str(text.as_ref().as_ptr(), text.as_ref().len(), PhantomData)
}

macro_rules! objects {
    ($($name:ident, $borrowed:ident, $free:ident;)+) => {$(
        /// An owner, which is NULL by default.
        #[repr(transparent)]
        #[derive(Default)]
        pub struct $name(Pointer);

        #[repr(transparent)]
        #[derive(Clone, Copy, Default)]
        pub struct $borrowed<'a>(Pointer, PhantomData<&'a $name>);

        impl $name {
            pub fn get(&self) -> $borrowed<'_> {
                $borrowed(self.0, PhantomData)
            }
        }

        impl Drop for $name {
            fn drop(&mut self) {
                unsafe extern "C" {
                    fn $free(object: Pointer);
                }
                // SAFETY: this is the only owner.
                unsafe { $free(self.0) }
            }
        }
    )+};
}

objects! {
    OwnedContext, Context, hfl_context_free;
    OwnedOptions, Options, hfl_options_free;
    OwnedOutcome, Outcome, hfl_result_free;
}

pub type Constructor = extern "C" fn(Context<'_>, Handle, Handle, Option<&mut Handle>) -> Status;
type Out<'a> = Option<&'a mut Handle>;

unsafe extern "C" {
    pub safe fn hfl_context_new() -> OwnedContext;
    pub safe fn hfl_clear(c: Context) -> Status;
    pub safe fn hfl_clear_equations(c: Context) -> Status;
    pub safe fn hfl_load(c: Context, text: Str, options: Options) -> Status;
    pub safe fn hfl_add_state(c: Context, name: Str, out: Out) -> Status;
    pub safe fn hfl_add_action(c: Context, name: Str, out: Out) -> Status;
    pub safe fn hfl_add_transition(c: Context, from: Handle, by: Handle, to: Handle) -> Status;
    pub safe fn hfl_set_initial_state(c: Context, state: Handle) -> Status;
    pub safe fn hfl_prop_kind(c: Context, out: Out) -> Status;
    pub safe fn hfl_arrow_kind(c: Context, from: Handle, to: Handle, out: Out) -> Status;
    pub safe fn hfl_declare(c: Context, name: Str, kind: Option<&Handle>, out: Out) -> Status;
    pub safe fn hfl_add_variable(c: Context, name: Str, kind: Option<&Handle>, out: Out) -> Status;
    pub safe fn hfl_define(c: Context, name: Handle, fixpoint: i32, body: Handle) -> Status;
    pub safe fn hfl_constant(c: Context, truth: bool, out: Out) -> Status;
    pub safe fn hfl_var(c: Context, variable: Handle, out: Out) -> Status;
    pub safe fn hfl_or(c: Context, a: Handle, b: Handle, out: Out) -> Status;
    pub safe fn hfl_and(c: Context, a: Handle, b: Handle, out: Out) -> Status;
    pub safe fn hfl_diamond(c: Context, a: Handle, b: Handle, out: Out) -> Status;
    pub safe fn hfl_box(c: Context, a: Handle, b: Handle, out: Out) -> Status;
    pub safe fn hfl_diamond_over(c: Context, a: Handle, b: Handle, out: Out) -> Status;
    pub safe fn hfl_box_over(c: Context, a: Handle, b: Handle, out: Out) -> Status;
    pub safe fn hfl_apply(c: Context, a: Handle, b: Handle, out: Out) -> Status;
    pub safe fn hfl_lambda(c: Context, a: Handle, b: Handle, out: Out) -> Status;
    pub safe fn hfl_mu(c: Context, a: Handle, b: Handle, out: Out) -> Status;
    pub safe fn hfl_nu(c: Context, a: Handle, b: Handle, out: Out) -> Status;
    pub safe fn hfl_options_new() -> OwnedOptions;
    pub safe fn hfl_options_set_engine(options: Options, engine: i32) -> Status;
    pub safe fn hfl_options_set_memory_limit(options: Options, bytes: u64) -> Status;
    pub safe fn hfl_check(c: Context, options: Options, out: &mut OwnedOutcome) -> Status;
    pub safe fn hfl_result_verdict(result: Outcome) -> i32;

    fn hfl_action_set_of(c: Context, actions: *const Handle, count: usize, out: Out) -> Status;
    fn hfl_action_set_except(c: Context, actions: *const Handle, count: usize, out: Out) -> Status;
}

pub fn action_set(c: Context, listed: &[Handle], complemented: bool, out: Out) -> Status {
    let build = if complemented { hfl_action_set_except } else { hfl_action_set_of };
    // SAFETY: the pointer and the count are of one slice.
    unsafe { build(c, listed.as_ptr(), listed.len(), out) }
}
