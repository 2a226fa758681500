//! Fragment files: what reflection finds in them, and what is said when they are wrong.

use fragment_lib::{Library, PortDefault, PortSpace, Space, Type, Widget};

fn library(source: &str) -> Library {
    Library::default().with_source("mine.wgsl", source)
}

#[test]
fn the_built_in_files_pass_the_checks_that_a_user_s_file_gets() {
    let checked = Library::default()
        .with_folder(concat!(env!("CARGO_MANIFEST_DIR"), "/../fragment-lib/fragments").as_ref());
    assert_eq!(checked.problems(), []);
    let builtin = Library::builtin();
    assert_eq!(builtin.problems(), []);
    assert_eq!(builtin.steps().count(), checked.steps().count());
    assert!(builtin.steps().all(|fragment| !fragment.doc().is_empty()));
}

#[test]
fn ports_come_from_the_signature_and_the_annotations() {
    let library = library(
        "alias T = f32;
        struct Parts { low: T, found: bool }
        // Not part of the description.
        /// Does a thing,
        /// at length.
        /// @node my.thing
        /// @title The Thing
        /// @keywords one, two
        /// @was my.old
        /// @generic T = f32 vec3f
        /// @param tint default=1, 0.5, 0 color -- Its color.
        /// @param amount default=0.5 range=-1..1
        /// @param mode choices=add|mix default=mix
        /// @param uv default=@input.uv
        /// @output found -- Whether it was there.
        @must_use
        fn thing(amount: T, tint: vec3<f32>, image: texture_2d<f32>, how: sampler, mode: i32, uv: vec2f, plain: T) -> Parts {
            return Parts(amount, true);
        }
        fn helper() {}",
    );
    assert_eq!(library.problems(), []);
    assert_eq!(library.nodes().count(), 1);
    let fragment = library.node("my.old").unwrap();
    assert_eq!(
        (fragment.id(), fragment.title(), fragment.doc()),
        ("my.thing", "The Thing", "Does a thing, at length.")
    );
    assert_eq!(fragment.keywords(), ["one", "two"]);
    assert_eq!(fragment.generics()[0].ports, ["amount", "plain"]);

    let function = fragment.function(&[Type::VEC3]).unwrap();
    let inputs = function.inputs();
    let ports: Vec<_> = inputs.iter().map(|port| format!("{}: {}", port.name, port.ty)).collect();
    assert_eq!(
        ports,
        [
            "amount: vec3f",
            "tint: vec3f",
            "image: texture_2d<f32>",
            "mode: i32",
            "uv: vec2f",
            "plain: vec3f"
        ]
    );
    let default = |port: usize| match &inputs[port].default {
        PortDefault::Value(value) => format!("{:?}", value.components()),
        PortDefault::Node(id) => id.clone(),
        other => panic!("{other:?}"),
    };
    assert_eq!(
        [0, 1, 3, 4, 5].map(default),
        ["[0.5, 0.5, 0.5]", "[1.0, 0.5, 0.0]", "[1.0]", "input.uv", "[0.0, 0.0, 0.0]"]
    );
    assert_eq!(
        (inputs[0].range, &inputs[1].widget, inputs[1].doc.as_str()),
        (Some((-1.0, 1.0)), &Widget::Color, "Its color.")
    );
    assert_eq!(inputs[3].widget, Widget::Choices(vec!["add".into(), "mix".into()]));
    let outputs: Vec<_> =
        function.outputs().iter().map(|port| (port.name.as_str(), port.ty)).collect();
    assert_eq!(outputs, [("low", Type::VEC3), ("found", Type::BOOL)]);
}

#[test]
fn a_space_is_fixed_or_follows_other_ports() {
    let library = library(
        "struct Both { out: vec3f, mixed: vec3f, plain: vec3f }
        /// @node my.f
        /// @param a space=tangent -- A normal.
        /// @param b space=a
        /// @param into choices=object|view
        /// @output out space=into -- Converted.
        /// @output mixed space=a|b
        fn f(a: vec3f, b: vec3f, into: i32) -> Both { return Both(a, a + b, b); }",
    );
    let function = library.node("my.f").unwrap().default_function().unwrap();
    let same_as = |ports: &[&str]| PortSpace::SameAs(ports.iter().map(|&it| it.into()).collect());
    assert_eq!(
        Vec::from_iter(function.inputs().iter().map(|port| port.space.clone())),
        [PortSpace::Fixed(Space::Tangent), same_as(&["a"]), PortSpace::Unknown]
    );
    assert_eq!(
        Vec::from_iter(function.outputs().iter().map(|port| port.space.clone())),
        [PortSpace::ChosenBy("into".into()), same_as(&["a", "b"]), PortSpace::Unknown]
    );
    assert_eq!(function.outputs()[0].doc, "Converted.");
}

