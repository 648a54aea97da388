//! What users have stored must open in every later release. Add to `stored/`; never edit it.

use serde_json::Value;

use crate::sandbox::{SYNTAXES, Sandbox};

#[test]
fn stored_translations_restore_their_original_and_give_the_stored_json() {
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/stored");
    let json = |text: String| serde_json::from_str::<Value>(&text).unwrap();
    let symbols = |file: &str| {
        let text = sandbox.inet(&format!("translate {file} --to forth")).ok();
        let mut names: Vec<String> = text
            .lines()
            .filter_map(|line| Some(line.strip_prefix("* ")?.split(' ').next()?.to_owned()))
            .collect();
        names.sort();
        names
    };
    for (_, extension, _) in SYNTAXES {
        let file = format!("translated.{extension}");
        assert_eq!(
            json(sandbox.inet(&format!("run --json {file}")).ok()),
            json(sandbox.read("original.json")),
            "{file}"
        );
        sandbox.inet(&format!("translate {file} --to zamuza -o back.zz")).ok();
        sandbox.inet("equiv back.zz original.zz").ok();
        assert_eq!(
            symbols(&file),
            ["(Copy')", "(Copy'-dual)", "(Leaf)", "(Spare)", "(cons)"],
            "{file}"
        );
    }
}
