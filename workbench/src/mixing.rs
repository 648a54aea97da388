//! Reads files of several syntaxes as one program.
//!
//! Each syntax reads its own files, and is told the symbols of the others. The programs are then
//! merged by name.

use std::cell::RefCell;
use std::collections::HashSet;

use inet_core::limits::{IMPORT_DEPTH, MODULES};
use inet_core::write::{Notation, with_likely_directions};
use inet_core::{Diagnostic, Foreign, Program, ReadOptions, Reading, SourceId, Sources, Syntax};

use crate::{hints, recognise, relatives};

/// A file, and the syntax to read it in.
pub type File = (SourceId, &'static dyn Syntax);

/// The files that one reader takes together.
struct Group {
    syntax: &'static dyn Syntax,
    files: Vec<SourceId>,
    /// Nothing until it has been accepted.
    reading: Option<Reading>,
    /// The foreign symbols that it was first accepted with. Later ones must not change its meaning.
    visible: HashSet<String>,
}

/// The modules that were imported from another syntax, by identity. One that is being read has no
/// program yet.
type Modules = RefCell<Vec<(String, Group)>>;

struct Others<'a> {
    syntax: &'static dyn Syntax,
    options: &'a ReadOptions<'a>,
    symbols: Option<&'a Program>,
    visible: &'a HashSet<String>,
    modules: &'a Modules,
}

impl Others<'_> {
    fn read(
        &self,
        sources: &mut Sources,
        files: &[SourceId],
        history: usize,
    ) -> Result<Reading, Vec<Diagnostic>> {
        let mut options = *self.options;
        options.foreign = Some(self);
        options.history = history;
        self.syntax.read(sources, files, &options).map_err(|mut errors| {
            let relative = files.iter().find_map(|&file| {
                relatives::refusal(sources, file).filter(|_| !self.syntax.parses(sources, file))
            });
            hints::explain(self.syntax, sources, &mut errors);
            relative.map_or(errors, |refusal| vec![refusal])
        })
    }
}

impl Foreign for Others<'_> {
    fn symbols(&self) -> Option<&Program> {
        self.symbols
    }

    fn is_visible(&self, name: &str) -> bool {
        self.visible.contains(name)
    }

    fn import(
        &self,
        sources: &mut Sources,
        module: SourceId,
    ) -> Option<Result<Program, Vec<Diagnostic>>> {
        let named = recognise::by_extension(sources.name(module))?;
        if named.extension() == self.syntax.extension() && self.syntax.parses(sources, module) {
            return None;
        }
        let syntax = recognise::syntax_of(sources, &[module], &ReadOptions::default())
            .ok()
            .filter(|own| own.name() != self.syntax.name())?;
        let (identity, mut modules) =
            (self.options.loader.identity(sources.name(module)), self.modules.borrow_mut());
        if let Some((_, known)) = modules.iter().find(|(own, _)| *own == identity) {
            let cycle = || {
                vec![Diagnostic::error(
                    "import-cycle",
                    format!("`{}` imports itself", sources.name(module)),
                )]
            };
            return Some(known.reading.as_ref().map(|own| own.program.clone()).ok_or_else(cycle));
        }
        let depth = modules.iter().filter(|(_, own)| own.reading.is_none()).count();
        // Each syntax counts its own depth afresh, so few changes of syntax must do.
        if let Some((limit, _)) = [(IMPORT_DEPTH, 10 * depth), (MODULES, modules.len())]
            .into_iter()
            .find(|(limit, used)| *used > limit.max)
        {
            return Some(Err(vec![limit.exceeded()]));
        }
        modules.push((
            identity.clone(),
            Group { syntax, files: vec![module], reading: None, visible: HashSet::new() },
        ));
        drop(modules);
        let outcome = Others { syntax, symbols: None, ..*self }.read(sources, &[module], 0);
        let mut modules = self.modules.borrow_mut();
        let position = modules.iter().position(|(own, _)| *own == identity)?;
        Some(match outcome {
            Ok(reading) => Ok(modules[position].1.reading.insert(reading).program.clone()),
            Err(errors) => Err(errors).inspect_err(|_| drop(modules.remove(position))),
        })
    }
}

/// The symbols of all the groups but one, with their rules where those agree.
fn offered<'a>(groups: impl Iterator<Item = &'a Group>) -> Result<Program, Vec<Diagnostic>> {
    let programs: Vec<Program> =
        groups.filter_map(|own| Some(own.reading.as_ref()?.program.clone())).collect();
    let mut all = Program::default().merged(&programs)?;
    for program in &programs {
        let moved = all.adopt_symbols(program).map_err(|error| vec![error])?;
        program
            .symbols()
            .zip(moved)
            .for_each(|(own, id)| all.set_spelling(id, program[own].spelling.clone()));
    }
    Ok(all)
}

