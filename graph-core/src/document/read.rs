//! From JSON to a [`Material`].
//!
//! Reading fails only where the material could not be saved again whole. What is merely unknown
//! is kept.

use std::collections::BTreeMap;

use fragment_lib::text::node_id;
use serde_json::Value as Json;

use super::parameter::Kind;
use super::*;
use crate::json::{Object, describe, keyword};

type Read<T> = Result<T, String>;

fn in_file(cause: String) -> Diagnostic {
    Diagnostic::error(Place::File, cause)
}

fn file(json: Json, what: &str, format: &str) -> Result<Object, Diagnostic> {
    let mut file = Object::new(json).map_err(|cause| in_file(format!("{what} {cause}")))?;
    file.expect_format(format).map_err(in_file)?;
    Ok(file)
}

pub(super) fn material(json: Json) -> Result<Material, Diagnostics> {
    let mut file = file(json, "a material", FORMAT)?;
    let settings = settings(file.object("settings").map_err(in_file)?)
        .map_err(|cause| Diagnostic::error(Place::Key("settings".to_owned()), cause))?;
    let subgraphs = subgraphs(&mut file)?;
    let material = Material { settings, subgraphs, ..graph(file, false)? };
    material.check_subgraphs()?;
    Ok(material)
}

pub(super) fn subgraph_file(json: Json) -> Result<(String, Subgraph), Diagnostics> {
    let mut file = file(json, "a subgraph", subgraph::FORMAT)?;
    let id = file
        .text("id")
        .and_then(|id| node_id(&id.ok_or("it needs an `id`, such as \"studio.rust\"")?))
        .map_err(in_file)?;
    let subgraphs = subgraphs(&mut file)?;
    let mut subgraph = subgraph(file)?;
    subgraph.body.subgraphs = subgraphs;
    subgraph.body.check_subgraphs()?;
    if subgraph.body.graphs().flat_map(|graph| graph.nodes.values()).any(|node| node.kind == id) {
        return Err(in_file(format!("a subgraph cannot hold itself, but `{id}` does")).into());
    }
    Ok((id, subgraph))
}

pub(super) fn instance(json: Json) -> Result<Instance, Diagnostic> {
    let mut file = file(json, "an instance", instance::FORMAT)?;
    let parent = file.text("parent").map_err(in_file)?.as_deref().and_then(image_path);
    let each = |(name, json): (String, Json)| match json
        .as_str()
        .map(|path| Override::Image(path.replace('\\', "/")))
        .or_else(|| literal(&json).map(Override::Value))
    {
        Some(value) => Ok((name, value)),
        None => Err(Diagnostic::error(
            Place::Parameter(name),
            format!("it must be a value or the path of an image, not {}", describe(&json)),
        )),
    };
    Ok(Instance {
        parent: parent.ok_or_else(|| {
            in_file("an instance needs a `parent`: the path of a material".to_owned())
        })?,
        overrides: file
            .object("parameters")
            .map_err(in_file)?
            .into_iter()
            .map(each)
            .collect::<Result<_, _>>()?,
        extra: file.into_extra(),
    })
}

fn subgraphs(file: &mut Object) -> Result<BTreeMap<String, Subgraph>, Diagnostics> {
    let each = |(name, json): (String, Json)| {
        let read = Object::new(json).map_err(|cause| in_file(cause).into()).and_then(subgraph);
        let inside = |error: Diagnostic| {
            Diagnostic::error(Place::Key(format!("subgraphs.{name}")), error.to_string())
        };
        Ok((
            name.clone(),
            read.map_err(|errors| Diagnostics(errors.0.into_iter().map(inside).collect()))?,
        ))
    };
    file.object("subgraphs").map_err(in_file)?.into_iter().map(each).collect()
}

fn subgraph(mut object: Object) -> Result<Subgraph, Diagnostics> {
    let output = |(name, json): (String, Json)| {
        Ok((
            name,
            json.as_str()
                .unwrap_or_default()
                .parse()
                .map_err(|cause| format!("in `output_types`, {cause}"))?,
        ))
    };
    Ok(Subgraph {
        title: object.text("title").map_err(in_file)?,
        doc: object.text("doc").map_err(in_file)?,
        output_types: object
            .object("output_types")
            .and_then(|types| types.into_iter().map(output).collect())
            .map_err(in_file)?,
        body: graph(object, true)?,
    })
}

