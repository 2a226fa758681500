//! A material with its fragments and options, written briefly.

use std::sync::LazyLock;

use graph_core::{
    Explanation, ExportOptions, Library, Material, Options, Placement, Program, Rate, compile,
    explain, translate,
};
use serde_json::{Value as Json, json};

pub static BUILTIN: LazyLock<Library> = LazyLock::new(Library::builtin);

#[derive(Clone)]
pub struct Case {
    pub material: Material,
    pub library: Library,
    pub options: Options,
}

/// Expands the short forms of inputs: `"node.port"` is a wire and `"$name"` a parameter.
fn inputs(short: &Json) -> Json {
    let each = |(port, input): (&String, &Json)| {
        let long = match input.as_str().map(|text| (text, text.strip_prefix('$'))) {
            Some((_, Some(name))) => json!({ "parameter": name }),
            Some((from, None)) => json!({ "from": from }),
            None => input.clone(),
        };
        (port.clone(), long)
    };
    short.as_object().into_iter().flatten().map(each).collect()
}

/// A node is `"type"`, `["type", inputs]` or `["type", inputs, other keys]`.
pub fn document(nodes: &Json, outputs: &Json) -> Json {
    let node = |(id, short): (&String, &Json)| {
        let mut long =
            json!({ "type": short.get(0).unwrap_or(short), "inputs": inputs(&short[1]) });
        long.as_object_mut().unwrap().extend(short[2].as_object().cloned().unwrap_or_default());
        (id.clone(), long)
    };
    json!({
        "format": "weft-material",
        "version": 1,
        "settings": { "shading": "unlit" },
        "parameters": {
            "K": { "type": "float", "value": 0.75 },
            "N": { "type": "int", "value": 3 },
            "On": { "type": "bool", "value": true },
            "V": { "type": "vec2", "value": [0.25, -1.5] },
            "C": { "type": "color3", "value": [0.9, 0.5, 0.2] },
            "Off": { "type": "switch", "value": false },
            "Image": { "type": "texture", "value": "image", "color_space": "linear" }
        },
        "nodes": nodes.as_object().unwrap().iter().map(node).collect::<Json>(),
        "outputs": inputs(outputs),
    })
}

impl Case {
    /// An unlit material that shows the node `result`.
    pub fn new(nodes: Json) -> Self {
        Self::with_outputs(nodes, json!({ "base_color": "result" }))
    }

    pub fn with_outputs(nodes: Json, outputs: Json) -> Self {
        let material = Material::from_json(&document(&nodes, &outputs).to_string()).unwrap();
        Self { material, library: BUILTIN.clone(), options: Options::default() }
    }

    /// Adds a fragment file, which must be sound.
    #[track_caller]
    pub fn using(mut self, source: &str) -> Self {
        self.library = self.library.with_source("test.wgsl", source);
        assert_eq!(self.library.problems(), [], "{source}");
        self
    }

    pub fn set(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        self
    }

    pub fn lit(mut self) -> Self {
        self.material.settings.shading = graph_core::Shading::Lit;
        self
    }

    pub fn reference(&self) -> Self {
        self.clone().set(|options| options.placement = Placement::Pixel)
    }

    /// The program, which naga has validated as text and as a module.
    #[track_caller]
    pub fn program(&self) -> Program {
        let program = compile(&self.material, &self.library, &self.options)
            .unwrap_or_else(|errors| panic!("{errors}"));
        program.validate().unwrap_or_else(|error| panic!("{error}\n{}", program.wgsl));
        // That validates the module, which the other targets are written from.
        translate(&program, &ExportOptions::default())
            .unwrap_or_else(|error| panic!("{error}\n{}", program.wgsl));
        program
    }

    #[track_caller]
    pub fn explain(&self) -> Explanation {
        let explanation = explain(&self.material, &self.library, &self.options)
            .unwrap_or_else(|errors| panic!("{errors}"));
        explanation
            .program
            .validate()
            .unwrap_or_else(|error| panic!("{error}\n{}", explanation.program.wgsl));
        explanation
    }

    /// Asserts the rates of nodes, such as `"vertex pixel"`, or `""` for none.
    #[track_caller]
    pub fn has_rates(&self, expected: &[(&str, &str)]) -> Explanation {
        let explanation = self.explain();
        for (node, rates) in expected {
            let report = &explanation.nodes[*node];
            let found = report.rates.iter().map(Rate::to_string).collect::<Vec<_>>().join(" ");
            assert_eq!(found, *rates, "`{node}`: {}\n{}", report.reason, explanation.program.wgsl);
        }
        explanation
    }

    /// Asserts that it does not compile, with each of `words` in the message.
    #[track_caller]
    pub fn fails(&self, words: &[&str]) {
        let message = compile(&self.material, &self.library, &self.options)
            .expect_err("it compiled")
            .to_string();
        words.iter().for_each(|word| assert!(message.contains(word), "no `{word}` in: {message}"));
    }
}

pub fn components(explanation: &Explanation) -> usize {
    explanation.slots.iter().map(|slot| slot.components.len()).sum()
}

/// How many cases a seeded test tries: `quick` times `WEFT_EFFORT`, which is 1 unless set.
pub fn seeds(quick: u64) -> std::ops::Range<u64> {
    0..quick * std::env::var("WEFT_EFFORT").map_or(1, |effort| effort.parse().unwrap())
}
