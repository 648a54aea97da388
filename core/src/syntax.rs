//! What a syntax provides, and what its reader is given.

use std::collections::BTreeSet;
use std::fmt;

use crate::limits::{self, Limit};
use crate::read::{Lexeme, listed};
use crate::session::Session;
use crate::write::Notation;
use crate::{Diagnostic, Net, Number, Program, Script, SourceId, Sources};

/// A language for interaction nets. It never reduces and never opens a file.
pub trait Syntax: Sync {
    /// The name that `--syntax` takes.
    fn name(&self) -> &'static str;

    /// The file extension, without its dot.
    fn extension(&self) -> &'static str;

    /// Whether a text is grammatical, whatever it means.
    fn parses(&self, sources: &Sources, file: SourceId) -> bool;

    /// Reads files as one program, or reports every independent error among the warnings.
    fn read(
        &self,
        sources: &mut Sources,
        files: &[SourceId],
        options: &ReadOptions,
    ) -> Result<Reading, Vec<Diagnostic>>;

    /// The program with names, port order and directions that this syntax can state.
    ///
    /// This fails only where the syntax needs an orientation that the system lacks, or cannot state
    /// its numbers.
    fn adapt(&self, program: Program) -> Result<Program, Diagnostic>;

    /// Writes a whole program, after adapting it.
    fn write(&self, program: Program) -> Result<Written, Diagnostic>;

    /// Each rule, on one line, of a program that this syntax read or adapted.
    fn rule_lines(&self, program: &Program) -> Vec<String>;

    /// How this syntax prints results.
    fn notation(&self) -> Notation;

    /// Prints a part of a net that a [`Script`] asks to see, from its first free port.
    fn inspect(&self, program: &Program, net: &Net) -> String {
        self.notation().print(program, net)
    }

    /// Whether a pair without a rule makes a run fail, rather than just warn.
    fn refuses_stuck_pairs(&self) -> bool {
        false
    }

    /// Every token and comment of a text, even of a broken one, for editors and the formatter.
    fn lexemes(&self, _sources: &Sources, _file: SourceId) -> Vec<Lexeme> {
        Vec::new()
    }

    /// Its keywords and built-in words, for completion.
    fn words(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// What goes before and after one line of text to make it a comment.
    fn comment_marks(&self) -> [&'static str; 2] {
        ["// ", ""]
    }

    /// One of the [`Syntax::rule_lines`] with an empty body, for the user to fill in.
    fn without_body(&self, rule_line: &str) -> String {
        let end = [" => ", " = "].iter().find_map(|sign| Some(rule_line.find(sign)? + sign.len()));
        rule_line[..end.unwrap_or(rule_line.len())].trim_end().to_owned()
    }

    /// Reads one text that imports nothing but the built-in library.
    fn read_str(&self, text: &str) -> Result<Program, Diagnostic> {
        let mut sources = Sources::default();
        let file = sources.add(format!("input.{}", self.extension()), text);
        match self.read(&mut sources, &[file], &ReadOptions::default()) {
            Ok(reading) => Ok(reading.program),
            Err(all) => {
                Err(all.into_iter().find(Diagnostic::is_error).expect("a refusal has an error"))
            }
        }
    }
}

/// Writes a program that `from` read in the syntax `to`.
///
/// An earlier translation is undone first, so that changes never pile up. A program that stays in
/// its syntax keeps the names that it is written with.
pub fn translate(
    program: Program,
    from: &dyn Syntax,
    to: &dyn Syntax,
) -> Result<Written, Diagnostic> {
    to.write(if from.name() == to.name() { program } else { program.restored() })
}

/// How to read a program.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct ReadOptions<'a> {
    /// Finds imported modules. By default there are none but the built-in library.
    pub loader: &'a dyn Loader,
    /// Supply the missing rules for erasing and duplicating, where the syntax has that option.
    pub derive: bool,
    /// How many leading files are earlier inputs of a dialogue. Their definitions count and their
    /// stack stays, but what they asked to run or show is not asked again.
    pub history: usize,
    /// The most nodes that the program may write.
    pub max_nodes: Limit,
    /// Constants that hold from the start, where the syntax has any.
    pub constants: &'a [(String, Number)],
    /// The files in other syntaxes that belong to the program, if there may be any.
    pub foreign: Option<&'a dyn Foreign>,
}

