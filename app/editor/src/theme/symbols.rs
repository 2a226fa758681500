//! How types, rates and problems are told apart: always by shape or word as well as by color.

use egui::{Color32, Painter, Pos2, Shape, Stroke, vec2};
use egui_phosphor::regular as glyph;
use fragment_lib::{Scalar, Type};
use graph_core::{Rate, Severity};

use super::Palette;

impl Palette {
    pub fn of_type(&self, ty: Option<Type>) -> Color32 {
        match ty {
            None => self.error,
            Some(Type::Texture(_)) => self.orange,
            Some(Type::Surface) => self.blue,
            Some(ty) if !ty.is_numbers() => self.violet,
            Some(ty) if ty.scalar() == Scalar::Bool => self.violet,
            Some(ty) if ty.scalar() != Scalar::Float => self.teal,
            Some(Type::FLOAT) => self.grey,
            Some(Type::VEC2) => self.green,
            Some(Type::VEC3) => self.yellow,
            Some(_) => self.pink,
        }
    }

    pub fn of_rate(&self, rate: Rate) -> Color32 {
        match rate {
            Rate::Constant => self.grey,
            Rate::Draw => self.blue,
            Rate::Vertex => self.teal,
            Rate::Pixel => self.orange,
        }
    }

    /// The icon and the color of a problem.
    pub fn of_severity(&self, severity: Severity) -> (&'static str, Color32) {
        match severity {
            Severity::Error => (glyph::X_CIRCLE, self.error),
            _ => (glyph::WARNING, self.warning),
        }
    }
}

/// What a rate means, for a legend or a heading.
pub fn rate_meaning(rate: Rate) -> &'static str {
    match rate {
        Rate::Constant => "Worked out once, by the compiler. It costs nothing.",
        Rate::Draw => {
            "The same for a whole draw: it depends only on parameters, time or the camera."
        }
        Rate::Vertex => "Worked out for each vertex, and blended across the triangle.",
        Rate::Pixel => "Worked out for each pixel, which costs the most.",
    }
}

/// Paints a socket. A vector's shape has as many corners as it has numbers, and a socket
/// without a wire is hollow.
pub fn socket(
    painter: &Painter,
    palette: &Palette,
    center: Pos2,
    ty: Option<Type>,
    wired: bool,
    scale: f32,
) {
    let color = palette.of_type(ty);
    let corners: &[(f32, f32)] = match ty {
        Some(Type::Texture(_)) => &[(-4.0, -4.0), (4.0, -4.0), (4.0, 4.0), (-4.0, 4.0)],
        Some(Type::Scalar(Scalar::Float)) | None => &[],
        Some(Type::Surface) => &[(0.0, -6.2), (6.0, -1.8), (3.7, 5.2), (-3.7, 5.2), (-6.0, -1.8)],
        Some(Type::Scalar(Scalar::Bool)) => &[(-2.2, -4.5), (2.2, -4.5), (2.2, 4.5), (-2.2, 4.5)],
        Some(Type::Scalar(_)) => {
            &[(-2.5, -4.2), (2.5, -4.2), (5.0, 0.0), (2.5, 4.2), (-2.5, 4.2), (-5.0, 0.0)]
        }
        Some(Type::Vector(_, 2)) => &[
            (-3.0, -4.5),
            (0.2, -4.5),
            (2.6, -3.4),
            (4.0, -1.2),
            (4.0, 1.2),
            (2.6, 3.4),
            (0.2, 4.5),
            (-3.0, 4.5),
        ],
        Some(Type::Vector(_, 3)) => &[(-3.4, -4.8), (5.0, 0.0), (-3.4, 4.8)],
        Some(Type::Vector(..)) => &[(0.0, -5.2), (5.2, 0.0), (0.0, 5.2), (-5.2, 0.0)],
        Some(_) => &[(-5.0, -2.6), (5.0, -2.6), (5.0, 2.6), (-5.0, 2.6)],
    };
    let (fill, stroke) = (if wired { color } else { palette.canvas }, Stroke::new(1.5, color));
    if corners.is_empty() {
        painter.circle(center, 3.6 * scale, fill, stroke);
    } else {
        let points = corners.iter().map(|&(x, y)| center + vec2(x, y) * scale);
        painter.add(Shape::convex_polygon(points.collect(), fill, stroke));
    }
}

/// A rate as it reads in a sentence.
pub fn rate_phrase(rate: Rate) -> &'static str {
    match rate {
        Rate::Constant => "constant",
        Rate::Draw => "per draw",
        Rate::Vertex => "per vertex",
        Rate::Pixel => "per pixel",
    }
}

/// A message of the compiler as the editor shows it: with a capital, and with quotation marks.
pub fn sentence(message: &str) -> String {
    let mut opening = false;
    let mut letters = message.chars().map(|letter| {
        opening ^= letter == '`';
        match letter {
            '`' if opening => '‘',
            '`' => '’',
            letter => letter,
        }
    });
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

/// "1 node", "2 nodes".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The name of a port, a choice or a category as it is shown: `base_color` as "Base Color".
pub fn label(name: &str) -> String {
    const INITIALS: &[&str] = &[
        "Uv", "Uv1", "Ior", "Rgb", "Rgba", "Hsv", "Hsl", "Id", "2d", "3d", "Xy", "Xz", "Yz", "Xyz",
        "Xyzw",
    ];
    let titled = fragment_lib::text::title_case(name);
    let words = titled.split(' ').map(|word| match word {
        "Materialx" => "MaterialX".to_owned(),
        _ if INITIALS.contains(&word) => word.to_uppercase(),
        _ => word.to_owned(),
    });
    words.collect::<Vec<_>>().join(" ")
}