/// The keys that a material and a subgraph share. What is left of `object` is unknown.
fn graph(mut object: Object, has_ports: bool) -> Result<Material, Diagnostics> {
    let key = |key: &'static str| {
        move |cause: String| Diagnostic::error(Place::Key(key.to_owned()), cause)
    };
    let mut section = |name: &str| object.object(name).map_err(in_file);
    let (mut errors, nodes) = (Vec::new(), section("nodes")?);
    if nodes.len() > MAX_NODES {
        let message = format!("it has {} nodes, and the limit is {MAX_NODES}", nodes.len());
        return Err(in_file(message).into());
    }
    let graph = Material {
        parameters: entries(
            section("parameters")?,
            Place::Parameter,
            |_, json| parameter(json, has_ports),
            &mut errors,
        ),
        nodes: entries(nodes, Place::Node, node, &mut errors),
        outputs: inputs(section("outputs")?).map_err(key("outputs"))?,
        layout: layout(section("layout")?).map_err(key("layout"))?,
        extra: object.into_extra(),
        ..Material::default()
    };
    if errors.is_empty() { Ok(graph) } else { Err(Diagnostics(errors)) }
}

fn entries<T>(
    section: Object,
    place: fn(String) -> Place,
    read: impl Fn(&str, Json) -> Read<T>,
    errors: &mut Vec<Diagnostic>,
) -> BTreeMap<String, T> {
    let each = |(name, json): (String, Json)| match read(&name, json) {
        Ok(entry) => Some((name, entry)),
        Err(cause) => {
            errors.push(Diagnostic::error(place(name), cause));
            None
        }
    };
    section.into_iter().filter_map(each).collect()
}

fn numbers(json: &Json) -> Option<Vec<f64>> {
    json.as_array()?.iter().map(Json::as_f64).collect()
}

fn floats<const N: usize>(json: &Json) -> Option<[f32; N]> {
    let numbers: [f64; N] = numbers(json)?.try_into().ok()?;
    Some(numbers.map(|number| number as f32))
        .filter(|all| all.iter().all(|number| number.is_finite()))
}

pub(crate) fn literal(json: &Json) -> Option<Literal> {
    match json {
        Json::Bool(flag) => Some(Literal::Bool(*flag)),
        Json::Array(rows) => numbers(json)
            .map(Literal::Vector)
            .or_else(|| rows.iter().map(numbers).collect::<Option<_>>().map(Literal::Rows)),
        _ => json.as_f64().map(Literal::Number),
    }
}

pub(super) fn image_path(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.replace('\\', "/"))
}

fn settings(mut object: Object) -> Read<Settings> {
    let default = Settings::default();
    let finite = |json: &Json| json.as_f64().filter(|&number| (number as f32).is_finite());
    Ok(Settings {
        shading: object.keyword("shading")?.unwrap_or_default(),
        blend: object.keyword("blend")?.unwrap_or_default(),
        alpha_cutoff: object
            .pick("alpha_cutoff", "a number", finite)?
            .unwrap_or(default.alpha_cutoff),
        double_sided: object.flag("double_sided")?.unwrap_or_default(),
        extra: object.into_extra(),
    })
}

fn texture(object: &mut Object, path_key: &str) -> Read<Texture> {
    let wrap = |json: Json| match json.as_array().map(Vec::as_slice) {
        Some([u, v]) => Ok([keyword(u)?, keyword(v)?]),
        _ => keyword(&json).map(|both| [both; 2]),
    };
    let color = |json: &Json| match Kind::Color4.value(&literal(json)?)? {
        ParameterValue::Color4(color) => Some(color),
        _ => None,
    };
    Ok(Texture {
        path: object.text(path_key)?.as_deref().and_then(image_path),
        wrap: object.with("wrap", wrap)?.unwrap_or_default(),
        filter: object.keyword("filter")?.unwrap_or_default(),
        color_space: object.keyword("color_space")?.unwrap_or_default(),
        fallback: object
            .pick("fallback", "a color such as [1, 0, 1, 1]", color)?
            .unwrap_or(Texture::default().fallback),
    })
}

