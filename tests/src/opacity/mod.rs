//! Images that hold opacity: which do, and how they look from afar.

mod afar;
mod found;

use serde_json::{Value as Json, json};
use weft::picture::{Picture, Pixels};

/// An unlit material that shows `file`, with one of its channels for opacity.
pub fn leaf(blend: &str, file: &str, channel: &str) -> Json {
    json!({
        "settings": { "shading": "unlit", "blend": blend },
        "parameters": { "Leaf": { "type": "texture", "value": file } },
        "nodes": {
            "leaf": { "type": "texture.sample", "inputs": { "texture": { "parameter": "Leaf" } } },
            "parts": { "type": "vector.split", "inputs": { "vector": { "from": "leaf" } } },
        },
        "outputs": { "base_color": { "from": "leaf" }, "opacity": { "from": format!("parts.{channel}") } },
    })
}

/// Three columns in eight are green, and the rest are clear black. 32 `bits` are floats.
pub fn stripes(width: u32, height: u32, bits: u32) -> Picture {
    let texel = |index| if index % width % 8 < 3 { [0_u8, 1, 0, 1] } else { [0; 4] };
    let values = (0..width * height).flat_map(texel);
    let pixels = match bits {
        8 => Pixels::U8(values.map(|on| on * u8::MAX).collect()),
        16 => Pixels::U16(values.map(|on| u16::from(on) * u16::MAX).collect()),
        _ => Pixels::F32(values.map(f32::from).collect()),
    };
    Picture::new(width, height, pixels).unwrap()
}
