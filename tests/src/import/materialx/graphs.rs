//! Node graphs, definitions and placeholders.

use graph_core::ParameterValue;

use serde_json::json;

use super::{
    U, V, assert_near, assert_says, element, kinds, materials, notes, output, refusal, result,
    saved,
};

#[test]
fn a_graph_is_a_subgraph_and_its_inputs_are_parameters() {
    let document = "<nodegraph wood>(gain float 3 uimin=0 uimax=4 uifolder=Look)(tint color3 1,0.5,0)
        <multiply bright color3>(in1 color3 interfacename=tint)(in2 float interfacename=gain)</multiply>
        <separate3 parts multioutput>(in color3 @bright)</separate3>
        <output color color3 @bright/><output green float @parts output=outg/></nodegraph>";
    let mut imported = element(document, "wood/green");
    let file = saved(&imported);
    assert_eq!(
        file["parameters"]["gain"],
        json!({ "type": "float", "value": 3, "range": [0, 4], "group": "Look" })
    );
    assert_eq!(file["parameters"]["tint"]["type"], "color3");
    assert_eq!(
        file["subgraphs"]["wood"]["output_types"],
        json!({ "color": "vec3f", "green": "f32" })
    );
    assert_eq!(kinds(&imported.material.subgraphs["wood"].body), "math.multiply vector.split");
    assert_near(result(&imported), &[1.5]);
    imported.material.parameters.get_mut("gain").unwrap().value = ParameterValue::Float(5.0);
    assert_near(result(&imported), &[2.5]);
    for (path, expected) in [("wood", 3.0), ("wood/bright", 3.0), ("wood/parts/outg", 1.5)] {
        assert_near(result(&element(document, path)), &[expected]);
    }
}

#[test]
fn graphs_feed_each_other_and_read_the_documents_inputs() {
    let document = "(level float 2)
        <nodegraph first>(x float interfacename=level)
            <add sum float>(in1 float interfacename=x)(in2 float 1)</add><output out float @sum/></nodegraph>
        <nodegraph second>(x float nodegraph=first)(st vector2 defaultgeomprop=UV0)
            <multiply scaled vector2>(in1 vector2 interfacename=st)(in2 float interfacename=x)</multiply>
            <output out vector2 @scaled/></nodegraph>";
    let imported = element(document, "second/out");
    assert_near(result(&imported), &[3.0 * U, 3.0 * V]);
    assert_eq!(Vec::from_iter(imported.material.parameters.keys()), ["level"]);
}

const SHIFT: &str = "
    <nodedef ND_shift_1 node=shift version=1>(in float 0)(by float 1)<output out float/></nodedef>
    <nodedef ND_shift_2 node=shift version=2 isdefaultversion=true inherit=ND_shift_1>(by float 10)</nodedef>
    <nodedef ND_shift_v node=shift>(in vector2 0,0)<output out vector2/></nodedef>
    <nodegraph NG_shift nodedef=ND_shift_1>
        <add sum float>(in1 float interfacename=in)(in2 float interfacename=by)</add><output out float @sum/></nodegraph>
    <nodegraph NG_shift_v>
        <add sum vector2>(in1 vector2 interfacename=in)(in2 float 100)</add><output out vector2 @sum/></nodegraph>
    <implementation IM_shift_v nodedef=ND_shift_v nodegraph=NG_shift_v/>";

#[test]
fn a_definition_is_chosen_by_type_and_version_and_inherits() {
    let document = format!(
        "{SHIFT}<shift old float version=1>(in float 5)</shift><shift new float>(in float @old)</shift>
        <shift again float>(in float @new)(by float 0.5)</shift><shift both vector2>(in vector2 1,2)</shift>"
    );
    let again = element(&document, "again");
    assert_near(result(&again), &[16.5]);
    assert_eq!(kinds(&again.material), "subgraph:shift subgraph:shift_2 subgraph:shift_2");
    assert_near(result(&element(&document, "both")), &[101.0, 102.0]);
    assert_near(result(&element(&document, "NG_shift/out")), &[1.0]);
}