fn parameter(json: Json, has_ports: bool) -> Read<Parameter> {
    let wgsl = json["type"].as_str().and_then(|name| name.parse::<crate::Type>().ok());
    let port = wgsl.filter(|_| has_ports);
    let table = wgsl.and_then(Kind::table).filter(|_| !has_ports || !json["value"].is_null());
    let mut object = Object::new(json)?;
    let kind = object.keyword::<Kind>("type").or_else(|error| table.map(Some).ok_or(error));
    let value = match (kind, port) {
        (Err(_), Some(ty)) => ParameterValue::Port(ty),
        (kind, _) => {
            let kind = kind?.ok_or_else(|| object.lacks("type", "\"float\""))?;
            match kind.zero() {
                Some(zero) => object
                    .pick("value", kind.expected(), |json| kind.value(&literal(json)?))?
                    .unwrap_or(zero),
                None => ParameterValue::Texture(texture(&mut object, "value")?),
            }
        }
    };
    Ok(Parameter {
        value,
        range: object.pick("range", "two numbers", |json| numbers(json)?.try_into().ok())?,
        group: object.text("group")?,
        extra: object.into_extra(),
    })
}

fn node(id: &str, json: Json) -> Read<Node> {
    if !Node::is_valid_id(id) {
        return Err("a node's id may hold only letters, digits, `_` and `-`; rename it".to_owned());
    }
    let mut object = Object::new(json)?;
    let type_name = |(name, json): (String, Json)| match json {
        Json::String(ty) => Ok((name, ty)),
        other => {
            Err(format!("`types` must give `{name}` a type in quotes, not {}", describe(&other)))
        }
    };
    let kind = object.text("type")?.ok_or_else(|| object.lacks("type", "\"math.add\""))?;
    Ok(Node {
        kind: if kind.starts_with(Node::MATERIAL) { kind.replace('\\', "/") } else { kind },
        inputs: inputs(object.object("inputs")?)?,
        types: object.object("types")?.into_iter().map(type_name).collect::<Read<_>>()?,
        pin: object.keyword("rate")?,
        bypass: object.flag("bypass")?.unwrap_or_default(),
        title: object.text("title")?,
        extra: object.into_extra(),
    })
}

fn inputs(object: Object) -> Read<Inputs> {
    let each = |(port, json): (String, Json)| {
        let (input, extra) = input(json).map_err(|cause| format!("in `{port}`, {cause}"))?;
        Ok((port, input, extra))
    };
    let mut all = object.into_iter().map(each).collect::<Read<Vec<_>>>()?;
    all.sort_by(|a, b| a.0.cmp(&b.0));
    all.shrink_to_fit();
    Ok(Inputs(all))
}

fn input(json: Json) -> Read<(Input, Extra)> {
    if let Some(literal) = literal(&json) {
        return Ok((Input::Literal(literal), Extra::new()));
    }
    let mut kinds =
        ["from", "parameter", "texture"].into_iter().filter(|key| json.get(key).is_some());
    let key = match (kinds.next(), kinds.next()) {
        (Some(key), None) if json[key].is_string() => key,
        _ => return Ok((Input::Unread(Unread(json)), Extra::new())),
    };
    let mut object = Object::new(json)?;
    let input = match key {
        "from" => Input::Wire(Wire::parse(&object.text(key)?.unwrap_or_default())),
        "parameter" => Input::Parameter(object.text(key)?.unwrap_or_default()),
        _ => Input::Texture(texture(&mut object, key)?),
    };
    Ok((input, object.into_extra()))
}

fn layout(mut object: Object) -> Read<Layout> {
    const POINT: &str = "two numbers";
    let position = |(id, json): (String, Json)| match floats(&json) {
        Some(position) => Ok((id, position)),
        None => Err(format!("the position of `{id}` must be {POINT}, not {}", describe(&json))),
    };
    let frame = |json: Json| -> Read<Frame> {
        let mut object = Object::new(json)?;
        Ok(Frame {
            text: object.text("text")?.unwrap_or_default(),
            position: object.pick("position", POINT, floats)?.unwrap_or_default(),
            size: object.pick("size", POINT, floats)?.unwrap_or([300.0, 200.0]),
            color: object.pick("color", "three numbers", floats)?,
            extra: object.into_extra(),
        })
    };
    let named_frame = |(id, json): (String, Json)| match frame(json) {
        Ok(frame) => Ok((id, frame)),
        Err(cause) => Err(format!("frame `{id}`: {cause}")),
    };
    Ok(Layout {
        nodes: object.object("nodes")?.into_iter().map(position).collect::<Read<_>>()?,
        output: object.pick("output", POINT, floats)?,
        frames: object.object("frames")?.into_iter().map(named_frame).collect::<Read<_>>()?,
        thumbnails: object.texts("thumbnails")?.into_iter().flatten().collect(),
        mesh: object.text("mesh")?,
        extra: object.into_extra(),
    })
}
