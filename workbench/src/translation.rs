//! Translates a source with its comments.
//!
//! No writer knows of comments. Its text is read back, which tells where each symbol, rule and net
//! has gone, and the comments are put above those lines.

use std::collections::{BTreeMap, HashMap, HashSet};

use inet_core::read::{Class, Lexeme, Start, pruned};
use inet_core::{
    Diagnostic, Loss, Program, ReadOptions, Reading, SourceId, Sources, Span, Syntax, Written,
    translate,
};

/// What a comment is about, by the names that symbols had before any translation.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Subject {
    File,
    Symbol(String),
    Rule([String; 2]),
    Net,
}

/// Writes what was read from `files` in the syntax `to`. The comment above a symbol, a rule or a net
/// goes with it, and what the program cannot reach of its imports is left out.
pub fn translate_source(
    sources: &Sources,
    files: &[SourceId],
    mut reading: Reading,
    from: &'static dyn Syntax,
    to: &'static dyn Syntax,
) -> Result<Written, Diagnostic> {
    let (program, mut comments, mut are_all_kept) = (&reading.program, HashMap::new(), true);
    for &file in files {
        let is_other = files.len() > 1 && !from.parses(sources, file);
        let named = is_other
            .then(|| crate::recognise::syntax_of(sources, &[file], &ReadOptions::default()).ok());
        let syntax = named.flatten().unwrap_or(from);
        are_all_kept &= gather(sources, file, syntax, program, &mut comments);
    }
    let is_own = |span: Option<Span>| span.is_none_or(|span| files.contains(&span.source()));
    let heads = program
        .rules()
        .filter(|rule| is_own(rule.span) && !rule.is_generic)
        .flat_map(|rule| [rule.left, rule.right]);
    let roots: Vec<_> =
        program.symbols().filter(|&id| is_own(program[id].span)).chain(heads).collect();

    // A library offers all that it imports.
    let reached = if program.net().is_empty() { program.clone() } else { pruned(program, roots).0 };
    let mut written = translate(reached, from, to)?;
    if !comments.is_empty() {
        written.text = with_comments(&written.text, to, &mut comments);
    }
    reading.losses.remove(&Loss::Comments);
    written.remarks.extend(reading.loss_note());
    let note = "the translation drops the comments that are not above a symbol, a rule or a net";
    written
        .remarks
        .extend((!are_all_kept || !comments.is_empty()).then(|| Diagnostic::note("lost", note)));
    Ok(written)
}

/// For each line on which a statement or a clause starts, what it states.
fn subjects(
    sources: &Sources,
    file: SourceId,
    lexemes: &[Lexeme],
    program: &Program,
) -> BTreeMap<usize, Vec<Subject>> {
    let starts: Vec<Span> =
        lexemes.iter().filter(|own| own.start != Start::Nothing).map(|own| own.span).collect();
    let original = program.clone().restored();
    let rules = original.rules().filter(|rule| !rule.is_derived).map(|rule| {
        let mut names = [rule.left, rule.right].map(|id| original[id].name.clone());
        names.sort();
        (rule.span, Subject::Rule(names))
    });
    let net = original.net().nodes().map(|node| (original.net().node_span(node), Subject::Net));
    let symbols = original
        .symbols()
        .map(|id| (original[id].span, Subject::Symbol(original[id].name.clone())));

    let mut subjects = BTreeMap::<usize, Vec<Subject>>::new();
    for (span, subject) in rules.chain(net).chain(symbols) {
        let Some(span) = span.filter(|span| span.source() == file) else { continue };
        let Some(start) =
            starts[..starts.partition_point(|own| own.range().start <= span.range().start)].last()
        else {
            continue;
        };
        let own = subjects.entry(sources.position(*start).0).or_default();
        if own.last() != Some(&subject) {
            own.push(subject);
        }
    }
    subjects
}

