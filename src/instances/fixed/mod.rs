//! Instances for fixed arguments: a copy of an equation for each closed formula that it is called with.
//!
//! `S = EF (<a>S); EF x = x ∨ <b>(EF x)` becomes `S = EF'; EF' = <a>S ∨ <b>EF'`, which has no
//! function. [`choice`] picks the parameters to fix, and [`copies`] makes the program. The second keeps
//! the meaning whatever the first picks, so a certificate names the parameters and trusts only the second.

mod choice;
mod copies;
mod origins;
mod ranks;
mod values;

pub(crate) use self::choice::choose_and_fix;
pub(crate) use self::copies::fix;
pub(crate) use self::origins::{CopyId, Fixed, Origins};
