//! Tells where Inpla itself would refuse or misread a text that `inet` reads.

use inet_core::{Diagnostic, End, Expression, Net, NodeId, Program, Rule, Span, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::symbols::{CONS, is_function};

const MOST_PORTS: usize = 5;
const MOST_SYMBOLS: usize = 222;
const LITERALS: std::ops::Range<i64> = -(1 << 30)..1 << 30;

/// `stated` has the rules that are written, and `whole` the built-in ones too.
pub(crate) fn remarks(stated: &Program, whole: &Program) -> Vec<Diagnostic> {
    let remark = |verb: &str, cause: String, span: Option<Span>| {
        Diagnostic::warning("inpla-limit", format!("Inpla itself would {verb} this: {cause}"))
            .with_label(span, "here")
            .with_help("`inet` runs it as it is")
    };
    let mut all = Vec::new();
    if let Some(symbol) =
        stated.symbols().map(|id| &stated[id]).find(|symbol| symbol.arity() > MOST_PORTS)
    {
        let cause = format!(
            "`{}` has {} auxiliary ports, and it allows {MOST_PORTS}",
            symbol.name,
            symbol.arity()
        );
        all.push(remark("refuse", cause, symbol.span));
    }
    if stated.symbols().len() > MOST_SYMBOLS {
        all.push(remark("refuse", format!("it allows {MOST_SYMBOLS} symbols"), None));
    }
    let is_large = |own| match own {
        Expression::Literal(number) => !LITERALS.contains(&number.get()),
        other => matches!(other, Expression::Wrap32(_) | Expression::Fresh),
    };
    let in_rule =
        stated.rules().find(|rule| rule.expressions().any(is_large)).map(|rule| rule.span);
    let in_net = stated.net().expressions().iter().any(|(_, own)| is_large(own));
    if let Some(span) = in_rule.or(in_net.then_some(None)) {
        all.push(remark("misread", "it cuts most literals to 31 bits".to_owned(), span));
    }
    let wired = wired_ports(stated, whole);
    let waits = |rule: &Rule| {
        let late =
            rule.value_ports().find(|at| wired.contains(&(rule.symbol(at.hand), at.port)))?;
        let cause = format!(
            "the number for `{}` may come by a wire, and its `int` ports do not wait",
            rule.value_name(late)?
        );
        Some(remark("misread", cause, rule.span))
    };
    all.extend(stated.rules().filter_map(waits));
    all
}

/// The auxiliary ports that may hold a wire rather than an agent or a number.
fn wired_ports(stated: &Program, whole: &Program) -> FxHashSet<(SymbolId, usize)> {
    let (mut pending, mut passed_to) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
    let bodies = stated.rules().flat_map(|rule| rule.bodies().map(move |body| (body, Some(rule))));
    for (net, rule) in bodies.chain([(stated.net(), None)]) {
        for (node, port) in ports(net) {
            let own = (net.symbol(node), port);
            match (net.across(End::Port(node, port)), rule) {
                (End::Port(_, 0), _) => {}
                (End::Free(free), Some(rule)) => {
                    passed_to.entry(rule.exposed(stated, free)).or_default().push(own)
                }
                _ => pending.push(own),
            }
        }
    }
    let maps = whole.symbol_named("Map").is_some_and(|map| is_function(&whole[map]));
    pending.extend(whole.symbol_named(CONS).filter(|_| maps).map(|cons| (cons, 1)));
    let mut wired = FxHashSet::default();
    while let Some(port) = pending.pop() {
        pending.extend(passed_to.remove(&port).into_iter().flatten());
        wired.insert(port);
    }
    wired
}

fn ports(net: &Net) -> impl Iterator<Item = (NodeId, usize)> {
    net.nodes().flat_map(|node| (1..net.ports(node).len()).map(move |port| (node, port)))
}
