//! Takes any bytes as far through the product as they will go.

use inet_core::limits::{Limit, NODES};
use inet_core::{
    Diagnostic, Engine, ReadOptions, Reading, Shown, Sources, Syntax, reduce, reduce_net, translate,
};
use inet_workbench::SYNTAXES;
use miette::{GraphicalReportHandler, GraphicalTheme};

use crate::{assert_isomorphic, assert_same_program, followed, options, reread};

/// Reads the bytes and shows their diagnostics. A valid program is then run on both reducers,
/// within bounds, and translated. Gives whether it was valid, and panics at any disagreement.
pub fn exercise(syntax: &dyn Syntax, bytes: &[u8]) -> bool {
    let (mut sources, mut read_options) = (Sources::default(), ReadOptions::default());
    (read_options.max_nodes, read_options.derive) =
        (Limit { max: 2_000, ..NODES }, bytes.len().is_multiple_of(4));
    let file = sources.add("input", bytes);
    let outcome = syntax.read(&mut sources, &[file], &read_options);
    for diagnostic in
        outcome.as_ref().map_or_else(|errors| errors, |reading| &reading.warnings).iter().take(5)
    {
        render(diagnostic, &sources);
    }
    let Ok(reading) = outcome else { return false };
    run(syntax, &reading);

    let target = SYNTAXES[bytes.len() / 4 % SYNTAXES.len()];
    match translate(reading.program.clone(), syntax, target) {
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
