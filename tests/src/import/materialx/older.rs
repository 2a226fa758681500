//! The spellings of MaterialX 1.22 to 1.38.

use super::{U, V, assert_near, element, materials, output, result};

#[test]
fn nodes_are_read_under_their_former_names() {
    let document = "<materialx version=1.36><texcoord t vector2/>
        <compare cut float>(intest float 0.5)<parameter cutoff float 0.6/>(in1 float 3)(in2 float 4)</compare>
        <rotate turned vector2>(in vector2 0,1)(amount float 90)</rotate>
        <combine pair color2>(in1 float 5)(in2 float 6)</combine>
        <separate halves multioutput>(in color2 @pair)</separate>
        <absval alpha float>(in float @halves output=outa)</absval>
        <invert half matrix33>(in matrix33 2,0,0,0,2,0,0,0,2)</invert>
        <transformvector moved vector3>(in vector3 2,4,6)(mat matrix33 @half)</transformvector>
        <atan2 angle float>(in1 float 1)(in2 float 0)</atan2>
        <swizzle turned_round color4>(in vector2 @t)<parameter channels string yx01/></swizzle>
        <swizzle picked color3>(in color4 1,2,3,4)(channels string agb)</swizzle>
        <add spread color3>(in1 color3 @t channels=yyy)</add>
        <switch past float>(in1 float 8)(which float 7)</switch>
        <normalmap object vector3>(in vector3 1,0.5,0.5)(space string object)</normalmap>
        </materialx>";
    for (name, expected) in [
        ("cut", &[3.0][..]),
        ("turned", &[1.0, 0.0]),
        ("alpha", &[6.0]),
        ("moved", &[1.0, 2.0, 3.0]),
        ("angle", &[std::f32::consts::FRAC_PI_2]),
        ("turned_round", &[V, U, 0.0, 1.0]),
        ("picked", &[4.0, 2.0, 3.0]),
        ("spread", &[V, V, V]),
        ("past", &[8.0]),
        ("object", &[1.0, 0.0, 0.0]),
    ] {
        let imported = element(document, name);
        assert!(imported.report.is_empty(), "{name}");
        assert_near(result(&imported), expected);
    }
}

#[test]
fn a_material_of_1_37_binds_inputs_and_inherits() {
    let document = "<materialx version=1.37>
        <nodegraph g><constant c float><parameter value float 0.7/></constant><output rough float @c/></nodegraph>
        <material plain><shaderref s node=standard_surface>
            <bindinput base_color color3 0,0,1/><bindinput specular_roughness float nodegraph=g output=rough/>
        </shaderref></material>
        <material metal inherit=plain><shaderref s node=standard_surface><bindinput metalness float 1/></shaderref></material>
        </materialx>";
    let [plain, metal] = materials(document).try_into().unwrap();
    assert_eq!((plain.name.as_str(), metal.name.as_str()), ("plain", "metal"));
    assert_near(output(&plain, "metallic"), &[0.0]);
    assert_near(output(&metal, "metallic"), &[1.0]);
    assert_near(output(&metal, "roughness"), &[0.7]);
    assert_near(output(&metal, "base_color"), &[0.0, 0.0, 1.0]);
}

#[test]
fn a_material_of_1_22_has_an_opgraph_and_overrides() {
    let document = "<materialx version=1.22>
        <opgraph g><constant c color3><parameter color color3 0,1,0/></constant>
            <output tint color3><parameter in opgraphnode c/></output></opgraph>
        <shader paint shadertype=surface shadername=standard_surface>
            (base_color color3 graphname=g graphoutput=tint)(coat float 0.25 publicname=varnish)</shader>
        <material dull><shaderref paint/></material>
        <material shiny><shaderref paint/><override varnish float 1/></material></materialx>";
    let [dull, shiny] = materials(document).try_into().unwrap();
    assert_near(output(&dull, "coat"), &[0.25]);
    assert_near(output(&shiny, "coat"), &[1.0]);
    assert_near(output(&shiny, "base_color"), &[0.0, 1.0, 0.0]);
}

#[test]
fn a_former_name_is_free_for_a_document_s_own_node() {
    for kind in ["compare", "pack"] {
        let document = format!(
            "<nodedef ND node={kind}>(in1 float 0)(in2 float 0)<output out float/></nodedef>
            <nodegraph NG nodedef=ND>
            <subtract gap float>(in1 float interfacename=in1)(in2 float interfacename=in2)</subtract>
            <output out float @gap/></nodegraph>
            <{kind} own float>(in1 float 0.75)(in2 float 0.625)</{kind}>"
        );
        assert_near(result(&element(&document, "own")), &[0.125]);
    }
}