/// Reads files as one program, each in its syntax. They share their symbols by name, and so do the
/// modules of other syntaxes that they import. The last file's syntax prints the results.
pub fn read(
    sources: &mut Sources,
    files: &[File],
    options: &ReadOptions,
) -> Result<Reading, Vec<Diagnostic>> {
    let mut groups: Vec<Group> = Vec::new();
    for &(file, syntax) in files {
        let earlier = groups
            .iter()
            .position(|own| own.syntax.name() == syntax.name())
            .map(|at| groups.remove(at).files);
        groups.push(Group {
            syntax,
            files: [earlier.unwrap_or_default(), vec![file]].concat(),
            reading: None,
            visible: HashSet::new(),
        });
    }
    let (modules, written) = (Modules::default(), groups.len());
    let mut read_one = |groups: &mut Vec<Group>, position: usize, is_alone: bool| {
        let others =
            groups.iter().enumerate().filter(|(own, _)| *own != position).map(|(_, own)| own);
        let symbols = (!is_alone).then(|| offered(others)).transpose()?;
        let Group { syntax, files, reading, visible } = &mut groups[position];
        if let Some(symbols) = symbols.as_ref().filter(|_| reading.is_none()) {
            visible.extend(symbols.symbols().map(|id| symbols[id].name.clone()));
        }
        let others = Others {
            syntax: *syntax,
            options,
            symbols: symbols.as_ref(),
            visible,
            modules: &modules,
        };
        others
            .read(sources, files, if position < written { options.history } else { 0 })
            .map(|own| *reading = Some(own))
    };
    // A file may need symbols of a later one, so each is tried again while another succeeds.
    loop {
        let waiting: Vec<usize> =
            (0..written).filter(|&own| groups[own].reading.is_none()).collect();
        let mut failures: Vec<_> = waiting
            .iter()
            .filter_map(|&own| read_one(&mut groups, own, written == 1).err())
            .collect();
        match failures.len() {
            0 => break,
            all if all == waiting.len() => return Err(failures.swap_remove(0)),
            _ => {}
        }
    }
    let imported = |(_, own): &(String, Group)| Group {
        files: own.files.clone(),
        reading: own.reading.clone(),
        visible: HashSet::new(),
        ..*own
    };
    groups.extend(modules.borrow().iter().map(imported).collect::<Vec<_>>());
    // The rules that a reader supplies must cover the symbols of every file.
    for position in (0..groups.len()).filter(|&own| own >= written || written > 1) {
        read_one(&mut groups, position, false)?;
    }
    let Some(last) = written.checked_sub(1).map(|last| groups.remove(last)) else {
        return Ok(Reading::default());
    };
    match (last.reading.unwrap_or_default(), groups.is_empty()) {
        (main, true) => Ok(main),
        (main, false) => merge(main, last.syntax, groups, written - 1),
    }
}

/// The first `written` of the `others` are files of the program, and the rest are modules.
fn merge(
    mut main: Reading,
    syntax: &dyn Syntax,
    others: Vec<Group>,
    written: usize,
) -> Result<Reading, Vec<Diagnostic>> {
    let (mut programs, has_own_commands) =
        (Vec::new(), main.script.is_some() || main.session.is_some());
    for (position, mut other) in others.into_iter().filter_map(|own| own.reading).enumerate() {
        let has_net = position < written && !other.program.net().is_empty();
        if has_net && has_own_commands {
            let first =
                other.program.net().nodes().find_map(|node| other.program.net().node_span(node));
            let note = Diagnostic::note(
                "lost",
                "this net is not run, because the last file says what to print",
            );
            main.warnings.push(note.with_label(first, "only this file's rules are used"));
        }
        if !has_net || has_own_commands {
            other.program.set_net(Default::default());
        }
        main.builds_net |= !other.program.net().is_empty();
        main.warnings.append(&mut other.warnings);
        main.losses.extend(other.losses);
        programs.push(other.program);
    }
    main.program = main.program.merged(&programs)?;
    if let Notation::Stack(_) = syntax.notation() {
        let guessed = with_likely_directions(main.program.clone());
        for id in guessed.symbols() {
            for (port, guess) in main.program.ports_mut(id).iter_mut().zip(guessed[id].ports()) {
                port.direction = port.direction.or(guess.direction);
            }
        }
    }
    Ok(main)
}
