//! Parses each statement on its own, so that one mistake hides no other, and follows `use`.

use inet_core::limits::{FILE_BYTES, IMPORT_DEPTH, MODULES};
use inet_core::read::parse_each;
use inet_core::{Diagnostic, ReadOptions, SourceId, Sources, Span};
use lalrpop_util::lalrpop_mod;
use rustc_hash::FxHashSet;

use crate::ast::{Ast, Statement};
use crate::lex::{LEXICON, Token};

lalrpop_mod!(
    #[allow(unreachable_pub, clippy::all, clippy::unwrap_used)]
    grammar
);

impl Ast {
    pub(crate) fn parse(
        &mut self,
        sources: &Sources,
        file: SourceId,
    ) -> Result<Vec<Statement>, Vec<Diagnostic>> {
        let is_over =
            |tokens: &[_]| matches!(tokens, [.., (_, Token::Exit, _), (_, Token::Semicolon, _)]);
        let tokens = LEXICON.lex_until(sources, file, &mut self.comments, is_over)?;
        let mut is_in_bindings = false;
        let statements = tokens.split_inclusive(|&(_, token, _)| {
            match token {
                Token::Let | Token::OpenBindings => is_in_bindings = true,
                Token::In | Token::CloseBindings | Token::Meets => is_in_bindings = false,
                _ => {}
            }
            token == Token::Semicolon && !is_in_bindings
        });
        let parsed = parse_each(sources, file, statements, |tokens| {
            grammar::StatementParser::new().parse(file, &mut self.terms, tokens)
        });
        Ok(parsed?.into_iter().flatten().collect())
    }

    /// An empty program that knows the built-in rules.
    pub(crate) fn with_built_in(sources: &mut Sources) -> Self {
        let (mut ast, file) =
            (Ast::default(), sources.add("std/built-in.in", include_str!("built-in.in")));
        ast.built_in = ast.parse(sources, file).expect("the built-in rules are grammatical");
        ast.comments = Default::default();
        ast
    }
}

struct Loading<'a> {
    ast: Ast,
    sources: &'a mut Sources,
    options: &'a ReadOptions<'a>,
    /// The identities of the files that are being read, and of all that have been.
    open: Vec<String>,
    known: FxHashSet<String>,
    used_files: usize,
    used_bytes: usize,
    errors: Vec<Diagnostic>,
}

pub(crate) fn load(
    sources: &mut Sources,
    files: &[SourceId],
    options: &ReadOptions,
) -> Result<Ast, Vec<Diagnostic>> {
    let (open, known, used_files, used_bytes, errors) = Default::default();
    let ast = Ast::with_built_in(sources);
    let mut loading =
        Loading { ast, sources, options, open, known, used_files, used_bytes, errors };
    for (position, &file) in files.iter().enumerate() {
        let is_history = position < options.history;
        let has_exited = loading.file(file, false);
        if is_history {
            loading.ast.history = loading.ast.statements.len();
        } else if has_exited {
            break;
        }
    }
    if loading.errors.is_empty() { Ok(loading.ast) } else { Err(loading.errors) }
}

impl Loading<'_> {
    /// Tells whether the file exits. Its rules and constants hold from the first time it `is_used`.
    fn file(&mut self, file: SourceId, is_used: bool) -> bool {
        let identity = self.options.loader.identity(self.sources.name(file));
        let is_repeated = !self.known.insert(identity.clone()) && is_used;
        let statements =
            self.ast.parse(self.sources, file).map_err(|errors| self.errors.extend(errors));
        self.open.push(identity);
        let has_exited = statements.into_iter().flatten().any(|statement| match statement {
            Statement::Exit => true,
            Statement::Rule { .. } | Statement::Constant(..) if is_repeated => false,
            Statement::Use(path) => match self.find(path) {
                Ok(used) => {
                    match self.options.foreign.and_then(|own| own.import(self.sources, used)) {
                        Some(foreign) => {
                            self.ast
                                .foreign
                                .extend(foreign.map_err(|errors| self.errors.extend(errors)));
                            false
                        }
                        None => self.file(used, true),
                    }
                }
                Err(error) => {
                    let ends_all = error.fault == inet_core::Fault::Limit;
                    self.errors.push(error.with_label(path, "used here"));
                    ends_all
                }
            },
            statement => {
                self.ast.statements.push(statement);
                false
            }
        });
        self.open.pop();
        has_exited
    }

    /// Looks beside the file, and then in the working directory.
    fn find(&mut self, quoted: Span) -> Result<SourceId, Diagnostic> {
        self.used_files += 1;
        let limits = [
            (IMPORT_DEPTH, self.open.len()),
            (MODULES, self.used_files),
            (FILE_BYTES, self.used_bytes),
        ];
        if let Some((limit, _)) = limits.into_iter().find(|(limit, amount)| *amount > limit.max) {
            return Err(limit.exceeded());
        }
        let (loader, path) =
            (self.options.loader, self.sources.slice(quoted).trim_matches('"').to_owned());
        let own = self.sources.name(quoted.source()).to_owned();
        for importer in [own.as_str()].into_iter().chain((!own.contains("://")).then_some("")) {
            let name = loader.resolve(importer, &path)?;
            let Some(bytes) = loader.load(&name)? else { continue };
            self.ast
                .warnings
                .extend(loader.take_warning().map(|own| own.with_label(quoted, "used here")));
            if self.open.contains(&loader.identity(&name)) {
                return Err(Diagnostic::error("import", format!("`{path}` uses itself")));
            }
            self.used_bytes += bytes.len();
            return Ok(self.sources.add(name, bytes));
        }
        Err(Diagnostic::error("import", format!("there is no file `{path}`"))
            .with_help("`use` looks beside this file, and then in the working directory"))
    }
}
