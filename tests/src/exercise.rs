//! Takes any bytes as far through the product as they will go.

use inet_core::limits::{Limit, NODES};
use inet_core::{
    Diagnostic, Engine, Expression, Program, ReadOptions, Reading, Rule, Shown, SourceId, Sources,
    Syntax, reduce, reduce_net, translate,
};
use inet_workbench::SYNTAXES;
use inet_workbench::service::{Analysis, format};
use miette::{GraphicalReportHandler, GraphicalTheme};

use crate::{assert_isomorphic, assert_same_program, followed, options, reread};

/// Reads the bytes and shows their diagnostics. A valid program is then run on both reducers,
/// within bounds, and translated. Gives whether it was valid, and panics at any disagreement.
pub fn exercise(syntax: &'static dyn Syntax, bytes: &[u8]) -> bool {
    let (mut sources, mut read_options) = (Sources::default(), ReadOptions::default());
    (read_options.max_nodes, read_options.derive) =
        (Limit { max: 2_000, ..NODES }, bytes.len().is_multiple_of(4));
    let file = sources.add("input", bytes);
    serve(syntax, &sources, file, &read_options);
    let outcome = inet_workbench::read(&mut sources, &[(file, syntax)], &read_options);
    for diagnostic in
        outcome.as_ref().map_or_else(|errors| errors, |reading| &reading.warnings).iter().take(5)
    {
        render(diagnostic, &sources);
    }
    let Ok(reading) = outcome else { return false };
    run(syntax, &reading);

    let target = SYNTAXES[bytes.len() / 4 % SYNTAXES.len()];
    match translate(reading.program.clone(), syntax, target) {
        // Inpla computes these in other words.
        Ok(written) if target.name() == "inpla" && has_labels_or_wraps(&reading.program) => {
            drop(reread(target, &written.text, true))
        }
        Ok(written) => assert_same_program(
            &reading.program.restored(),
            &reread(target, &written.text, true).restored(),
        ),
        Err(refusal) => {
            assert!(matches!(refusal.code, "no-orientation" | "no-numbers"), "{refusal}");
            render(&refusal, &sources);
        }
    }
    true
}

fn has_labels_or_wraps(program: &Program) -> bool {
    let in_net = program.net().expressions().iter().map(|(_, own)| own);
    program
        .rules()
        .flat_map(Rule::expressions)
        .chain(in_net)
        .any(|own| matches!(own, Expression::Fresh | Expression::Wrap32(_)))
}

/// Formatting keeps the tokens, which it checks itself, and changes nothing the second time. The
/// language service answers at any place.
fn serve(syntax: &'static dyn Syntax, sources: &Sources, file: SourceId, options: &ReadOptions) {
    if let Ok(text) = format(sources, file, syntax) {
        let mut again = Sources::default();
        let formatted = again.add("input", &text);
        assert_eq!(format(&again, formatted, syntax).as_ref(), Ok(&text));
    }
    let analysis = Analysis::new("input", sources.text(file), syntax, options);
    for offset in
        (0..3).map(|third| analysis.text().floor_char_boundary(third * analysis.text().len() / 3))
    {
        let _ = (analysis.hover(offset, options), analysis.completions(offset));
    }
    assert!(analysis.outline().iter().all(|item| item.span.range().end <= item.whole.range().end));
}

fn render(diagnostic: &Diagnostic, sources: &Sources) {
    let (handler, mut text) =
        (GraphicalReportHandler::new_themed(GraphicalTheme::none()), String::new());
    handler.render_report(&mut text, &diagnostic.report(sources)).expect("a diagnostic renders");
    assert!(
        diagnostic.labels.is_empty() || text.contains("[input:") || text.contains("[std/"),
        "no place in:\n{text}"
    );
}

fn run(syntax: &dyn Syntax, reading @ Reading { program, script, session, .. }: &Reading) {
    let [reference, native] = [Engine::Reference, Engine::Native].map(|engine| {
        let mut options = options(engine, 1, 5);
        options.max_interactions = Some(300);
        options
    });
    if session.is_some() {
        let [expected, found] =
            [&reference, &native].map(|options| followed(reading, options.clone()).ok());
        assert!(
            program.random_place().is_some() || expected == found,
            "{expected:?} and {found:?}"
        );
    }
    match (reduce(program, &reference), reduce(program, &native)) {
        _ if program.random_place().is_some() => {}
        (Ok(expected), Ok(found)) => {
            assert_eq!(expected.interactions, found.interactions);
            assert_eq!(
                syntax.notation().print(program, &expected.net),
                syntax.notation().print(program, &found.net)
            );
            assert_isomorphic(
                &program.with_net(expected.net),
                &program.with_net(found.net),
                "the normal forms",
            );
        }
        // Which of a limit and several failures comes first depends on the order of firing.
        (expected, found) => assert_eq!(expected.is_ok(), found.is_ok()),
    }
    let show = |shown: Shown| {
        if let Shown::Net(net) = shown {
            assert!(syntax.inspect(program, &net).ends_with('\n'));
        }
        Ok(())
    };
    // A script may meet the bound, which is no fault.
    let bounded =
        |net: &_| reduce_net(program, net, &reference, &mut ()).map(|reduced| reduced.net);
    let _ = script.as_ref().map(|script| script.run(program, bounded, show));
}
