use crate::sandbox::Sandbox;

fn attribute(element: &str, name: &str) -> f32 {
    element
        .split(&format!(" {name}=\""))
        .nth(1)
        .and_then(|rest| rest.split('"').next()?.parse().ok())
        .expect(name)
}

/// The left, top, right and bottom of each node.
fn boxes(svg: &str) -> Vec<[f32; 4]> {
    let corners = |rect: &str| {
        let [x, y, width, height] = ["x", "y", "width", "height"].map(|name| attribute(rect, name));
        [x, y, x + width, y + height]
    };
    svg.split("</title><rect").skip(1).map(corners).collect()
}

#[test]
fn a_picture_has_the_nodes_and_active_pairs_of_the_net_that_is_asked_for() {
    let sandbox = Sandbox::new();
    for (flags, nodes, pairs) in [
        ("", 6, 1),
        ("--after 2", 6, 1),
        ("--after 99", 4, 0),
        ("--normal", 4, 0),
        ("--rule Add Z", 2, 1),
    ] {
        let svg = sandbox.inet(&format!("graph add.zz -o - {flags}")).ok();
        assert_eq!(
            (boxes(&svg).len(), svg.matches("stroke-width=\"3\"").count()),
            (nodes, pairs),
            "{flags}"
        );
        assert!(svg.contains(if flags.contains("rule") { ">sum</text>" } else { ">three</text>" }));
    }
}

#[test]
fn nodes_never_overlap() {
    let sandbox = Sandbox::new();
    sandbox.write("odd.in", "cons AVeryLongName(a, b) cons S(n) let a, b = a . b, x . AVeryLongName(S(x), y), S(S(y)) . S(z), z . S(S(w)), w . S(v), v . AVeryLongName(u, u)");
    for file in ["search.in", "sort.zz", "difference-lists.i", "clock.in", "odd.in"] {
        for after in [0, 7, 60] {
            let boxes = boxes(&sandbox.inet(&format!("graph {file} --after {after} -o -")).ok());
            let meet = |a: &[f32; 4], b: &[f32; 4]| {
                a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]
            };
            let overlaps = boxes
                .iter()
                .map(|a| boxes.iter().filter(|b| meet(a, b)).count() - 1)
                .sum::<usize>();
            assert_eq!((overlaps, boxes.is_empty()), (0, false), "{file} after {after}");
        }
    }
}

#[test]
fn names_are_escaped_in_svg_and_dot() {
    let sandbox = Sandbox::new();
    sandbox.write("odd.inet", "* (<b>&\"\\) <i> -- value!\n. @wire/pair <b>&\"\\ $<u>");
    for file in ["odd.svg", "odd.dot"] {
        sandbox.inet(&format!("graph odd.inet -o {file}")).ok();
        let text = sandbox.read(file);
        assert!(
            text.contains("&#60;b&#62;&#38;&#34;&#92;")
                && !["<b>", "<i>", "<u>"].iter().any(|tag| text.contains(tag)),
            "{text}"
        );
    }
}

#[test]
fn what_cannot_be_drawn_gets_a_clear_message() {
    let sandbox = Sandbox::new();
    sandbox.inet("graph stream.in --after 100000 --no-fold -o a.svg").fails(3, "too large to draw");
    sandbox.inet("graph add.zz --rule S Ad -o a.svg").fails(2, "did you mean `Add`?");
    sandbox.inet("graph add.zz --rule S Z -o a.svg").fails(2, "have no rule");
    sandbox.inet("graph add.zz -o a.png").fails(2, "`.svg`, `.dot` or `.tex`");
    assert!(
        sandbox
            .pipe("graph -s cuts --no-fold - -o -", "cons Z cons S(n) let n = 1999'c")
            .ok()
            .ends_with("</svg>\n")
    );
}

#[test]
fn the_pictures_in_the_manual_are_what_inet_draws() {
    let drawn = |flags: &str| Sandbox::new().inet(&format!("graph -o - {flags}")).ok();
    assert_eq!(drawn("add.zz"), include_str!("../../../docs/pictures/add.svg"));
    assert_eq!(drawn("add.zz --rule S Add"), include_str!("../../../docs/pictures/add-rule.svg"));
    assert_eq!(drawn("add.zz --steps 3"), include_str!("../../../docs/pictures/add-steps.svg"));
    assert_eq!(
        drawn("lafont.in --rules --style triangles --mono"),
        include_str!("../../../docs/pictures/lafont.svg")
    );
}

#[test]
fn a_rule_is_drawn_in_the_order_given() {
    for [left, right] in [["S", "Add"], ["Add", "S"]] {
        let svg = Sandbox::new().inet(&format!("graph add.zz -o - --rule {left} {right}")).ok();
        let x = |name| {
            let before = svg.split(&format!(">{name}</text>")).next().unwrap();
            attribute(before.rsplit("<text").next().unwrap(), "x")
        };
        assert!(x(left) < x(right));
    }
}

#[test]
fn no_picture_is_too_large_to_convert() {
    let wide = format!("cons {} let a = {}", "Long".repeat(2_000), "Long".repeat(2_000));
    let svg = Sandbox::new().pipe("graph -s cuts --no-fold - -o -", &wide).ok();
    assert!(attribute(&svg, "width") <= 32_767.0 && svg.contains("viewBox=\"0 0 68"));
}

