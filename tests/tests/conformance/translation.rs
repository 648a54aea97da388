use inet_core::{Program, Syntax, Written, translate};
use inet_tests::{
    Case, any_program, assert_isomorphic, assert_same_program, config, functional, normal_form,
    reread, syntax,
};
use inet_workbench::SYNTAXES;
use proptest::collection::vec;
use proptest::prelude::*;

/// The text, or nothing for the one refusal that is allowed.
fn accepted(
    case: &Case,
    to: &dyn Syntax,
    outcome: Result<Written, inet_core::Diagnostic>,
) -> Option<String> {
    let allowed = |code| {
        !case.is_orientable && code == "no-orientation" && matches!(to.name(), "postfix" | "forth")
    };
    outcome
        .inspect_err(|refusal| assert!(allowed(refusal.code), "{} refuses: {refusal}", to.name()))
        .ok()
        .map(|written| written.text)
}

/// The program in each syntax that can state it, as text and as read back.
fn in_every_syntax(case: &Case) -> impl Iterator<Item = (&'static dyn Syntax, String, Program)> {
    SYNTAXES.iter().filter_map(|&syntax| {
        let text = accepted(case, syntax, syntax.write(case.program.clone()))?;
        let program = reread(syntax, &text, !case.is_orientable);
        Some((syntax, text, program))
    })
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn every_syntax_gives_isomorphic_normal_forms_in_as_many_interactions(case in any_program()) {
        let expected = normal_form(&case.program);
        for (syntax, _, program) in in_every_syntax(&case) {
            let found = normal_form(&program);
            prop_assert_eq!(expected.interactions, found.interactions, "in {}", syntax.name());
            assert_isomorphic(&expected.program, &found.program, syntax.name());
        }
    }

    #[test]
    fn any_chain_of_translations_restores_the_rules_and_the_net(case in any_program(), chain in vec(0..SYNTAXES.len(), 1..6)) {
        let (mut from, mut program) = (syntax("cuts"), case.program.clone());
        for to in chain.into_iter().map(|index| SYNTAXES[index]) {
            if let Some(text) = accepted(&case, to, translate(program.clone(), from, to)) {
                (from, program) = (to, reread(to, &text, !case.is_orientable));
            }
        }
        assert_same_program(&case.program, &program.restored());
    }

    #[test]
    fn writing_what_was_read_from_written_text_changes_nothing(case in any_program()) {
        for (syntax, text, program) in in_every_syntax(&case) {
            let again = translate(program, syntax, syntax)?.text;
            prop_assert!(text == again, "in {}:\n{}\nbecame\n{}", syntax.name(), text, again);
        }
    }

    #[test]
    fn a_printed_normal_form_reads_back_as_the_same_net(case in any_program()) {
        for (syntax, _, program) in in_every_syntax(&case) {
            let normal = inet_core::reduce(&program, &Default::default())?.net;
            let printed = syntax.notation().print(&program, &normal);
            let lines: Vec<&str> = printed.lines().collect();
            let (results, rest) = lines.split_at(normal.free_count());
            let names: Vec<&str> = (0..results.len()).filter_map(|free| normal.free_name(free)).collect();
            let net = match syntax.name() {
                _ if normal.is_empty() => String::new(),
                "cuts" => format!("let {} = {}", names.join(", "), lines.join(", ")),
                "defs" => format!("let {}\n# inet: order {}", lines.join("; "), names.join(" ")),
                "fth" => {
                    let code = results.iter().enumerate().map(|(free, line)| match normal.free_name(free) {
                        Some(_) => line.rsplit_once(" ( ").map_or(*line, |(code, _)| code),
                        None => line,
                    });
                    format!("define the-net {} end the-net", code.chain(rest.iter().copied()).collect::<Vec<_>>().join("\n"))
                }
                "inpla" => format!("{};\n{}", lines.join(", "), names.iter().map(|name| format!("{name};")).collect::<String>()),
                "zamuza" => format!("Main <| {} |> {}", results.join(", "), if rest.is_empty() { "_".into() } else { rest.join(", ") }),
                // Results in locals count after those on the stack, so the names must go.
                _ => results.iter().enumerate().map(|(free, line)| match normal.free_name(free) {
                    Some(_) => line.rsplit_once(" $").map_or(*line, |(code, _)| code),
                    None => line,
                }).chain(rest.iter().copied()).collect::<Vec<_>>().join("\n"),
            };
            let declarations = translate(program.with_net(Default::default()), syntax, syntax)?.text;
            let again = reread(syntax, &format!("{declarations}\n{net}"), true).restored();
            assert_isomorphic(&program.with_net(normal).restored(), &again, &printed);
        }
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn functional_programs_compute_what_rust_does_in_every_syntax(expression in functional::expression()) {
        let cuts = syntax("cuts");
        for (_, _, program) in in_every_syntax(&expression.case()) {
            let normal = normal_form(&program).program;
            prop_assert_eq!(cuts.notation().print(&normal, normal.net()), expression.answer());
        }
    }
}
