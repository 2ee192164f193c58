//! Vectors as stacks.

/// Takes the last item if it passes `test`.
#[inline]
pub(crate) fn pop_if<T>(stack: &mut Vec<T>, test: impl FnOnce(&T) -> bool) -> Option<T> {
    if stack.last().is_some_and(test) { stack.pop() } else { None }
}
