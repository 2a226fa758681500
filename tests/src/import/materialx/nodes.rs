//! What the pattern nodes compute, and the conversions between them.
//!
//! A row of `nodes.txt` is `kind type inputs -> outputs`. An input is `name:type=value`, and has the
//! node's type if it names none. A matrix is seen by what it makes of (1, 2, 3, 4).

use serde_json::json;

use super::{U, V, assert_near, element, is_near, kinds, notes, result, saved};

#[test]
fn every_node_gives_what_materialx_gives() {
    let mut faults = Vec::new();
    let rows =
        Vec::from_iter(include_str!("nodes.txt").lines().filter(|row| !row.starts_with('#')));
    for row in &rows {
        let (call, outputs) = row.split_once(" -> ").unwrap();
        let mut words = call.split(' ');
        let (kind, ty) = (words.next().unwrap(), words.next().unwrap());
        let inputs = String::from_iter(words.map(|word| {
            let (input, value) = word.split_once('=').unwrap();
            let (name, ty) = input.split_once(':').unwrap_or((input, ty));
            format!("({name} {ty} {value})")
        }));
        let (vector, probe) =
            if ty == "matrix33" { ("vector3", "1,2,3") } else { ("vector4", "1,2,3,4") };
        let document = format!(
            "<{kind} n {ty}>{inputs}</{kind}>
            <transformmatrix seen {vector}>(in {vector} {probe})(mat {ty} @n)</transformmatrix>"
        );
        for output in outputs.split(' ') {
            let (path, numbers) = match output.split_once('=') {
                Some((port, numbers)) => (format!("n/{port}"), numbers),
                None => (if ty.starts_with("matrix") { "seen" } else { "n" }.to_owned(), output),
            };
            let expected = Vec::from_iter(numbers.split(',').map(|number| number.parse().unwrap()));
            let imported = element(&document, &path);
            let found = result(&imported);
            if !is_near(found, &expected) || !imported.report.is_empty() {
                faults.push(format!("{row}: {path} is {found:?}, with {:?}", notes(&imported)));
            }
        }
    }
    assert!(rows.len() > 180 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn v_points_up_and_the_view_points_away() {
    assert_near(result(&element("<texcoord t vector3/>", "t")), &[U, V, 0.0]);
    assert_near(result(&element("<time t float/>", "t")), &[1.25]);
    assert_near(result(&element("<frame f float/>", "f")), &[30.0]);
    let view =
        "<facingratio f float>(faceforward boolean false)(viewdirection vector3 @v)</facingratio>
        <constant v vector3>(value vector3 0,0.6,-0.8)</constant><viewdirection eye vector3/>";
    assert_near(result(&element(view, "f")), &[0.8]);
    assert_eq!(kinds(&element(view, "eye").material), "input.view_direction math.negate");
}

#[test]
fn what_a_conversion_cuts_off_stays_cut_off() {
    let document = "<position p vector3/><add moved vector3>(in1 vector3 @p)(in2 float 2)</add>
        <convert flat vector2>(in vector3 @moved)</convert>
        <convert wide color4>(in vector2 @flat)</convert>
        <extract first float>(in vector3 @moved)</extract>
        <convert gray color3>(in float @first)</convert>
        <convert opaque color4>(in color3 @gray)</convert>
        <magnitude length float>(in vector2 @flat)</magnitude>";
    assert_near(result(&element(document, "wide")), &[U + 2.0, V + 2.0, 0.0, 1.0]);
    assert_near(result(&element(document, "opaque")), &[U + 2.0, U + 2.0, U + 2.0, 1.0]);
    let length = element(document, "length");
    assert_near(result(&length), &[(U + 2.0).hypot(V + 2.0)]);
    assert_eq!(kinds(&length.material), "input.rest_position math.add vector.length");
}

#[test]
fn a_node_keeps_its_name_and_only_the_inputs_that_are_set() {
    let document = "<noise2d grain float>(amplitude float 2)</noise2d>
        <mix tinted color3>(fg color3 1,0,0)(mix float @grain)</mix><output out color3 @tinted/>";
    assert_eq!(
        saved(&element(document, "out"))["nodes"],
        json!({
            "grain": { "type": "materialx.noise2d", "inputs": { "amplitude": 2 } },
            "result": { "type": "math.blend", "inputs": { "amount": { "from": "grain" }, "b": [1, 0, 0] } },
        })
    );
}

#[test]
fn the_definition_that_a_node_names_counts_over_its_tag() {
    let document =
        "<ifgreater n float nodedef=ND_ifgreatereq_float>(value2 float 1)(in1 float 7)</ifgreater>";
    assert_near(result(&element(document, "n")), &[7.0]);
}

#[test]
fn only_a_connection_takes_the_place_of_a_stream() {
    let imported =
        element("<reflect r vector3>(in vector3 1,2,3)(normal vector3 1,0,0)</reflect>", "r");
    assert_near(result(&imported), &[1.0, 2.0, -3.0]);
    assert_eq!(notes(&imported), ["r/normal not shown"]);
}

#[test]
fn units_become_meters_and_degrees() {
    let document = "<unitdef own unittype=distance><unit hand scale=0.1/></unitdef>
        <constant inches vector2>(value vector2 10,20 unit=inch unittype=distance)</constant>
        <constant hands float>(value float 3 unit=hand unittype=distance)</constant>
        <constant odd float>(value float 3 unit=cubit unittype=distance)</constant>
        <rotate2d turned vector2>(in vector2 0,1)(amount float 1.5707963 unit=radian unittype=angle)</rotate2d>
        <sin sine float>(in float 30 unit=degree unittype=angle)</sin>";
    assert_near(result(&element(document, "inches")), &[0.254, 0.508]);
    assert_near(result(&element(document, "hands")), &[0.3]);
    assert_near(result(&element(document, "turned")), &[1.0, 0.0]);
    assert_near(result(&element(document, "sine")), &[0.5]);
    assert_eq!(notes(&element(document, "odd")), ["cubit not shown"]);
}

#[test]
fn colors_become_linear_rec709_and_vectors_stay() {
    let document = "<materialx version=1.39 colorspace=srgb_texture>
        <constant srgb color4>(value color4 0.5,0.02,1,0.5)</constant>
        <constant aces color3 colorspace=acescg>(value color3 1,0,0)</constant>
        <constant gamma color3>(value color3 0.5,0.5,0.5 colorspace=gamma22)</constant>
        <constant odd color3>(value color3 0.5,0.5,0.5 colorspace=film_log)</constant>
        <constant data vector3>(value vector3 0.5,0.5,0.5)</constant></materialx>";
    assert_near(result(&element(document, "srgb")), &[0.21404, 0.02 / 12.92, 1.0, 0.5]);
    assert_near(result(&element(document, "aces")), &[1.70505, -0.13026, -0.024]);
    assert_near(result(&element(document, "gamma")), &[0.5_f32.powf(2.2)]);
    assert_near(result(&element(document, "data")), &[0.5]);
    assert_eq!(notes(&element(document, "odd")), ["film_log approximated"]);
}

#[test]
fn what_a_mesh_lacks_and_inputs_that_do_nothing_are_reported() {
    let document = "<geompropvalue wear float>(geomprop string wear)(default float 0.25)</geompropvalue>
        <geompropvalue st vector2>(geomprop string st)</geompropvalue>
        <blur soft float>(in float @wear)(size float 0.1)(filtertype string box)(sigma float 1)</blur>";
    let soft = element(document, "soft");
    assert_near(result(&soft), &[0.25]);
    assert_eq!(notes(&soft), ["wear not shown", "size not shown", "sigma not shown"]);
    assert_near(result(&element(document, "st")), &[U, V]);
}
