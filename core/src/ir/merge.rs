//! Makes one program of several, which share their symbols by name.

use rustc_hash::FxHashMap;

use crate::read::{Reach, counted, supply_rules};
use crate::{Diagnostic, Net, NetBuilder, Program, Rule, Symbol, SymbolId};

impl Program {
    /// Adds the symbols of `other` that this program lacks, and tells where each of them went.
    pub fn adopt_symbols(&mut self, other: &Program) -> Result<Vec<SymbolId>, Diagnostic> {
        let key = |symbol: &Symbol| (!symbol.is_number).then(|| symbol.name.clone());
        let mut known: FxHashMap<_, _> = self.symbols().map(|id| (key(&self[id]), id)).collect();
        let adopt = |symbol: &Symbol| {
            let plain = || Symbol { spelling: None, ..symbol.clone() };
            let id = *known.entry(key(symbol)).or_insert_with(|| self.add_symbol(plain()));
            if self[id].arity() == symbol.arity() {
                return Ok(id);
            }
            let ports = |own: &Symbol| format!("{} here", counted(own.arity(), "auxiliary port"));
            let message = format!("the files disagree on the ports of `{}`", symbol.name);
            Err(Diagnostic::error("arity", message)
                .with_label(self[id].span, ports(&self[id]))
                .with_label(symbol.span, ports(symbol))
                .with_help("files that are read together share their symbols by name"))
        };
        other.symbols.iter().map(adopt).collect()
    }

    /// This program with the symbols and rules of `others`, and with their nets beside its own. Its
    /// symbols keep their identities.
    ///
    /// A rule that a reader supplied gives way to one that is written, and is kept only where it can
    /// fire.
    pub fn merged(mut self, others: &[Program]) -> Result<Program, Vec<Diagnostic>> {
        let mut rules: Vec<Rule> = self.rules().cloned().collect();
        let mut nets = Vec::new();
        for other in others {
            let moved = self.adopt_symbols(other).map_err(|error| vec![error])?;
            let carried = |net: &Net| net.relabelled(|node| moved[net.symbol(node).index()]);
            let pair = |rule: &Rule| [rule.left, rule.right].map(|own| moved[own.index()]);
            rules.extend(other.rules().map(|rule| rule.with_bodies(pair(rule), carried)));
            nets.push(carried(other.net()));
        }
        let mut whole = NetBuilder::default();
        for net in nets.iter().chain([self.net()]) {
            for (free, wire) in whole.append(net).into_iter().enumerate() {
                whole.expose(wire, net.free_name(free));
            }
        }
        let (mut merged, mut supplied) = (self.without_rules(), self.without_rules());
        merged.set_net(whole.finish());

        let mut errors = Vec::new();
        for rule in rules {
            let into = if rule.is_generic { &mut supplied } else { &mut merged };
            // A module that two files import gives its rules twice.
            let first = into.rule_for(rule.left, rule.right).map(|first| &into[first]);
            if !first.is_some_and(|first| rule.is_generic || first.is_same_as(&rule, into)) {
                errors.extend(into.add_rule(rule).err());
            }
        }
        let reach = if merged.net().is_empty() { Reach::Library } else { Reach::Run };
        let mut is_generic = vec![false; merged.symbols.len()];
        supplied.rules().for_each(|rule| is_generic[rule.right.index()] = true);
        let find = |_: &mut Program, [a, b]: [SymbolId; 2]| {
            Ok(supplied.rule_for(a, b).map(|rule| supplied[rule].clone()))
        };
        errors.extend(supply_rules(&mut merged, reach, |_, id| is_generic[id.index()], find).err());
        if errors.is_empty() { Ok(merged) } else { Err(errors) }
    }
}
