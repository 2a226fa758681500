//! A target's limits: which draws a layered material becomes, and what is refused. The pictures of
//! such draws are compared in `export::pixels`.

use graph_core::{
    Blend, Draw, DrawOutput, Encoding, NormalMaps, Options, ProgramCache, compile_draws,
};
use serde_json::{Value as Json, json};

use crate::support::case::Case;

fn image(name: &str, color_space: &str) -> Json {
    json!({ "texture": { "texture": format!("{name}.png"), "color_space": color_space } })
}

/// Layers that a splat map blends. Each has a color, and what else `maps` names.
pub fn terrain(layers: usize, maps: &[&str]) -> Case {
    let mut nodes = json!({
        "splat": ["texture.sample", image("splat", "linear")],
        "weights": ["vector.split", { "vector": "splat" }],
    });
    for layer in 0..layers {
        let mut parts = json!({});
        for &map in ["base_color"].iter().chain(maps) {
            let (id, kind) =
                (format!("{map}{layer}"), if map == "normal" { "normal_map" } else { "sample" });
            let space = if map == "base_color" { "srgb" } else { "linear" };
            nodes[&id] = json!([format!("texture.{kind}"), image(&id, space)]);
            parts[map] = json!(id);
        }
        let (own, below) = (format!("layer{layer}"), format!("ground{}", layer.wrapping_sub(1)));
        let amount = format!("weights.{}", ["x", "y", "z", "w"][layer % 4]);
        nodes[&own] = json!(["surface.make", parts]);
        nodes[format!("ground{layer}")] = match layer {
            0 => json!(["surface.make", { "surface": own }]),
            _ if maps.contains(&"occlusion") => json!(["surface.height_blend", {
                "a": below, "b": own, "amount": amount, "height_b": format!("occlusion{layer}"),
            }]),
            _ => json!(["surface.blend", { "a": below, "b": own, "amount": amount }]),
        };
    }
    Case::with_outputs(nodes, json!({ "surface": format!("ground{}", layers - 1) }))
}

fn split(case: &Case, limit: usize) -> Result<Vec<Draw>, String> {
    let case = case.clone().set(|options| options.max_textures = Some(limit));
    let draws =
        compile_draws(&case.material, &case.library, &case.options).map_err(|e| e.to_string())?;
    for Draw { program, .. } in &draws {
        program.validate().unwrap_or_else(|error| panic!("{error}"));
        assert!(program.textures.len() <= limit);
    }
    Ok(draws)
}

/// `P` or `S` for what each draws into, after a `+` if it adds.
#[track_caller]
fn shape(case: &Case, limit: usize) -> String {
    let letter = |draw: Draw| {
        let output = if draw.output == DrawOutput::Pass { "P" } else { "S" };
        format!("{}{output}", if draw.adds { "+" } else { "" })
    };
    Vec::from_iter(split(case, limit).unwrap().into_iter().map(letter)).join(" ")
}

#[test]
fn a_material_that_fits_is_the_one_program() {
    let case = terrain(4, &[]);
    let draws = split(&case, 5).unwrap();
    assert_eq!((draws.len(), &draws[0].program.wgsl), (1, &case.program().wgsl));
}

#[test]
fn colors_add_up_in_the_picture_in_the_fewest_draws() {
    // Each draw reads the splat map, and a lit one the pipeline's three textures too.
    assert_eq!(shape(&terrain(4, &[]), 3), "P +P");
    assert_eq!(shape(&terrain(4, &[]), 2), "P +P +P +P");
    assert_eq!(shape(&terrain(8, &[]).lit(), 8), "P +P");
    assert_eq!(shape(&terrain(4, &[]).reference(), 3), "P +P");
}

#[test]
fn normals_and_roughness_add_up_before_they_are_lit() {
    let case = terrain(4, &["normal", "roughness"]).lit();
    assert_eq!(shape(&case, 8), "S +S P");
    assert_eq!(shape(&terrain(4, &["normal", "metallic"]).lit(), 13), "S P");
    // With room for all the other maps in each draw, the colors alone are split.
    assert_eq!(shape(&case, 14), "P +P");
    assert_eq!(shape(&case.clone().set(|options| options.pass = "gbuffer".into()), 5), "S +S +S P");
    assert_eq!(shape(&case.set(|options| options.pass = "shadow".into()), 0), "P");
    assert_eq!(shape(&terrain(8, &["normal", "roughness"]).lit(), 16), "S +S P");
}

#[test]
fn a_height_blend_reads_its_heights_in_every_draw() {
    assert_eq!(shape(&terrain(4, &["normal", "occlusion"]).lit(), 9), "S +S P");
    assert!(split(&terrain(6, &["normal", "occlusion"]).lit(), 6).unwrap_err().contains("masks"));
}

