//! Reading and writing text.

use std::io::{self, BufWriter, Write};
use std::sync::Arc;

use super::Context;
use super::content::Format;
use crate::control::error::Result;
use crate::control::{Options, Phase, Run};
use crate::expand::{Reading, expand};
use crate::hors;
use crate::syntax::{Writer, aut, hes, mcf};
use crate::text::Source;

impl Context {
    /// Adds a text to the context: a `.hes` problem or one of its sections, an `.aut`
    /// transition system, an `.mcf` formula, the declarations of an mCRL2 model, or a recursion scheme. The content tells the format
    /// and the encoding.
    ///
    /// The text may use the states, actions and equations that are already there. A scheme needs
    /// an empty context, and an `.mcf` formula one without equations. A model may come before or after
    /// the formula, and stays when the equations are cleared.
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

    /// The problem as `.hes` text, which [`load`](Self::load) reads back as the same problem.
    ///
    /// A large term that is used in many places is printed once, as an extra equation. Tags are
    /// left out, and so are actions that nothing uses. It fails if an equation mentions one that is
    /// not defined, or a variable that nothing binds.
    ///
    /// Negation and regular modalities are written out as plain equations, for the labels that the system
    /// has now. A formula with data variables is printed as it is, with the declarations.
    pub fn to_hes(&self) -> Result<String> {
        let mut text = Vec::new();
        self.with_writer(|writer| writer.write(&mut text))?.expect("a vector accepts all bytes");
        Ok(String::from_utf8(text).expect("the writer prints only text"))
    }

    /// Writes the text of [`to_hes`](Self::to_hes) to `out`, which needs no buffer of its own.
    ///
    /// Where `to_hes` would fail, nothing is written, and the error holds an [`Error`](crate::Error).
    pub fn write_hes(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        self.with_writer(|writer| writer.write(&mut out)).map_err(io::Error::other)??;
        out.flush()
    }

    fn with_writer<T>(&self, write: impl FnOnce(Writer<'_>) -> T) -> Result<T> {
        let options = Options::new();
        let run = Run::new(&options);
        let budget = run.budget(Phase::Lowering);
        let expansion = expand(&self.model, Reading::Usual, false, &budget)?;
        Ok(write(Writer::new(&self.model, expansion.as_ref(), &budget)?))
    }

    fn load_bytes(&mut self, bytes: &[u8], options: &Options) -> Result<()> {
        let run = Run::new(options);
        let budget = run.budget(Phase::Reading);
        let source = Source::decode(bytes, &budget)?;
        match Format::of(&source, &budget)? {
            Format::Scheme => {
                self.translation = Some(Arc::new(hors::load(&source, &mut self.model, &budget)?));
                return Ok(());
            }
            Format::Aut(start) => aut::load(&source, start, &mut self.model, &budget)?,
            Format::Hes => hes::load(&source, &mut self.model, &budget)?,
            Format::Mcf => mcf::load(&source, &mut self.model, &budget)?,
        }
        self.translation = None;
        Ok(())
    }
}