#[test]
fn text_in_an_input_makes_a_subgraph_of_its_own() {
    let document = "<nodedef ND_where node=where>(space string object)<output out vector3/></nodedef>
        <nodegraph NG_where nodedef=ND_where>
            <position p vector3>(space string interfacename=space)</position><output out vector3 @p/></nodegraph>
        <where a vector3/><where b vector3>(space string world)</where>
        <add sum vector3>(in1 vector3 @a)(in2 vector3 @b)</add>";
    let material = element(document, "sum").material;
    let bodies = Vec::from_iter(material.subgraphs.values().map(|subgraph| kinds(&subgraph.body)));
    assert_eq!(bodies, ["input.rest_position", "input.position"]);
}

#[test]
fn a_shader_passes_through_graphs_with_its_settings() {
    let document = "<nodedef ND_ghost node=ghost>(tint color3 0,1,0)<output out surfaceshader/></nodedef>
        <nodegraph NG_ghost nodedef=ND_ghost>
            <surface_unlit s surfaceshader>(emission_color color3 interfacename=tint)(opacity float 0.25)</surface_unlit>
            <output out surfaceshader @s/></nodegraph>
        <ghost g surfaceshader>(tint color3 0,0,1)</ghost>
        <nodegraph wrap>(shader surfaceshader @g)
            <surfacematerial m material>(surfaceshader surfaceshader interfacename=shader)</surfacematerial>
            <output out material @m/></nodegraph>";
    let [imported] = materials(document).try_into().unwrap();
    let settings = &saved(&imported)["settings"];
    assert_eq!((&settings["shading"], &settings["blend"]), (&json!("unlit"), &json!("blend")));
    assert_near(output(&imported, "base_color"), &[0.0, 0.0, 1.0]);
    assert_near(output(&imported, "opacity"), &[0.25]);
}

#[test]
fn an_unknown_node_is_a_placeholder_that_keeps_its_wires() {
    let document = "<texcoord t vector2/>
        <studio:warp bent vector2>(in vector2 @t)(amount float 2)(mode string fast)</studio:warp>
        <mystery both multioutput>(at vector2 @bent)</mystery>
        <add sum vector2>(in1 vector2 @both output=place)(in2 float @both output=weight)</add>";
    let imported = element(document, "sum");
    assert_eq!(notes(&imported), ["studio:warp not shown", "mystery not shown"]);
    assert_near(result(&imported), &[U, V]);
    let file = saved(&imported);
    assert_eq!(file["nodes"]["bent"]["type"], "subgraph:placeholder_studio_warp");
    let placeholder = &file["subgraphs"]["placeholder_studio_warp"];
    assert_eq!(placeholder["parameters"]["amount"]["value"], 2);
    assert_says(placeholder["doc"].as_str().unwrap(), &["studio:warp", "`mode` was `fast`"]);
}

#[test]
fn a_definition_in_source_code_gives_its_default() {
    let document = "<nodedef ND_own node=own>(in float 1)<output out float default=0.75/></nodedef>
        <implementation IM_own nodedef=ND_own target=genglsl file=own.glsl/><own n float>(in float 3)</own>";
    let imported = element(document, "n");
    assert_eq!(notes(&imported), ["own not shown"]);
    assert_near(result(&imported), &[0.75]);
}

#[test]
fn a_connection_to_nothing_and_a_node_that_feeds_nothing_are_reported() {
    let document = "<nodegraph g><add sum float>(in1 float @gone)(in2 float 2)</add>
        <sin spare float/><output out float @sum/></nodegraph>";
    let imported = element(document, "g/out");
    assert_eq!(notes(&imported), ["gone missing", "g/spare not shown"]);
    assert_near(result(&imported), &[2.0]);
}

