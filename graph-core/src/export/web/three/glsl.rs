//! Makes a whole GLSL ES shader into declarations that can stand in a shader of three.js.

use rustc_hash::FxHashSet;

/// How the lines of the shader's own interface start.
const INTERFACE: [&str; 7] =
    ["#", "//", "precision ", "layout(location", "smooth ", "flat ", "invariant "];
const BLOCK: &str = "layout(std140) uniform ";

/// All of `shader` but its `main`, its attributes and its varyings, with every name changed by
/// [`rename`].
///
/// three.js does not manage uniform buffers for its own materials, so a block becomes a uniform
/// struct. The object's block becomes a plain variable, which the caller sets for each instance.
pub(super) fn declarations(shader: &str) -> String {
    let mut code = String::new();
    let mut open_block = None;
    for line in shader.lines().take_while(|line| !line.starts_with("void main(")) {
        if let Some(rest) = line.strip_prefix(BLOCK) {
            open_block = rest.split(' ').next();
            code += &format!("struct {rest}\n");
        } else if let Some(instance) = line.strip_prefix("} ")
            && let Some(ty) = open_block.take()
        {
            let storage = if instance == "object;" { "" } else { "uniform " };
            code += &format!("}};\n{storage}{ty} {instance}\n");
        } else if !INTERFACE.iter().any(|start| line.starts_with(start)) {
            code.extend([line, "\n"]);
        }
    }
    let declared = declared_names(&code);
    let each = |piece| if declared.contains(piece) { rename(piece) } else { piece.to_owned() };
    pieces(&code).map(each).collect()
}

/// A name that is none of three's variables, functions or macros.
pub(super) fn rename(name: &str) -> String {
    let is_swizzle = |lanes: &str| name.len() <= 4 && name.chars().all(|c| lanes.contains(c));
    // three.js replaces words such as these even within a longer name.
    let name = name.replace("NUM_", "Num_").replace("UNION_", "Union_");
    match () {
        // A member of this name cannot be told from a swizzle, and three.js declares nothing like it.
        () if ["xyzw", "rgba", "stpq"].into_iter().any(is_swizzle) => name,
        // Two underscores in a row are reserved.
        () if name.starts_with('_') => format!("w{name}"),
        () => format!("weft_{name}"),
    }
}

/// The type and the name of each member of a struct, in what [`declarations`] gave.
pub(super) fn members<'a>(code: &'a str, name: &str) -> impl Iterator<Item = (&'a str, &'a str)> {
    let body = code.split_once(&format!("struct {} {{", rename(name))).map_or("", |(_, rest)| rest);
    let body = body.split('}').next().unwrap_or_default();
    body.split(';').filter_map(|member| member.trim().rsplit_once(' '))
}

fn is_word(piece: &str) -> bool {
    piece.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_')
}

/// Words and numbers whole, and every other character alone.
fn pieces(code: &str) -> impl Iterator<Item = &str> {
    let mut rest = code;
    std::iter::from_fn(move || {
        let word =
            rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len());
        let piece;
        (piece, rest) = rest.split_at(word.max(rest.chars().next()?.len_utf8()));
        Some(piece)
    })
}

/// A declaration is the only place where a name follows a type, or `struct`, and no word follows it.
fn declared_names(code: &str) -> FxHashSet<&str> {
    let tokens: Vec<&str> = pieces(code).filter(|piece| !piece.trim().is_empty()).collect();
    let declares = |&&[before, name, after]: &&[&str; 3]| {
        let is_type = is_word(before) && !["return", "else", "case"].contains(&before);
        (is_type || before == "]") && is_word(name) && !is_word(after)
    };
    tokens.array_windows().filter(declares).map(|[_, name, _]| *name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_the_shader_declares_is_renamed() {
        let shader = "#version 300 es\nprecision highp float;\n\
            layout(std140) uniform Values {\n    float NUM_DIR_LIGHTS;\n    vec2 xy;\n} material;\n\
            smooth in vec2 v_slot0;\n\
            vec2[2] saturate(const in float PI) {\n    \
            vec2 _e1 = max(material.xy.xy, vec2(PI, 1e-3));\n    return vec2[2](_e1, _e1);\n}\n\
            void main() {\n}\n";
        let expected = "struct weft_Values {\n    float weft_Num_DIR_LIGHTS;\n    vec2 xy;\n};\n\
            uniform weft_Values weft_material;\n\
            vec2[2] weft_saturate(const in float weft_PI) {\n    \
            vec2 w_e1 = max(weft_material.xy.xy, vec2(weft_PI, 1e-3));\n    return vec2[2](w_e1, w_e1);\n}\n";
        assert_eq!(declarations(shader), expected);
    }
}
