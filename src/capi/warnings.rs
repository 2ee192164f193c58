//! Signs that a formula does not say what was meant.

use libc::size_t;

use super::context::hfl_context;
use super::options::hfl_options;
use super::pointers::{LentStr, Mut, Out, Ref};
use super::status::hfl_status;
use crate::{Warning, WarningKind};

/// A list of warnings, numbered from 0. Its strings are valid until it is freed. Any number of
/// threads may read it.
pub struct hfl_warnings(Vec<Warning>);

/// What a warning is about.
#[repr(i32)]
pub enum hfl_warning_kind {
    /// An action or a pattern matches no label, but the system has a similar one.
    HFL_WARNING_SIMILAR_LABEL = 0,
    /// `true` was taken as the name of an action, which the system lacks.
    HFL_WARNING_ANY_ACTION = 1,
    /// The formula and the system name the internal action differently.
    HFL_WARNING_INTERNAL_ACTION = 2,
    /// A sort has no value, or a constant is compared with a variable that never has that value.
    HFL_WARNING_NO_VALUE = 3,
    /// Only a note: the values that a sort got from the labels.
    HFL_WARNING_SORT_VALUES = 4,
    /// A binder of an `.mcf` formula ends earlier than it may seem, or only an older mCRL2 reads it.
    HFL_WARNING_BINDER_SCOPE = 5,
    /// No label has an action of an `.mcf` formula.
    HFL_WARNING_NO_LABEL = 6,
    /// A name that was declared internal hides nothing.
    HFL_WARNING_HIDES_NOTHING = 7,
    /// One more value of a sort that is not declared would change the verdict.
    HFL_WARNING_UNDECLARED_SORT = 8,
}

impl Mut<hfl_warnings> {
    fn warning<T>(
        self,
        index: usize,
        out: Out<T>,
        part: impl FnOnce(&Warning) -> Option<T>,
    ) -> hfl_status {
        self.item(out, |warnings| warnings.0.get(index).map(part))
    }
}

/// Looks for signs that the formula does not say what was meant on the system as it is now, such as
/// an action that no transition has but that looks like one that some has.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_find_warnings(
    context: Ref<hfl_context>,
    options: Ref<hfl_options>,
    out: Out<Mut<hfl_warnings>>,
) -> hfl_status {
    context
        .query(out, |context| Ok(Mut::new(hfl_warnings(context.warnings(&options.snapshot()?)?))))
}

/// Frees a list of warnings.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_warnings_free(warnings: Mut<hfl_warnings>) {
    warnings.free();
}

/// The number of warnings.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_warnings_count(warnings: Ref<hfl_warnings>, out: Out<size_t>) -> hfl_status {
    warnings.part(out, |warnings| Some(warnings.0.len()))
}

/// What a warning is about.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_warnings_kind(
    warnings: Ref<hfl_warnings>,
    index: size_t,
    out: Out<hfl_warning_kind>,
) -> hfl_status {
    use hfl_warning_kind::*;
    warnings.warning(index, out, |warning| {
        Some(match warning.kind() {
            WarningKind::SimilarLabel => HFL_WARNING_SIMILAR_LABEL,
            WarningKind::AnyAction => HFL_WARNING_ANY_ACTION,
            WarningKind::InternalAction => HFL_WARNING_INTERNAL_ACTION,
            WarningKind::NoValue => HFL_WARNING_NO_VALUE,
            WarningKind::SortValues => HFL_WARNING_SORT_VALUES,
            WarningKind::BinderScope => HFL_WARNING_BINDER_SCOPE,
            WarningKind::NoLabel => HFL_WARNING_NO_LABEL,
            WarningKind::HidesNothing => HFL_WARNING_HIDES_NOTHING,
            WarningKind::UndeclaredSort => HFL_WARNING_UNDECLARED_SORT,
        })
    })
}

/// The action, pattern, sort or constant of the formula that a warning is about.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_warnings_subject(
    warnings: Ref<hfl_warnings>,
    index: size_t,
    out: Out<LentStr>,
) -> hfl_status {
    warnings.warning(index, out, |warning| Some(LentStr::new(warning.subject())))
}

/// The label of the system that may have been meant, or `HFL_ERROR_NOT_FOUND`.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_warnings_suggestion(
    warnings: Ref<hfl_warnings>,
    index: size_t,
    out: Out<LentStr>,
) -> hfl_status {
    warnings.warning(index, out, |warning| warning.suggestion().map(LentStr::new))
}

/// One line for a person to read. The wording may change in any release.
#[unsafe(no_mangle)]
pub extern "C" fn hfl_warnings_message(
    warnings: Ref<hfl_warnings>,
    index: size_t,
    out: Out<LentStr>,
) -> hfl_status {
    warnings.warning(index, out, |warning| Some(LentStr::new(warning.message())))
}
