//! Chooses a reducer for a run.

#[cfg(feature = "native")]
use crate::native::reduce as natively;
use crate::reduction::{Engine, Observer, Options, Reason, Reduced, Stopped, Strategy};
use crate::reference::Run;
use crate::{Net, Program};

/// The reference reducer gets about a third of the time that compiling the rules would take.
const FREE_INTERACTIONS: u64 = 5_000;
const FREE_PER_RULE: u64 = 200;

/// Reduces a program's net to its normal form.
pub fn reduce(program: &Program, options: &Options) -> Result<Reduced, Stopped> {
    reduce_net(program, program.net(), options, &mut ())
}

/// Reduces any net over a program's symbols, under an observer.
///
/// # Panics
///
/// If a node of `net` does not have its symbol's number of ports.
pub fn reduce_net(
    program: &Program,
    net: &Net,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Reduced, Stopped> {
    program.assert_fits(net);
    if options.strategy == Strategy::Full && options.engine != Engine::Reference {
        if options.engine == Engine::Auto {
            // Starting again costs the native engine less than taking over a grown net would.
            let mut run = Run::new(program, net, options, observer);
            if run.depth_first(FREE_INTERACTIONS + FREE_PER_RULE * program.rules().len() as u64)? {
                return Ok(Reduced { net: run.net()?, interactions: run.interactions });
            }
        }
        match natively(program, net, options, observer) {
            Err(Stopped { reason: Reason::NoNativeEngine(_), .. })
                if options.engine == Engine::Auto => {}
            outcome => return outcome,
        }
    }
    let mut run = Run::new(program, net, options, observer);
    let net = match options.strategy {
        Strategy::Full => run.depth_first(u64::MAX).and_then(|_| run.net())?,
        Strategy::Rounds => run.in_rounds().and_then(|()| run.net())?,
        Strategy::Lazy(cutoff) => run.by_need(cutoff)?,
    };
    Ok(Reduced { net, interactions: run.interactions })
}

#[cfg(not(feature = "native"))]
fn natively(_: &Program, _: &Net, _: &Options, _: &mut dyn Observer) -> Result<Reduced, Stopped> {
    let reason = Reason::NoNativeEngine("it was built without the feature `native`".to_owned());
    Err(Stopped { reason, figures: Default::default() })
}
