//! What a check keeps of the reasons for its verdict.

use std::sync::Arc;

use parking_lot::Mutex;

use super::{Arena, Guide, Strategy};
use crate::control::{Bytes, Footprint, Stop};

pub(crate) type SharedGuide = Arc<Mutex<dyn Guide>>;

type MakeStrategy = dyn Fn(Arena<'_>) -> Result<Arc<Strategy>, Stop> + Send + Sync;

pub(crate) struct Grounds {
    /// Gives the winner's moves one at a time, if there is a way to do that without a strategy.
    pub(crate) guide: Option<SharedGuide>,
    /// Makes the whole strategy. That can cost far more than the verdict did, so it is called only
    /// when needed.
    pub(crate) prove: Box<MakeStrategy>,
    /// The memory that `guide` and `prove` keep alive.
    pub(crate) bytes: Bytes,
}

impl From<Strategy> for Grounds {
    fn from(strategy: Strategy) -> Self {
        let (bytes, strategy) = (Bytes(strategy.footprint()), Arc::new(strategy));
        Self { guide: None, prove: Box::new(move |_| Ok(Arc::clone(&strategy))), bytes }
    }
}