#[cfg(unix)]
#[test]
fn graphviz_keeps_every_name_and_warns_of_nothing() {
    let sandbox = Sandbox::new();
    if sandbox.shell("dot -V").status != Some(0) {
        return assert!(std::env::var_os("CI").is_none(), "Graphviz is missing");
    }
    let drawn = |flags: &str| {
        let ran = sandbox.shell(&format!("$INET graph {flags} -o net.dot && dot -Tsvg net.dot"));
        assert_eq!(ran.err, "", "{flags}");
        ran.ok()
    };
    for file in ["maximum.i", "sort.zz", "search.in", "combinators.in", "append.inet"] {
        [0, 1, 3, 7, 20].iter().for_each(|after| drop(drawn(&format!("{file} --after {after}"))));
    }
    sandbox.write("odd.inet", r"* (\N\\n) \G -- v! . @wire/pair \N\\n $\E");
    let svg = drawn("odd.inet");
    assert!([r">\N\\n<", r">\G<", r">\E<"].iter().all(|name| svg.contains(name)), "{svg}");
}

fn size(svg: &str) -> [f32; 2] {
    ["width=\"", "height=\""].map(|key| {
        svg.split(key).nth(1).and_then(|own| own.split('"').next()?.parse().ok()).expect("a size")
    })
}

#[test]
fn a_rules_free_wires_keep_their_places_so_that_crossed_ones_show() {
    let sandbox = Sandbox::new();
    sandbox.copy_from("tests/faults");
    let [crossed, parallel] = ["G G", "D D"]
        .map(|pair| sandbox.inet(&format!("graph same-picture.in --rule {pair} -o -")).ok());
    let wires =
        |svg: &str| svg.lines().filter(|line| line.starts_with("<path")).collect::<String>();
    assert_ne!(wires(&crossed), wires(&parallel));
    let labels =
        crossed.lines().filter_map(|line| line.strip_prefix("<text x=\"")?.split_once('"'));
    let labels: Vec<(f32, &str)> = labels.map(|(x, rest)| (x.parse().unwrap(), rest)).collect();
    let (before, after) = labels.split_at(4);
    for (old, new) in before.iter().zip(after) {
        assert!(
            old.1 == new.1 && (new.0 - old.0 - (after[0].0 - before[0].0)).abs() < 0.2,
            "{labels:?}"
        );
    }
}

#[test]
fn long_numerals_and_lists_fold_before_the_limit_counts_and_hide_no_pair() {
    let sandbox = Sandbox::new();
    sandbox.write("a.in", "cons Z cons S(n) cons Nil cons Cons(h, t) cons F(r) cut S(n) = r . n\nlet a, b = 5000'c . F(a), b . 1'c :: 2'c :: Z :: 4'c :: Nil");
    let svg = sandbox.inet("graph a.in -o -").ok();
    assert!(
        [">S<", ">4999<", ">F<", ">[1, 2, 0, 4]<"].iter().all(|label| svg.contains(label)),
        "{svg}"
    );
    sandbox.inet("graph a.in --no-fold -o -").fails(3, "too large to draw");
}

#[test]
fn no_net_is_over_four_times_as_wide_as_it_is_tall() {
    for arguments in [
        "arithmetic.in --after 60",
        "search.in --after 200",
        "sort.zz --after 8",
        "search.in --after 400 --no-fold",
    ] {
        let [width, height] = size(&Sandbox::new().inet(&format!("graph {arguments} -o -")).ok());
        assert!(width <= 4.0 * height, "{arguments}: {width} by {height}");
    }
}

#[test]
fn sheets_hold_every_rule_or_step_and_mono_has_no_colour() {
    let sandbox = Sandbox::new();
    let arrows = |arguments: &str| {
        sandbox
            .inet(&format!("graph add.zz {arguments} -o -"))
            .ok()
            .matches("stroke-width=\"2.5\"")
            .count()
            / 2
    };
    assert_eq!([arrows("--rules"), arrows("--steps 2"), arrows("--steps 9")], [2, 2, 3]);
    let svg = sandbox.inet("graph add.zz --mono --style triangles -o -").ok();
    assert!(
        svg.split("\"#").skip(1).all(|own| own.starts_with("000000") || own.starts_with("fff")),
        "{svg}"
    );
}

#[test]
fn pdflatex_accepts_any_name_as_text() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.inet", "* (\\input{x}%$&#_^~) -- v! * (零λ) x! -- r . \\input{x}%$&#_^~ 零λ")
        .inet("graph a.inet -o a.tex")
        .ok();
    let tex = sandbox.read("a.tex");
    assert!(
        tex.is_ascii() && !tex.contains("\\input") && tex.contains("[U+96F6]$\\lambda$"),
        "{tex}"
    );
    match sandbox.program("pdflatex").args(["-interaction=nonstopmode", "a.tex"]).output() {
        Ok(ran) => assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stdout)),
        Err(_) => assert!(std::env::var_os("CI").is_none(), "CI has pdflatex"),
    }
}