#[test]
fn faults_name_their_element_and_their_cause() {
    let sum = |input: &str| {
        format!("<constant m matrix33/><separate2 s multioutput/><add sum float>{input}</add>")
    };
    assert_says(
        &refusal(&sum("(in1 float wide)"), "sum"),
        &["line 5", "`sum/in1`", "`wide`", "`float`"],
    );
    assert_says(&refusal(&sum("(in1 float 1e99)"), "sum"), &["`sum/in1`", "`1e99`"]);
    assert_says(&refusal(&sum("(in1 float @m)"), "sum"), &["`sum/in1`", "mat3x3f"]);
    assert_says(&refusal(&sum("(in1 string one)"), "sum"), &["`sum`", "`in1` must be a number"]);
    assert_says(&refusal(&sum("(in1 float @s output=outq)"), "sum"), &["`s` has no output `outq`"]);
    assert_says(&refusal(&sum("(in1 float @sum)"), "sum"), &["cycle"]);
    assert_says(&refusal(&sum(""), "summ"), &["no element `summ`", "did you mean `sum`"]);
}

/// `levels` definitions, each of which uses the next `uses` times. The last is `last`.
fn nested(levels: usize, uses: usize, last: &str, text: bool) -> String {
    let level = |level: usize| {
        let next = if level + 1 == levels { last.to_owned() } else { format!("f{}", level + 1) };
        let calls = String::from_iter((0..uses).map(|index| {
            let from =
                if index == 0 { "interfacename=in".to_owned() } else { format!("@n{}", index - 1) };
            // Each use hands on the tokens that it got, and sets one more.
            let token = |at: usize| match at == level {
                true => format!("<token t{at} string {index}/>"),
                false => format!("<token t{at} string interfacename=t{at}/>"),
            };
            let tokens = String::from_iter((0..=level).filter(|_| text).map(token));
            format!("<{next} n{index} float>(in float {from}){tokens}</{next}>")
        }));
        let tokens = String::from_iter(
            (0..level).filter(|_| text).map(|at| format!("<token t{at} string/>")),
        );
        format!(
            "<nodedef D{level} node=f{level}>(in float 0){tokens}<output out float/></nodedef>
            <nodegraph G{level} nodedef=D{level}>{calls}<output out float @n{}/></nodegraph>",
            uses - 1
        )
    };
    String::from_iter((0..levels).map(level)) + "<f0 top float>(in float -2)</f0>"
}

#[test]
fn graphs_that_would_never_end_are_refused() {
    assert_near(result(&element(&nested(50, 1, "absval", false), "top")), &[2.0]);
    assert_says(&refusal(&nested(3, 1, "f0", false), "top"), &["holds itself"]);
    assert_says(&refusal(&nested(500, 1, "absval", false), "top"), &["more than 60 deep"]);
    assert_says(&refusal(&nested(40, 2, "absval", false), "top"), &["more than 300000 nodes"]);
    assert_says(&refusal(&nested(30, 2, "absval", true), "top"), &["too many different subgraphs"]);
}

#[test]
fn a_long_chain_needs_no_stack() {
    let link = |index: usize| format!("<sin n{} float>(in float @n{index})</sin>", index + 1);
    let document = String::from_iter((0..20_000).map(link)) + "<time n0 float/>";
    assert_eq!(element(&document, "n20000").material.nodes.len(), 20_001);
}

#[test]
fn each_material_is_found_once_wherever_it_is() {
    let graph = |name: &str| {
        format!(
            "<nodegraph {name}><surfacematerial m material/><output out material @m/></nodegraph>"
        )
    };
    let document = format!(
        "<surfacematerial plain material/><output again material @plain/><surfacematerial plain material/>
        {}{}<output shown material nodegraph=hidden/>",
        graph("alone"),
        graph("hidden")
    );
    let found = materials(&document);
    assert!(found.iter().map(|imported| &imported.name).eq(["plain", "alone", "shown"]));
    assert_eq!(notes(&found[0]), ["plain not shown"]);
}

#[test]
fn a_parent_that_does_not_exist_is_reported() {
    let imported = element("<add sum float inherit=nothing>(in1 float 2)</add>", "sum");
    assert_near(result(&imported), &[2.0]);
    assert_eq!(notes(&imported), ["nothing missing"]);
}
