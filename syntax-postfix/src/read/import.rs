//! `import` and `require`.

use inet_core::limits::{IMPORT_DEPTH, MODULES};
use inet_core::read::{Comments, listed, with_suggestion};
use inet_core::{Diagnostic, SourceId, Span};

use super::Reader;
use super::scope::{Binding, Scope, defined_twice};
use crate::machine::Failure;
use crate::parse::fth::unescaped;
use crate::{Dialect, library};

/// A module that has been found. Its bytes are there unless it was read before.
struct Found {
    identity: String,
    name: String,
    bytes: Vec<u8>,
    is_built_in: bool,
}

impl From<library::Module> for Found {
    fn from((file, text): library::Module) -> Self {
        Self {
            identity: format!("built-in:{file}"),
            name: format!("std/{file}"),
            bytes: text.into(),
            is_built_in: true,
        }
    }
}

impl Reader<'_> {
    pub(super) fn import(
        &mut self,
        scope: &mut Scope,
        names: Option<&[Span]>,
        path: Span,
    ) -> Result<(), Failure> {
        let identity = self.load(path).inspect_err(|_| {
            scope.is_incomplete |= names.is_none();
            for &name in names.into_iter().flatten() {
                let _ = scope.bind(self.sources.slice(name), Binding::Broken, name);
            }
        })?;
        let offered = &self.modules[&identity];
        let Some(names) = names else {
            scope.is_incomplete |= offered.is_incomplete;
            let clashes =
                offered.iter().filter_map(|(name, binding)| scope.bind(name, binding, path).err());
            self.diagnostics.extend(clashes);
            return Ok(());
        };
        for &span in names {
            let name = self.sources.slice(span);
            let binding = offered.get(name).map(|(binding, _)| binding);
            binding.into_iter().for_each(|binding| self.mention(span, binding));
            let taken = scope
                .get(name)
                .filter(|_| self.world.dialect == Dialect::Fth && scope.has_own(name));
            self.diagnostics.extend(match taken {
                Some((_, first)) => Some(defined_twice(name, span, first)),
                None => scope.bind(name, binding.unwrap_or(Binding::Broken), span).err(),
            });
            if binding.is_none() && !offered.is_incomplete {
                let message = format!("`{}` has no `{name}`", self.sources.slice(path));
                let error = Diagnostic::error("unknown-name", message)
                    .with_label(span, "not in that module");
                let known = offered.iter().map(|(name, _)| name);
                self.diagnostics.push(with_suggestion(error, name, known, self.diagnostics.len()));
            }
        }
        Ok(())
    }

    /// Reads the module at `path` unless that has been done, and gives its identity.
    fn load(&mut self, path: Span) -> Result<String, Failure> {
        let found = self.find(path).map_err(|error| error.with_label(path, "imported here"))?;
        let warning = self.options.loader.take_warning();
        self.diagnostics.extend(warning.map(|warning| warning.with_label(path, "imported here")));
        if let Some(start) =
            self.loading.iter().position(|(identity, _)| *identity == found.identity)
        {
            let error =
                Diagnostic::error("import-cycle", format!("`{}` imports itself", found.name))
                    .with_label(path, "this closes the cycle")
                    .with_help("move what both need into a module of its own");
            let on_the_way = self.loading[start + 1..].iter();
            return Err(on_the_way
                .fold(error, |error, (_, import)| error.with_label(*import, "through this import"))
                .into());
        }
        if !self.modules.contains_key(&found.identity) {
            IMPORT_DEPTH.check(self.loading.len(), path)?;
            MODULES.check(self.modules.len() + self.loading.len(), path)?;
            let file = self.sources.add(found.name, found.bytes);
            self.library_sources.extend(found.is_built_in.then_some(file));

            self.loading.push((found.identity.clone(), Some(path)));
            let scope = self.module(file);
            self.loading.pop();
            self.modules.insert(found.identity.clone(), scope.unwrap_or_else(Scope::incomplete));
        }
        if self.has_passed_limit() { Err(Failure::Inherited) } else { Ok(found.identity) }
    }

    /// Its top-level words are checked, but do not join the importer's net.
    fn module(&mut self, file: SourceId) -> Option<Scope> {
        if let Some(foreign) =
            self.options.foreign.and_then(|foreign| foreign.import(self.sources, file))
        {
            let program = foreign.map_err(|errors| self.diagnostics.extend(errors)).ok()?;
            return Some(self.foreign_scope(&program, program.symbols()));
        }
        let module = self.first_pass(&[file], 0, &mut Comments::default())?;
        let script = self.second_pass(&module).and_then(|(_, script)| script);
        self.world.asides.extend(script.filter(|_| self.world.dialect == Dialect::Fth));
        Some(module.scope)
    }

    fn find(&self, span: Span) -> Result<Found, Diagnostic> {
        let (written, loader) = (self.sources.slice(span), self.options.loader);
        let path = &if self.world.dialect == Dialect::Fth {
            unescaped(written)
        } else {
            written.to_owned()
        };
        if let Some(sibling) =
            library::by_file_name(path).filter(|_| self.library_sources.contains(&span.source()))
        {
            return Ok(sibling.into());
        }
        let name = loader.resolve(self.sources.name(span.source()), path)?;
        if let Some(module) = library::by_url(&name) {
            return Ok(module.into());
        }
        let identity = loader.identity(&name);
        let is_known = self.modules.contains_key(&identity)
            || self.loading.iter().any(|(other, _)| *other == identity);
        match if is_known { Some(Vec::new()) } else { loader.load(&name)? } {
            Some(bytes) => {
                Ok(Found { identity: loader.identity(&name), name, bytes, is_built_in: false })
            }
            None => library::by_std_path(path).map(Found::from).ok_or_else(|| {
                Diagnostic::error("import", format!("there is no module `{name}`")).with_help(
                    format!(
                        "a path is relative to the importing file; {} are built in",
                        listed(library::std_paths(), "and")
                    ),
                )
            }),
        }
    }
}
