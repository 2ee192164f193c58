//! Undoing what was added to a container, and giving its memory back too.

pub(crate) trait RollBack {
    /// Keeps the first `len` items. If most of the room is then spare, it is freed.
    fn roll_back(&mut self, len: usize);
}

/// The room to shrink to. Some stays spare, so that growing and rolling back in turn copies little.
pub(crate) fn room_to_keep(len: usize, capacity: usize) -> usize {
    if capacity / 4 > len { 2 * len } else { capacity }
}

impl<T> RollBack for Vec<T> {
    fn roll_back(&mut self, len: usize) {
        self.truncate(len);
        self.shrink_to(room_to_keep(len, self.capacity()));
    }
}

impl RollBack for String {
    fn roll_back(&mut self, len: usize) {
        self.truncate(len);
        self.shrink_to(room_to_keep(len, self.capacity()));
    }
}