#[test]
fn anything_else_over_the_limit_names_its_nodes() {
    let product = Case::new(json!({
        "moss": ["texture.sample", image("a", "srgb")],
        "dirt": ["texture.sample", image("b", "srgb")],
        "dust": ["texture.sample", image("c", "srgb")],
        "idle": ["texture.sample", image("d", "srgb")],
        "both": ["math.multiply", { "a": "moss", "b": "dirt" }],
        "result": ["math.multiply", { "a": "both", "b": "dust" }],
    }));
    let message = split(&product, 2).unwrap_err();
    assert!(
        message.contains("3 textures, but the limit is 2: 3 in the nodes `dirt`, `dust`, `moss`;"),
        "{message}"
    );
    assert!(
        split(&product.clone().lit(), 5).unwrap_err().contains("the pipeline's `albedo_table`")
    );
    product.set(|options| options.max_textures = Some(2)).fails(&["`moss`", "--max-textures"]);

    let mut glass = terrain(4, &[]);
    glass.material.settings.blend = Blend::Blend;
    assert!(split(&glass, 3).unwrap_err().contains("blended"));
}

#[test]
fn too_few_interpolators_name_the_nodes() {
    let case = Case::new(json!({
        "paint": "input.vertex_color",
        "up": "input.normal",
        "idle": "input.uv",
        "result": ["math.multiply", { "a": "paint", "b": "up" }],
    }));
    case.set(|options| options.max_interpolators = 1).fails(&["the nodes `paint`, `up`"]);
}

fn encodings(case: &Case) -> Vec<Encoding> {
    case.program().textures.iter().map(|texture| texture.encoding).collect()
}

fn lacking(options: &mut Options) {
    (options.srgb_textures, options.normal_maps) = (false, NormalMaps::Ag);
}

#[test]
fn only_what_the_target_lacks_is_emulated() {
    let nodes = json!({
        "a": ["texture.sample", image("a", "srgb")],
        "b": ["texture.sample", image("b", "linear")],
        "c": ["texture.normal_map", image("c", "linear")],
        "d": ["texture.sample", { "texture": { "texture": "sky.HDR" } }],
        "e": ["texture.normal_map", image("b", "linear")],
    });
    let outputs = json!({ "base_color": "a", "roughness": "b", "normal": "c", "emissive": "d", "coat_normal": "e" });
    let case = Case::with_outputs(nodes, outputs).set(|options| options.pass = "surface".into());
    assert_eq!(encodings(&case), [Encoding::Native; 4]);
    let expected = [Encoding::Srgb, Encoding::Native, Encoding::NormalAg, Encoding::Native];
    assert_eq!(encodings(&case.set(lacking)), expected);
}

#[test]
fn a_helper_is_copied_for_a_texture_that_it_must_decode() {
    let source = "
        fn twice(t: texture_2d<f32>, s: sampler, uv: vec2f) -> vec4f {
            let near = textureSample(t, s, uv);
            return near + textureLoad(t, vec2i(uv), 0);
        }
        /// @node test.pair
        /// @param uv default=@input.uv
        fn pair(a: texture_2d<f32>, s: sampler, b: texture_2d<f32>, t: sampler, uv: vec2f) -> vec4f {
            return twice(b, t, uv) * twice(a, s, uv);
        }
        /// @node test.gather
        fn gather(a: texture_2d<f32>, s: sampler) -> vec4f { return textureGather(0, a, s, vec2f(0.5)); }";
    let inputs = json!({ "a": image("a", "srgb")["texture"], "b": "$Image" });
    let wgsl = Case::new(json!({ "result": ["test.pair", inputs] }))
        .using(source)
        .set(lacking)
        .program()
        .wgsl;
    for read in ["textureSample(", "textureLoad("] {
        let counts = [read.to_owned(), format!("decode_srgb({read}")]
            .map(|text| wgsl.matches(&text).count());
        assert_eq!(counts, [2, 1], "{wgsl}");
    }
    Case::new(json!({ "result": "test.gather" }))
        .using(source)
        .set(lacking)
        .fails(&["`result`", "textureGather"]);
}

#[test]
fn the_program_cache_tells_encodings_apart() {
    let (cache, case) = (ProgramCache::default(), terrain(1, &[]));
    let encoding = |case: &Case| {
        cache.compile(&case.material, &case.library, &case.options).unwrap().textures[0].encoding
    };
    assert_eq!([encoding(&case), encoding(&case.set(lacking))], [Encoding::Native, Encoding::Srgb]);
}
