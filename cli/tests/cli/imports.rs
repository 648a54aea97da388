use crate::sandbox::Sandbox;

const UNIT: &str = "type Unit -- @Type end node unit -- Unit :value! end unit unit";

#[test]
fn a_module_loads_once_by_any_path_offers_its_imports_and_keeps_its_net_to_itself() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/unit.i", UNIT).write("lib/again.i", "require \"./unit.i\"");
    sandbox.write(
        "app/main.i",
        "require \"../lib/unit.i\" import unit from \"../lib/../lib/again.i\" unit",
    );
    assert_eq!(sandbox.inet("run app/main.i").ok(), "unit\n");
}

#[test]
fn a_hidden_node_may_share_its_name_with_one_of_the_importer() {
    let program = "import Nat, zero, mul, two from \"std/Nat.i\"  node natErase -- Nat :value! end  two zero mul  natErase";
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.pipe("run -s postfix -", program).ok(), "zero\nnatErase\n");
    assert!(
        sandbox.pipe("translate -s postfix - --to cuts", program).ok().contains("cons natErase2")
    );
}

#[test]
fn the_library_answers_to_its_urls_offline_and_yields_to_a_real_file() {
    let sandbox = Sandbox::new();
    let program = "import three from \"https://code-of-inet-js.fidb.app/std/datatype/Nat.i\" three";
    assert_eq!(sandbox.pipe("run --offline -s postfix -", program).ok(), "zero add1 add1 add1\n");
    assert_eq!(
        sandbox
            .write("std/Nat.i", UNIT)
            .pipe("run -s postfix -", "require \"std/Nat.i\" unit")
            .ok(),
        "unit\n"
    );
}

#[test]
fn the_library_answers_under_every_host_that_published_programs_name() {
    for host in ["cdn.inet.run", "code-of-inet.fidb.app"] {
        let program = format!("import one from \"https://{host}/tests/datatype/Nat.i\" one");
        assert_eq!(Sandbox::new().pipe("run --offline -s postfix -", &program).ok(), "zero add1\n");
    }
}

#[cfg(unix)]
#[test]
fn the_imports_of_a_linked_module_start_at_its_real_file_in_any_order() {
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/faults/linked-module");
    std::os::unix::fs::symlink("../shelf/value.i", sandbox.path("here/value.i")).unwrap();
    assert_eq!(sandbox.inet("run main.i").ok(), "zero\n");
    for [first, second] in [["here", "shelf"], ["shelf", "here"]] {
        let program = format!("require \"{first}/value.i\" require \"{second}/value.i\" value");
        assert_eq!(sandbox.write("both.i", program).inet("run both.i").ok(), "zero\n");
    }
}

#[cfg(windows)]
#[test]
fn windows_paths_lead_to_one_module() {
    let sandbox = Sandbox::new();
    let absolute = sandbox.write("lib/unit.i", UNIT).path("lib").join("unit.i");
    let program = format!("require \"..\\lib\\unit.i\" require \"{}\" unit", absolute.display());
    assert_eq!(sandbox.write("app/main.i", program).inet("run app\\main.i").ok(), "unit\n");
    sandbox.inet("translate app\\main.i --to cuts -o LIB\\UNIT.I").fails(2, "own files");
}
