//! Looks for a deadlock, and prints the way to it.

use hflcheck::{Context, Options};

fn main() -> hflcheck::Result<()> {
    let mut context = Context::new();
    context.load("%LTS  idle request -> busy.  busy grant -> idle.  busy crash -> dead.")?;
    context.load("[true*]<true>true")?;

    let mut options = Options::new();
    let outcome = context.check(options.set_evidence(true))?;
    println!("{}", outcome.verdict()?);
    for entry in outcome.explanation()?.path(100, &options)?.entries() {
        if let Some(action) = entry.node().action_name() {
            println!("{action}"); // request, and then crash
        }
    }
    Ok(())
}