#[test]
fn a_wrong_file_is_reported_by_line_and_spoils_only_its_own_nodes() {
    const F: &str = "fn f(x: f32) -> f32 { return x; }";
    const V: &str = "fn f(v: vec3f, x: f32) -> vec3f { return v * x; }";
    let doubling: String = (1..40)
        .map(|i| format!("fn g{i}(x: f32) -> f32 {{ return g{0}(x) + g{0}(x + 1.0); }} ", i - 1))
        .collect();
    let chain: String = (0..30_000).map(|i| format!("const c{i} = c{};", i + 1)).collect();
    for (rest, line, cause) in [
        (format!("{F}\n{chain} const c30000 = 1.0;"), 3, "too deeply"),
        (format!("{F}\n{chain} const c30000 = c0;"), 3, "too deeply"),
        ("fn f(x: f32) -> f32 {\n return f32(f16(x)); }".into(), 3, "not 32 bits wide"),
        ("fn f(x: f32) -> f32 {\n return f32(f64(x)); }".into(), 3, "not 32 bits wide"),
        ("fn f(x: f32) -> f32 {\n return x +; }".to_owned(), 3, "expected expression"),
        ("fn f(x: f32) -> f32 {\n\n return y; }".into(), 4, "`y`"),
        ("fn f(x: f32) -> f32 {\n return vec2f(x); }".into(), 3, "return"),
        ("fn f(x: f32) -> f32 { return x;".into(), 2, "end of the file"),
        ("fn f(x: f32) { }".into(), 2, "must return a value"),
        ("fn f(s: sampler) -> f32 { return 1.0; }".into(), 2, "right after its texture"),
        ("fn f(x: array<f32, 2>) -> f32 { return 1.0; }".into(), 2, "`x` cannot be a port"),
        ("const X = 1;".into(), 1, "function"),
        (format!("{F}\nvar<private> count: f32;"), 3, "`var`"),
        (format!("{F}\noverride gain: f32;"), 3, "`override`"),
        (format!("{F}\n@fragment fn main() {{}}"), 3, "entry point"),
        (format!("/// @parm x\n{F}"), 2, "did you mean `param`"),
        (format!("/// @param y\n{F}"), 2, "no port `y`"),
        (format!("/// @wraps uv\n{F}"), 2, "no output `uv`"),
        (format!("/// @jumps\n{F}"), 2, "name the outputs"),
        (format!("/// @warn f\n{F}"), 2, "what is wrong"),
        (format!("/// @param x default=big\n{F}"), 2, "`big`"),
        (format!("/// @param x default=inf\n{F}"), 2, "`inf`"),
        (format!("/// @param x range=1..0\n{F}"), 2, "range"),
        (format!("/// @param x choices=a|b\n{F}"), 2, "`i32`"),
        (format!("/// @param x space=world\n{F}"), 2, "needs a vector"),
        (format!("/// @param v space=wrold\n{V}"), 2, "did you mean `world`"),
        (format!("/// @output out space=v|x\n{V}"), 2, "`x` is neither a vector"),
        (format!("/// @output out spaec=v\n{V}"), 2, "did you mean `space`"),
        (format!("/// @generic T = f32\n{F}"), 2, "alias T"),
        (format!("{F}\n//! @include nowhere.wgsl"), 3, "nowhere.wgsl"),
        (format!("fn f(x: f32) -> f32 {{ return {}x; }}", "x + ".repeat(50_000)), 2, "too deeply"),
        (
            format!(
                "fn f(x: f32) -> f32 {{ return {}x{}; }}",
                "(".repeat(50_000),
                ")".repeat(50_000)
            ),
            2,
            "too deeply",
        ),
        (
            format!(
                "fn f(x: f32) -> f32 {{ {}{{ }} return x; }}",
                "if x > 0.0 { return 1.0; } else ".repeat(5000)
            ),
            2,
            "too deeply",
        ),
        (
            format!(
                "fn f(x: f32) -> f32 {{ return g39(x); }} fn g0(x: f32) -> f32 {{ return x; }} {doubling}"
            ),
            2,
            "too large",
        ),
        (
            "fn f(x: f32) -> f32 { var big: array<vec4f, 10000000>; return big[i32(x)].x; }".into(),
            2,
            "too large",
        ),
    ] {
        let library = library(&format!("/// @node my.f\n{rest}"))
            .with_source("good.wgsl", &format!("/// @node my.good\n{F}"));
        let [problem] = library.problems() else { panic!("{rest:.200}: {:?}", library.problems()) };
        assert!(
            problem.to_string().starts_with(&format!("mine.wgsl:{line}:"))
                && problem.message.contains(cause),
            "{rest:.200}: {problem}"
        );
        assert_eq!(library.broken("my.f"), Some(problem));
        assert!(library.node("my.f").is_none() && library.node("my.good").is_some());
    }
}

