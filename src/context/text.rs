//! Reading and writing text.

use super::Context;
use crate::control::{Options, Phase, Run};
use crate::error::{ErrorKind, Result};
use crate::syntax::{Source, aut, hes};

impl Context {
    /// Adds a text to the context: a `.hes` problem or one of its two sections, an `.aut`
    /// transition system, or a recursion scheme. The content tells the format and the encoding.
    ///
    /// The text may use the states, actions and equations that are already there. A scheme needs
    /// an empty context.
    ///
    /// ```
    /// let mut context = hflcheck::Context::new();
    /// context.load("des (0, 2, 2)\n(0, tick, 1)\n(1, tock, 0)")?;
    /// context.load(r"%HES NoDeadlock = <*>\true \land [*]NoDeadlock")?;
    /// assert_eq!(context.states().len(), 2);
    /// # Ok::<(), hflcheck::Error>(())
    /// ```
    pub fn load(&mut self, text: impl AsRef<[u8]>) -> Result<()> {
        self.load_within(text, &Options::new())
    }

    /// As [`load`](Self::load), within the time and memory limits of `options`, and open to their
    /// cancellation. The memory of `text` itself does not count.
    pub fn load_within(&mut self, text: impl AsRef<[u8]>, options: &Options) -> Result<()> {
        self.load_bytes(text.as_ref(), options)
    }

    fn load_bytes(&mut self, bytes: &[u8], options: &Options) -> Result<()> {
        let run = Run::new(options);
        let budget = run.budget(Phase::Reading);
        let source = Source::decode(bytes, &budget)?;
        let start = source.skip_blanks(0)?;
        if start == source.text().len() {
            let message = "the text is empty: expected `%HES`, `%LTS`, `des (...)` or a scheme";
            return Err(source.error(ErrorKind::Incomplete, start..start, message));
        }
        if aut::begins_at(&source, start) {
            aut::load(&source, start, &mut self.model, &budget)?;
        } else {
            hes::load(&source, &mut self.model, &budget)?;
        }
        self.translation = None;
        Ok(())
    }
}