impl Default for ReadOptions<'_> {
    fn default() -> Self {
        Self {
            loader: &NoImports,
            derive: false,
            history: 0,
            max_nodes: limits::NODES,
            constants: &[],
            foreign: None,
        }
    }
}

impl ReadOptions<'_> {
    /// The symbols that files in other syntaxes offer. Their rules are added after reading.
    pub fn foreign_symbols(&self) -> Option<&Program> {
        self.foreign?.symbols()
    }

    /// Whether a text may mean the one of those symbols that has this name.
    pub fn sees_foreign(&self, name: &str) -> bool {
        self.foreign.is_some_and(|foreign| foreign.is_visible(name))
    }
}

/// What a reader can ask about the files of its program that are in other syntaxes.
pub trait Foreign {
    /// The symbols of those files, if there are any such files.
    fn symbols(&self) -> Option<&Program>;

    /// Whether the reader's text may mean the symbol of this name. The others are offered only so that
    /// the rules which it supplies cover them, and must not take the place of a wire.
    fn is_visible(&self, name: &str) -> bool;

    /// The symbols of a module that is imported, or nothing if it is in the reader's own syntax.
    fn import(
        &self,
        sources: &mut Sources,
        module: SourceId,
    ) -> Option<Result<Program, Vec<Diagnostic>>>;
}

/// Finds the modules that a program imports.
pub trait Loader {
    /// The name of the module that `importer` calls `path`. Nothing is opened yet.
    fn resolve(&self, importer: &str, path: &str) -> Result<String, Diagnostic>;

    /// A key that is equal for all names of one module. Loading may change it, as a redirect does.
    fn identity(&self, name: &str) -> String {
        name.to_owned()
    }

    /// A module's contents, or nothing if there is no such file.
    fn load(&self, name: &str) -> Result<Option<Vec<u8>>, Diagnostic>;

    /// What the user should know about the module that was just loaded.
    fn take_warning(&self) -> Option<Diagnostic> {
        None
    }
}

/// A loader that finds nothing, which leaves a program the built-in library.
#[derive(Clone, Copy, Debug)]
struct NoImports;

impl Loader for NoImports {
    fn resolve(&self, _importer: &str, path: &str) -> Result<String, Diagnostic> {
        Ok(path.to_owned())
    }

    fn load(&self, _name: &str) -> Result<Option<Vec<u8>>, Diagnostic> {
        Ok(None)
    }
}

/// A program that was read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The program, as written. [`Program::restored`] undoes an earlier translation.
    pub program: Program,
    /// What to show and when, if the program asks to see parts of its net.
    pub script: Option<Script>,
    /// The stages and what to print between them, if the program has commands for that.
    pub session: Option<Session>,
    /// Whether the files, apart from history, build a net.
    pub builds_net: bool,
    /// Why the program cannot be run although it is a valid library.
    pub unrunnable: Option<Diagnostic>,
    /// What is allowed but doubtful.
    pub warnings: Vec<Diagnostic>,
    /// What the source has and the IR has not.
    pub losses: BTreeSet<Loss>,
}

impl Reading {
    /// The note that tells what a translation drops, if it drops anything.
    pub fn loss_note(&self) -> Option<Diagnostic> {
        let lost = listed(self.losses.iter().map(Loss::to_string), "and");
        (!lost.is_empty())
            .then(|| Diagnostic::note("lost", format!("the translation drops {lost}")))
    }
}

/// Something in a source that no translation carries over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Loss {
    /// Types, claims and checks.
    Types,
    /// Comments.
    Comments,
    /// Requests to reduce or show a part of the net.
    Inspections,
    /// The names of definitions, which are expanded.
    Definitions,
    /// Nets other than the one that runs.
    OtherNets,
    /// What is printed and when, other than the results at the end.
    Commands,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Loss::Types => "types",
            Loss::Comments => "comments",
            Loss::Inspections => "words that run or inspect part of the net (such as `@inspect`)",
            Loss::Definitions => "the names of definitions",
            Loss::OtherNets => "nets other than `Main`",
            Loss::Commands => "the order and form of the commands that print",
        })
    }
}

/// A program that was written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Written {
    /// The source text.
    pub text: String,
    /// What the user should know about it, such as the use of an extension.
    pub remarks: Vec<Diagnostic>,
}