#[test]
fn a_wrong_function_leaves_the_others_of_its_file_and_each_is_reported() {
    let library = library(
        "/// @node my.ports
        fn ports(a: array<f32, 2>, b: texture_3d<f32>) -> f32 { return a[0]; }
        /// @node my.good
        fn good(x: f32) -> f32 { return x; }
        /// @node my.tag
        /// @parm x
        fn tag(x: f32) -> f32 { return x; }
        fn helper() -> f32 { return nothing; }
        /// @node my.code
        fn code() -> f32 { return helper(); }",
    );
    assert_eq!(Vec::from_iter(library.nodes().map(|node| node.id())), ["my.good"]);
    let lines = library.problems().iter().map(|problem| problem.position.unwrap().0);
    assert_eq!(Vec::from_iter(lines), [2, 6, 8]);
    let causes =
        [("my.ports", "`a`"), ("my.ports", "`b`"), ("my.tag", "parm"), ("my.code", "nothing")];
    for (id, word) in causes {
        assert!(library.broken(id).unwrap().message.contains(word), "{id}");
    }
}

#[test]
fn a_generic_that_fails_at_one_type_says_which() {
    let library = library(
        "alias T = f32;\n/// @node my.f\n/// @generic T = f32 vec2f\nfn f(x: T) -> f32 {\n return x; }",
    );
    let error = library.node("my.f").unwrap().function(&[Type::VEC2]).unwrap_err().to_string();
    assert!(
        error.starts_with("mine.wgsl:4:")
            && error.contains("must return a `f32`")
            && error.contains("T = vec2f"),
        "{error}"
    );
}

#[test]
fn includes_are_put_first_once_each() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.path().join(name), text).unwrap();
    };
    write("shared/base.wgsl", "const BASE = 2.0;");
    write("shared/more.wgsl", "//! @include base.wgsl\r\nfn more() -> f32 { return BASE; }");
    write(
        "NODE.WGSL",
        "\u{feff}//! @include shared\\more.wgsl\n//! @include shared/../shared/base.wgsl\n/// @node my.f\nfn f() -> f32 { return more() + BASE; }",
    );
    let load =
        || Library::default().with_folder(folder.path()).with_folder(&folder.path().join("."));
    assert_eq!(load().problems(), []);
    assert!(load().node("my.f").is_some());

    write("shared/more.wgsl", "//! @include base.wgsl\nfn more() -> f32 { return BAS; }");
    assert!(load().broken("my.f").unwrap().to_string().contains("more.wgsl:2:"));
    write("shared/base.wgsl", "//! @include more.wgsl");
    assert!(load().broken("my.f").unwrap().message.contains("cycle"));
}

#[test]
fn an_id_is_declared_once_but_may_replace_a_built_in_one() {
    let file = |id: &str| format!("/// Mine.\n/// @node {id}\nfn f() -> f32 {{ return 1.0; }}");
    let twice = library(&file("my.f")).with_source("other.wgsl", &file("my.f"));
    let message = twice.broken("my.f").unwrap().to_string();
    assert!(message.contains("other.wgsl:3") && message.contains("mine.wgsl:3"), "{message}");
    let replaced = Library::builtin().with_source("mine.wgsl", &file("math.sin"));
    assert_eq!((replaced.node("math.sin").unwrap().doc(), replaced.problems().len()), ("Mine.", 1));
}

#[test]
fn half_floats_are_refused_also_when_they_are_enabled() {
    let library =
        library("enable f16;\n/// @node my.f\nfn f(x: f32) -> f32 { return f32(f16(x)); }");
    let [problem] = library.problems() else { panic!("{:?}", library.problems()) };
    assert!(problem.to_string().starts_with("mine.wgsl:3:"), "{problem}");
    assert!(problem.message.contains("cannot use `f16`"), "{problem}");
}

#[test]
fn a_long_run_of_steps_that_change_nothing_needs_no_stack() {
    let steps: String = (0..8000).map(|i| format!("let a{} = a{i} + zero;\n", i + 1)).collect();
    let source = format!(
        "/// @node my.f\n/// @param a0 default=@input.uv
        fn f(a0: f32, zero: f32) -> f32 {{ {steps} return sin(a8000); }}"
    );
    let material = crate::support::shot::material(serde_json::json!({
        "nodes": { "f": { "type": "my.f" } },
        "outputs": { "roughness": { "from": "f" } },
    }));
    let library = graph_core::Library::builtin().with_source("mine.wgsl", &source);
    let program = graph_core::compile(&material, &library, &Default::default()).unwrap();
    program.validate().unwrap();
    assert!(!program.wgsl.contains("a8000"), "{}", program.wgsl);
}
