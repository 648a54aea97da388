//! Chooses a reducer for a run.

use crate::ir::{Generator, Start};
#[cfg(feature = "native")]
use crate::native::reduce as natively;
use crate::reduction::{Engine, Figures, Observer, Options, Reason, Reduced, Stopped, Strategy};
use crate::reference::{Graph, Run};
use crate::{Diagnostic, Forest, Net, Program};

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
    let (normal, interactions) = run(program, net.into(), options, observer)?;
    let net = match normal {
        Normal::Net(net) => net,
        Normal::Forest(forest) => forest.to_net(program),
    };
    Ok(Reduced { net, interactions })
}

/// Does what [`reduce_net`] does, but gives the normal form as a forest, with the interactions.
/// For a large result that takes far less time and memory.
///
/// # Panics
///
/// If a node of `net` does not have its symbol's number of ports.
pub fn reduce_to_forest(
    program: &Program,
    net: &Net,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<(Forest, u64), Stopped> {
    reduce_start(program, net.into(), options, observer)
}

pub(crate) fn reduce_start(
    program: &Program,
    start: Start,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<(Forest, u64), Stopped> {
    Ok(match run(program, start, options, observer)? {
        (Normal::Net(net), interactions) => (Forest::of(&net), interactions),
        (Normal::Forest(forest), interactions) => (forest, interactions),
    })
}

enum Normal {
    Net(Net),
    Forest(Forest),
}

fn failed(error: Diagnostic, interactions: u64) -> Stopped {
    Stopped { reason: Reason::Failed(error.into()), figures: Figures { interactions, memory: 0 } }
}

fn run(
    program: &Program,
    Start { net, forests }: Start,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<(Normal, u64), Stopped> {
    program.assert_fits(net);
    let mut generator = Generator::new(options.seed);
    let net = &*net.evaluated(&mut generator).map_err(|error| failed(error, 0))?;
    let start = Start { net, forests };
    if options.strategy == Strategy::Full && options.engine != Engine::Reference {
        if options.engine == Engine::Auto && forests.is_empty() {
            // Starting again costs the native engine less than taking over a grown net would.
            let mut run = Run::new(program, net, options, observer, generator);
            if run.depth_first(FREE_INTERACTIONS + FREE_PER_RULE * program.rules().len() as u64)? {
                return Ok((Normal::Net(run.net()?), run.interactions));
            }
        }
        match natively(program, start, options, observer, generator) {
            Err(Stopped { reason: Reason::NoNativeEngine(_), .. })
                if options.engine == Engine::Auto => {}
            Err(stopped) => return Err(stopped),
            Ok((forest, interactions)) => {
                return match overlooked_mismatch(program, &forest) {
                    Some(error) => Err(failed(error, interactions)),
                    None => Ok((Normal::Forest(forest), interactions)),
                };
            }
        }
    }
    let whole = start.to_net(program);
    let mut run = Run::new(program, &whole, options, observer, generator);
    let net = match options.strategy {
        Strategy::Full => run.depth_first(u64::MAX).and_then(|_| run.net())?,
        Strategy::Rounds => run.in_rounds().and_then(|()| run.net())?,
        Strategy::Lazy(cutoff) => run.by_need(cutoff)?,
    };
    Ok((Normal::Net(net), run.interactions))
}

/// A pair that the native engine has parked on one value port does not see what reaches another.
fn overlooked_mismatch(program: &Program, forest: &Forest) -> Option<Diagnostic> {
    forest.active_pairs().find_map(|[a, b]| program.rule_for(a, b))?;
    let (graph, _) = Graph::new(program, &forest.to_net(program));
    graph.redexes.iter().find_map(|&redex| graph.mismatch(redex))
}

#[cfg(not(feature = "native"))]
fn natively(
    _: &Program,
    _: Start,
    _: &Options,
    _: &mut dyn Observer,
    _: Generator,
) -> Result<(Forest, u64), Stopped> {
    let reason = Reason::NoNativeEngine("it was built without the feature `native`".to_owned());
    Err(Stopped { reason, figures: Default::default() })
}