/// Adds a file's comments, and tells whether each has a subject.
fn gather(
    sources: &Sources,
    file: SourceId,
    syntax: &dyn Syntax,
    program: &Program,
    comments: &mut HashMap<Subject, Vec<String>>,
) -> bool {
    let lexemes = syntax.lexemes(sources, file);
    if lexemes.iter().all(|own| own.class != Class::Comment) {
        return true;
    }
    let (subjects, mut are_all_kept) = (subjects(sources, file, &lexemes, program), true);
    let is_own_line = |own: &Lexeme| own.class == Class::Comment && own.begins_line(sources);
    let last_line = |own: &Lexeme| sources.position(own.span.end()).0;
    let blocks = lexemes.chunk_by(|a, b| {
        is_own_line(a) && is_own_line(b) && last_line(a) + 1 == sources.position(b.span).0
    });
    let mut passed = 0;
    for block in blocks {
        passed += block.len();
        let lines: Vec<String> = block
            .iter()
            .filter(|own| own.class == Class::Comment)
            .flat_map(|own| prose(sources.slice(own.span)))
            .collect();
        let next = lexemes
            .get(passed)
            .map(|own| sources.position(own.span).0)
            .filter(|_| is_own_line(&block[0]));
        let is_at_top =
            passed == block.len() && next != Some(last_line(&block[block.len() - 1]) + 1);
        let subject = if is_at_top {
            Some(&Subject::File)
        } else {
            next.and_then(|line| subjects.get(&line)?.first())
        };
        match subject {
            _ if lines.is_empty() => {}
            Some(subject) => comments.entry(subject.clone()).or_default().extend(lines),
            None => are_all_kept = false,
        }
    }
    are_all_kept
}

/// A comment's lines without its marks, unless it is an `inet:` note.
fn prose(comment: &str) -> Vec<String> {
    let marks = [("//", ""), ("#", ""), ("/*", "*/"), ("(", ")")];
    let inside = marks
        .iter()
        .find_map(|(opening, closing)| comment.strip_prefix(opening)?.strip_suffix(closing));
    let inside = inside.unwrap_or_default().trim();
    match inside {
        "" => vec![String::new()],
        _ if inside.starts_with("inet:") => Vec::new(),
        _ => inside.lines().map(|line| line.trim().to_owned()).collect(),
    }
}

fn with_comments(
    text: &str,
    syntax: &'static dyn Syntax,
    comments: &mut HashMap<Subject, Vec<String>>,
) -> String {
    let mut sources = Sources::default();
    let file = sources.add("", text);
    let Ok(reading) = syntax.read(&mut sources, &[file], &ReadOptions::default()) else {
        return text.to_owned();
    };
    let subjects = subjects(&sources, file, &syntax.lexemes(&sources, file), &reading.program);
    // Nothing in a comment may end it, or make it a note.
    let comment = |line: &String, indent: &str| {
        let closing = syntax.comment_marks()[1].trim();
        let harmless = |word: &str| match word {
            "(" | ")" if closing == ")" => if word == "(" { "[" } else { "]" }.to_owned(),
            "inet:" => "inet".to_owned(),
            _ => word
                .replace("inet:", "inet :")
                .replace("*/", if closing == "*/" { "* /" } else { "*/" }),
        };
        let words = line.split(char::is_whitespace).map(harmless).collect::<Vec<_>>().join(" ");
        format!("{indent}{}\n", syntax.comment_marks().join(&words).trim_end())
    };
    let mut result: String =
        comments.remove(&Subject::File).iter().flatten().map(|line| comment(line, "")).collect();
    result.extend((!result.is_empty()).then_some('\n'));
    let mut seen = HashSet::new();
    for (line, number) in text.lines().zip(1..) {
        let indent = &line[..line.len() - line.trim_start().len()];
        // A symbol's comment comes before that of the first rule that has it.
        for subject in
            subjects.get(&number).into_iter().flatten().rev().filter(|own| seen.insert(*own))
        {
            result
                .extend(comments.remove(subject).iter().flatten().map(|own| comment(own, indent)));
        }
        result.extend([line, "\n"]);
    }
    result
}
